// The second call takes what the first returns.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: the second call needs a value, or a check, that comes after the first (@first and @second)
// APART-SAME: [result]
// CURED: remark: fused first and second in main
// CHECK: total 120
// CHECK: a 445, b 120,

#include "binary.h"

GRAFTER_TRAVERSAL long first(Node *n) { return n ? n->a = n->value + first(n->left) + first(n->right) : 0; }

GRAFTER_TRAVERSAL void second(Node *n, long scale) {
  if (!n)
    return;
  n->b = n->value * scale;
  second(n->left, scale);
  second(n->right, scale);
}

int main(void) {
  Node *root = fifteen();
  long total = first(root); // @first
#ifdef CURE
  second(root, 1);
#else
  second(root, total / 120); // @second
#endif
  printf("total %ld\n", total);
  print(root);
}
