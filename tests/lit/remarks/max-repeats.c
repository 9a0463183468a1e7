// One pass three times, with room for two.
//
// RUN: %S/../Inputs/compare %grafter %s -mllvm -grafter-max-repeats=2 \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -mllvm -grafter-max-repeats=3 \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: fused add and add in main
// APART: remark: not fused: add and add: the fused function would repeat one traversal too often (@second and @third); raise -grafter-max-repeats
// APART-SAME: [max-repeats]
// CURED: remark: fused add, add and add in main
// CHECK: a 360, b 0,

#include "binary.h"

GRAFTER_TRAVERSAL void add(Node *n) {
  if (!n)
    return;
  n->a += n->value;
  add(n->left);
  add(n->right);
}

int main(void) {
  Node *root = fifteen();
  add(root);
  add(root); // @second
  add(root); // @third
  print(root);
}
