// The root is in a global that the first pass may change.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: 'root' may change between the calls (@write and @read)
// APART-SAME: [node-replaced]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

#include "binary.h"

Node *root;

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  if (n->value < 0)
    root = NULL; // @write
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->b = 2 * n->a;
  second(n->left);
  second(n->right);
}

int main(void) {
  root = fifteen();
#ifdef CURE
  Node *start = root;
  first(start);
  second(start);
#else
  first(root);
  second(root); // @read
#endif
  print(root);
}
