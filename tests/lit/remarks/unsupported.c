// A pass has a variable-length array.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: 'second' has a form that is not handled
// APART-SAME: [unsupported]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 680,

#include "binary.h"

#define TRIANGLE(result, count)       \
  long sums[count + 1];               \
  sums[0] = 0;                        \
  for (long i = 1; i <= count; ++i)   \
    sums[i] = sums[i - 1] + i;        \
  result = sums[count]

#ifdef CURE
static long triangle(long count) {
  TRIANGLE(long result, count);
  return result;
}
#endif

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
#ifdef CURE
  n->b = triangle(n->a);
#else
  TRIANGLE(n->b, n->a);
#endif
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
