// The passes add to two objects that could be one.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: 'Node::{{[ab]}}' may be the same memory as another access, which one of them writes (@first and @second); give each pass a local object
// APART-SAME: [may-alias]
// CURED: remark: fused first and second in both
// CHECK: a 751, b 65534,

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n, long *sum) {
  if (!n)
    return;
  n->a = *sum += n->value; // @first
  first(n->left, sum);
  first(n->right, sum);
}

GRAFTER_TRAVERSAL void second(Node *n, long *product) {
  if (!n)
    return;
  n->b = *product *= 2; // @second
  second(n->left, product);
  second(n->right, product);
}

__attribute__((noinline)) void both(Node *root, long *sum, long *product) {
#ifdef CURE
  long own_sum = *sum, own_product = *product;
  first(root, &own_sum);
  second(root, &own_product);
  *sum = own_sum;
  *product = own_product;
#else
  first(root, sum);
  second(root, product);
#endif
}

int main(void) {
  Node *root = fifteen();
  long sum = 0, product = 1;
  both(root, &sum, &product);
  print(root);
}
