// The second pass is defined in another unit.
//
// RUN: %grafter cc -I%S/../Inputs -DSECOND -c %s -o second.o
// RUN: %S/../Inputs/compare %grafter %s second.o \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// RUN: %grafter cc -O2 -flto -I%S/../Inputs -DSECOND -c %s -o second.o
// RUN: %grafter cc -O2 -flto -I%S/../Inputs -mllvm -grafter-require=main %s second.o -o linked
// RUN: ./linked | FileCheck %s
// APART: remark: not fused: first and second: the body of 'second' is not in this translation unit (@call); compile and link with -flto
// APART-SAME: [out-of-sight]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

#include "binary.h"

GRAFTER_TRAVERSAL void second(Node *n);

#if defined SECOND || defined CURE
GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->b = 2 * n->a;
  second(n->left);
  second(n->right);
}
#endif

#ifndef SECOND
GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root); // @call
  print(root);
}
#endif
