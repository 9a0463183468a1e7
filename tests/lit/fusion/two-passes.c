// Two passes become one, at every level of optimisation.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: fused first and second in main
// CHECK: a 120, b 240,
// CHECK: visits: 15 of 30
//
// RUN: for level in -O0 -O1 -O3 -Os -Oz; do %S/../Inputs/compare %grafter --visits %s $level | FileCheck %s; done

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
