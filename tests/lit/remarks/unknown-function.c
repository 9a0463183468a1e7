// A pass calls a function whose body is elsewhere.
//
// RUN: echo 'long twice(long x) { return 2 * x; }' | %clang -c -xc - -o twice.o
// RUN: %S/../Inputs/compare %grafter %s twice.o \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s twice.o -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: the effects of 'twice' are not known (@call); mark 'twice' GRAFTER_PURE
// APART-SAME: [unknown-function]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

#include "binary.h"

#ifdef CURE
GRAFTER_PURE
#endif
long twice(long);

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->b = twice(n->a); // @call
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
