// The checking mode: finds a node that two links lead to during one walk, which is a top-level traversal call.
//
// The promise holds when the walk starts, and the walk may then relink what it likes. So a link counts only if nothing
// has written it since the start, and its holder was reached by such links too. Two of those to one node were both
// there at the start. This needs no hook on return, so tail calls stay tail calls.

#include <stddef.h>
#include <stdint.h>

void *calloc(size_t, size_t);
void free(void *);
int dprintf(int, const char *, ...);
_Noreturn void abort(void);

// An address that escaped would keep its function from making tail calls.
#define BORROWED __attribute__((noescape))
#define HOOK __attribute__((noinline))

// How a node was reached.
struct link {
  uintptr_t holder;
  uintptr_t field;  // Null for the root, and for another base of the holder itself.
  uintptr_t slot;   // Where the pointer to the node lies. Null for a node that is held by value.
  uintptr_t handle; // Where the pointer to the field's buffer lies, if there is one.
  uintptr_t buffer;
  const char *name;
};

// The key is a node's address, or the complement of the number of a block of 64 words.
struct entry {
  uintptr_t key;
  union {
    struct link link;
    uint64_t written;
  };
};

struct walk {
  struct entry *entries; // Null between walks.
  size_t capacity, count;
  const char *caller;
  int has_root;
};

// All units and libraries of a program share it, so its name carries the version of its layout.
__attribute__((weak)) _Thread_local struct walk walk __asm__("grafter.walk.1");

HOOK void begin(BORROWED const void *root, const char *caller) __asm__("grafter.new.begin_walk");
HOOK void end(void) __asm__("grafter.new.end_walk");
HOOK void wrote(BORROWED const void *start, size_t size) __asm__("grafter.new.wrote");
HOOK void follow(BORROWED const void *node, BORROWED const void *holder, BORROWED const void *field,
                 BORROWED const void *slot, BORROWED const void *handle, BORROWED const void *buffer,
                 const char *name) __asm__("grafter.new.follow");

// The key's entry, or the empty one where it belongs.
static struct entry *find(uintptr_t key) {
  size_t at = key * 0x9e3779b97f4a7c15 >> 24;
  for (;; ++at) {
    struct entry *entry = &walk.entries[at & (walk.capacity - 1)];
    if (entry->key == key || !entry->key)
      return entry;
  }
}

static void resize(size_t capacity) {
  struct entry *old = walk.entries;
  size_t old_capacity = old ? walk.capacity : 0;
  // The program's own allocator may call the hooks.
  walk.entries = NULL;
  struct entry *entries = calloc(capacity, sizeof *entries);
  if (!entries) {
    dprintf(2, "grafter: there is not enough memory to check the tree\n");
    abort();
  }
  walk.entries = entries;
  walk.capacity = capacity;
  for (size_t i = 0; i < old_capacity; ++i)
    if (old[i].key)
      *find(old[i].key) = old[i];
  walk.entries = NULL;
  free(old);
  walk.entries = entries;
}

static struct entry *insert(uintptr_t key) {
  if (4 * walk.count >= 3 * walk.capacity)
    resize(2 * walk.capacity);
  struct entry *entry = find(key);
  walk.count += !entry->key;
  entry->key = key;
  return entry;
}

void end(void) {
  struct entry *entries = walk.entries;
  walk.entries = NULL;
  free(entries);
}

// Only the definition of a free function tells which parameter is its node. A caller that lacks it gives no root, and
// the holder of the first link is taken for that.
void begin(BORROWED const void *root, const char *caller) {
  end();
  walk.count = 0;
  walk.caller = caller;
  resize(16);
  walk.has_root = root != NULL;
  if (root)
    insert((uintptr_t)root);
}

void wrote(BORROWED const void *start, size_t size) {
  if (!walk.entries)
    return;
  for (uintptr_t word = (uintptr_t)start / 8; word * 8 < (uintptr_t)start + size; ++word)
    insert(~(word / 64))->written |= (uint64_t)1 << word % 64;
}

static int is_written(uintptr_t address) { return address && find(~(address / 8 / 64))->written >> address / 8 % 64 & 1; }

static int holds(uintptr_t address, uintptr_t value) {
  uintptr_t found = value;
  if (address)
    __builtin_memcpy(&found, (const void *)address, sizeof found);
  return found == value;
}

// Whether the links from the root to a node still stand: code without the hooks, such as qsort, may have changed them.
// They are read from the root down, since those below a changed one may be freed. That turns the holders round, so the
// walk cannot go on.
static int is_still_linked(uintptr_t node) {
  uintptr_t below = 0;
  while (node) {
    struct link *link = &find(node)->link;
    uintptr_t above = link->holder;
    link->holder = below;
    below = node;
    node = above;
  }
  for (node = below; node; node = find(node)->link.holder) {
    const struct link *link = &find(node)->link;
    if (is_written(link->handle) || is_written(link->slot) || !holds(link->handle, link->buffer) ||
        !holds(link->slot, node))
      return 0;
  }
  return 1;
}

static int is_at_or_above(uintptr_t node, uintptr_t other) {
  while (other && other != node)
    other = find(other)->link.holder;
  return other != 0;
}

static void report(uintptr_t node, const struct link *second) {
  struct link first = find(node)->link;
  int is_cycle = is_at_or_above(node, second->holder);
  if (!is_still_linked(is_cycle ? second->holder : node))
    return end();
  if (is_cycle)
    dprintf(2, "grafter: not a tree: a cycle: %s of node %p leads back to node %p", second->name, (void *)second->holder,
            (void *)node);
  else
    dprintf(2, "grafter: not a tree: a shared child: %s of node %p and %s of node %p both lead to node %p", first.name,
            (void *)first.holder, second->name, (void *)second->holder, (void *)node);
  dprintf(2, ", in a traversal called from %s\n", walk.caller);
  abort();
}

void follow(BORROWED const void *node, BORROWED const void *holder, BORROWED const void *field,
            BORROWED const void *slot, BORROWED const void *handle, BORROWED const void *buffer, const char *name) {
  struct link link = {(uintptr_t)holder, (uintptr_t)field, (uintptr_t)slot, (uintptr_t)handle, (uintptr_t)buffer, name};
  if (!walk.entries || !node)
    return;
  if (!walk.has_root)
    insert(link.holder);
  walk.has_root = 1;
  if (!find(link.holder)->key || is_written(link.slot) || is_written(link.handle))
    return;
  const struct entry *known = find((uintptr_t)node);
  if (!known->key) {
    insert((uintptr_t)node)->link = link;
    return;
  }
  // A first member has the address of its holder.
  int is_part = !slot && !handle && (node == holder || !field);
  int is_same = known->link.slot == link.slot && (known->link.field == link.field || known->link.holder == link.holder);
  int was_base = known->link.holder && !known->link.field;
  if (!is_part && !is_same && !was_base)
    report((uintptr_t)node, &link);
}
