// Three passes, with room for two.
//
// RUN: %S/../Inputs/compare %grafter %s -mllvm -grafter-max-fused=2 \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -mllvm -grafter-max-fused=3 \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: fused first and second in main
// APART: remark: not fused: second and third: the fused function would have too many calls (@second and @third); raise -grafter-max-fused
// APART-SAME: [max-fused]
// CURED: remark: fused first, second and third in main
// CHECK: a 360, b 240,

#include "binary.h"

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
  n->b = 2 * n->a;
  second(n->left);
  second(n->right);
}

GRAFTER_TRAVERSAL void third(Node *n) {
  if (!n)
    return;
  n->a += n->b;
  third(n->left);
  third(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root); // @second
  third(root);  // @third
  print(root);
}
