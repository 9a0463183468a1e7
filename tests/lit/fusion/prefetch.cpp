// Later children are prefetched: fields, a short array, the next element and the next sibling. ASan shows that no
// pointer is loaded from beyond a sequence, or from a node that lacks the field.
//
// RUN: for shape in 1 2 3 4 5; do \
// RUN:   %S/../Inputs/compare %grafter %s -DSHAPE=$shape -fsanitize=address | FileCheck %s; \
// RUN:   %grafter c++ -O2 -DSHAPE=$shape -S -emit-llvm %s -o - | grep 'call void @llvm.prefetch'; \
// RUN: done
// RUN: %grafter c++ -Os -DSHAPE=1 -S -emit-llvm %s -o - | not grep llvm.prefetch
// CHECK: remark: fused down and up
// CHECK: total 34

#include <grafter.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

extern "C" const char *__asan_default_options() { return "detect_leaks=0"; }

struct GRAFTER_TREE Node {
  long depth, total, count;
  GRAFTER_CHILD Node *next;
  GRAFTER_CHILD Node *first;
  GRAFTER_CHILD Node **many;
  GRAFTER_CHILD Node *three[3];
};

#if SHAPE == 1
#define EACH(visit) if (n->count) { Node *c = n->three[0]; visit; c = n->three[1]; visit; c = n->three[2]; visit; }
#elif SHAPE == 2
#define EACH(visit) if (n->count) for (Node *c : n->three) visit;
#elif SHAPE == 3
#define EACH(visit) for (long i = 0; i < n->count; i++) { Node *c = n->many[i]; visit; }
#elif SHAPE == 4
#define EACH(visit) for (Node **at = n->many + n->count; at != n->many; at--) { Node *c = at[-1]; visit; }
#else
#define EACH(visit) for (Node *c = n->first; c; c = c->next) visit;
#endif

GRAFTER_TRAVERSAL void down(Node *n, long depth) {
  n->depth = depth;
  EACH(down(c, depth + 1))
}

GRAFTER_TRAVERSAL long up(Node *n) {
  long total = n->depth;
  EACH(total += up(c))
  return n->total = total;
}

// A leaf ends before the array.
static Node *build(int levels) {
  Node *n = (Node *)calloc(1, levels ? sizeof(Node) : offsetof(Node, three));
  n->count = levels ? 3 : 0;
  Node **slots = SHAPE <= 2 ? n->three : n->many = (Node **)malloc(n->count * sizeof *slots);
  for (long i = 0; i < n->count; i++) {
    Node *child = build(levels - 1);
    if (SHAPE == 5)
      child->next = n->first, n->first = child;
    else
      slots[i] = child;
  }
  return n;
}

int main() {
  Node *root = build(2);
  down(root, 1);
  // One node at depth 1, three at 2 and nine at 3.
  printf("total %ld\n", up(root));
}
