// The functions that recurse are not marked.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: they have no child that both visit; mark {{.*}} every function that recurses GRAFTER_TRAVERSAL
// APART-SAME: [nothing-below]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

#include "binary.h"

#ifdef CURE
#define RECURSES GRAFTER_TRAVERSAL
#else
#define RECURSES
#endif

RECURSES void copy(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  copy(n->left);
  copy(n->right);
}

RECURSES void twice(Node *n) {
  if (!n)
    return;
  n->b = 2 * n->a;
  twice(n->left);
  twice(n->right);
}

GRAFTER_TRAVERSAL void first(Node *n) { copy(n); }
GRAFTER_TRAVERSAL void second(Node *n) { twice(n); }

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
