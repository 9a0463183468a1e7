// Two passes number the nodes from one counter. The pass between them is not to blame.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: fused first{{.*}} in main
// APART: remark: not fused: first and third: one must finish with 'next' before the other can go on (@first and @third); {{.*}} give each pass its own
// APART-SAME: [dependence]
// CURED: remark: fused first, second and third in main
// CHECK: a 240, b 345,

#include "binary.h"

long next, own_next = 15;

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = ++next; // @first
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->a += n->value;
  second(n->left);
  second(n->right);
}

GRAFTER_TRAVERSAL void third(Node *n) {
  if (!n)
    return;
#ifdef CURE
  n->b = ++own_next;
#else
  n->b = ++next; // @third
#endif
  third(n->left);
  third(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  third(root);
  print(root);
}
