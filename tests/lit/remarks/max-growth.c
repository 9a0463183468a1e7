// No growth is allowed.
//
// RUN: %S/../Inputs/compare %grafter %s -mllvm -grafter-max-growth=0 \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -mllvm -grafter-max-growth=1 \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: the fused code would grow too large; raise -grafter-max-growth
// APART-SAME: [max-growth]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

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

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
