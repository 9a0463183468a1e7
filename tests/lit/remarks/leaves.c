// A pass may exit, and a function given to atexit could then look at the tree.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: 'exit' may throw, jump or exit, and the program could then see how far each pass had got (@exit); use assert
// APART-SAME: [leaves]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

#include "binary.h"

#include <assert.h>

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
#ifdef CURE
  assert(n->value > 0);
#else
  if (n->value <= 0)
    exit(1); // @exit
#endif
  n->a = n->value;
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
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
