// A restrict parameter promises nothing about another call. The helper is inlined twice with its arguments swapped,
// and the passes reach one node through restrict pointers of their own.
//
// RUN: %S/../Inputs/compare %grafter %s | FileCheck %s
// RUN: %S/../Inputs/compare %grafter %s -O3 | FileCheck %s
// CHECK: remark: fused first and second in main
// CHECK: a 360, b 240,

#include "binary.h"

static void add(long *restrict to, const long *restrict from) { *to += *from; }

GRAFTER_TRAVERSAL void first(Node *restrict n) {
  if (!n)
    return;
  n->a = n->value;
  add(&n->b, &n->a);
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *restrict n) {
  if (!n)
    return;
  add(&n->b, &n->a);
  add(&n->a, &n->b);
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
