// On AArch64 a struct of two pointers is one parameter, but they may still point to neighbouring cells.
// REQUIRES: aarch64
// RUN: %grafter cc -O2 -Werror --target=aarch64-linux-gnu %s -o fused
// RUN: qemu-aarch64 -L /usr/aarch64-linux-gnu ./fused | FileCheck %s
// CHECK: read 1, then 2
#include <grafter.h>
#include <stdio.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *next;
  int value, seen;
};
struct Pair {
  int *first, *second;
};

GRAFTER_TRAVERSAL static void put(struct Node *node, struct Pair pair) {
  if (node)
    put(node->next, pair), pair.first[1] = node->value;
}
GRAFTER_TRAVERSAL static void get(struct Node *node, struct Pair pair) {
  if (node)
    node->seen = pair.second[0], get(node->next, pair);
}

GRAFTER_UNORDERED static int report(struct Pair pair) { return *pair.second; }
GRAFTER_TRAVERSAL static void put_more(struct Node *node, struct Pair pair) {
  if (node)
    put_more(node->next, pair), *pair.second = node->value + 1;
}
GRAFTER_TRAVERSAL static void log_all(struct Node *node, struct Pair pair) {
  if (node)
    node->value = report(pair), log_all(node->next, pair);
}

int main(void) {
  struct Node last = {0, 2, 0}, root = {&last, 1, 0};
  int cells[2] = {0};
  struct Pair pair = {cells, cells + 1};
  put(&root, pair), get(&root, pair);
  put_more(&root, pair), log_all(&root, pair);
  printf("read %d, then %d\n", last.seen, last.value);
}
