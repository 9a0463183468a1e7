// What the link sees of a function must be the body that will run.
// RUN: %grafter cc -O2 -Werror -flto -c -DFIRST %s -o first.o && %grafter cc -O2 -Werror -flto -c %s -o second.o
// RUN: %grafter cc -O2 -Werror -flto first.o second.o -o fused && ./fused | FileCheck %s
// CHECK:      weak helper: 14
// CHECK-NEXT: weak host: 3
// CHECK-NEXT: declared: 7
// CHECK-NEXT: namesake: 7
#include <grafter.h>
#include <stdio.h>
#include <stdlib.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *left, *right;
  int a, b;
};
#define PASS(name, work)                                                                                               \
  GRAFTER_TRAVERSAL static void name(struct Node *node) {                                                              \
    if (node)                                                                                                          \
      work, name(node->left), name(node->right);                                                                       \
  }
PASS(raise_a, node->a++)
PASS(raise_b, node->b++)
int step(struct Node *node), namesake(void);
void host(struct Node *root);

#ifdef FIRST
__attribute__((weak)) int step(struct Node *node) { return node->a++; }
__attribute__((weak)) void host(struct Node *root) { raise_a(root), raise_b(root); }

static int entries;
GRAFTER_WRITES("log") static int enter(void) { return entries++; }
static int inner(void) { return enter(); }
int outer(void) { return inner(); }
PASS(enter_directly, enter())
PASS(enter_indirectly, node->a = outer())
PASS(take_step, step(node))

static struct Node *grow(int depth) {
  struct Node *node = calloc(1, sizeof *node);
  if (depth)
    node->left = grow(depth - 1), node->right = grow(depth - 1);
  return node;
}
static int sum(struct Node *node) { return node ? node->a + sum(node->left) + sum(node->right) : 0; }

struct GRAFTER_TREE Item {
  GRAFTER_CHILD struct Item *next;
  GRAFTER_CHILD struct Item *other;
  int a, b;
};
struct Item *other(struct Item *item) { return item->other; }

int main(void) {
  struct Node *root = grow(2);
  take_step(root), raise_b(root);
  printf("weak helper: %d\n", sum(root));
  host(root = grow(2));
  printf("weak host: %d\n", root->a);
  enter_directly(root), enter_indirectly(root);
  printf("declared: %d\n", root->a);
  printf("namesake: %d\n", namesake());
}
#else
int step(struct Node *node) { return node->a += 2; }
void host(struct Node *root) { raise_a(root), raise_a(root), raise_a(root), raise_b(root); }

// Here `other` is no child.
struct GRAFTER_TREE Item {
  GRAFTER_CHILD struct Item *next;
  struct Item *other;
  int a, b;
};
GRAFTER_TRAVERSAL static void set(struct Item *item) {
  if (item)
    item->a = 7, set(item->next);
}
GRAFTER_TRAVERSAL static void get(struct Item *item) {
  if (item)
    item->b = item->other->a, get(item->next);
}
__attribute__((noinline)) void both(struct Item *first) { set(first), get(first); }
int namesake(void) {
  static struct Item items[3] = {{items + 1, items + 2, 0, 0}, {items + 2, items + 2, 0, 0}, {0, items + 2, 0, 0}};
  both(items);
  return items[0].b;
}
#endif
