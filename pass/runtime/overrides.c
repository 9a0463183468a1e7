// Finds out whether the program holds an override that the analysis of a call site did not see.
// Like all of runtime/, it includes no system header, so that its bitcode suits every 64-bit target.

#include <stddef.h>
#include <stdint.h>

struct segment {
  uint32_t type, flags;
  uint64_t offset, address, physical, file_size, size, alignment;
};

struct object {
  uintptr_t base;
  const char *name;
  const struct segment *segments;
  uint16_t count;
};

struct note {
  uint32_t name_size, size, type;
};

// Notes are only aligned to four bytes.
struct __attribute__((packed)) record {
  uint64_t method, overrider;
};

// Sorted.
struct seen {
  const struct record *records;
  size_t count;
};

enum { NOTE_SEGMENT = 4, OVERRIDES_VERSION_1 = 1 };
enum { UNCHECKED, ALL_SEEN, SOME_UNSEEN };

int dl_iterate_phdr(int (*)(struct object *, size_t, void *), void *);

static int is_unseen(const struct seen *seen, struct record record) {
  size_t low = 0, high = seen->count;
  while (low < high) {
    size_t middle = low + (high - low) / 2;
    struct record at = seen->records[middle];
    if (at.method < record.method || (at.method == record.method && at.overrider <= record.overrider))
      low = middle + 1;
    else
      high = middle;
  }
  // Each method that matters has a record with overrider 0, which sorts first.
  return low > 0 && seen->records[low - 1].method == record.method &&
         seen->records[low - 1].overrider != record.overrider;
}

static int is_ours(const struct note *note) {
  const char *name = (const char *)(note + 1);
  for (uint32_t i = 0; note->name_size == 8 && name[i] == "Grafter"[i]; ++i)
    if (i == 7)
      return 1;
  return 0;
}

static int has_unseen(struct object *object, size_t size, void *seen) {
  (void)size;
  for (const struct segment *segment = object->segments; segment != object->segments + object->count; ++segment) {
    if (segment->type != NOTE_SEGMENT)
      continue;
    uintptr_t at = object->base + segment->address, end = at + segment->size, pad = segment->alignment == 8 ? 7 : 3;
    while (at + sizeof(struct note) <= end) {
      const struct note *note = (const struct note *)at;
      uintptr_t data = (at + sizeof *note + note->name_size + pad) & ~pad;
      at = (data + note->size + pad) & ~pad;
      if (data + note->size > end || !is_ours(note))
        continue;
      if (note->type != OVERRIDES_VERSION_1)
        return 1;
      for (size_t i = 0; i < note->size / sizeof(struct record); ++i)
        if (is_unseen(seen, ((const struct record *)data)[i]))
          return 1;
    }
  }
  return 0;
}

__attribute__((cold, noinline)) int check(int *state, const struct record *records,
                                          size_t count) __asm__("grafter.new.check_overrides");

int check(int *state, const struct record *records, size_t count) {
  int known = __atomic_load_n(state, __ATOMIC_RELAXED);
  if (known == UNCHECKED) {
    struct seen seen = {records, count};
    known = dl_iterate_phdr(has_unseen, &seen) ? SOME_UNSEEN : ALL_SEEN;
    __atomic_store_n(state, known, __ATOMIC_RELAXED);
  }
  return known;
}
