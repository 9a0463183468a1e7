// A pass that needs all of the one before it splits four passes into two pairs.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: fused first and sum in main
// CHECK: remark: fused scale and second in main
// CHECK: a 14400, b 28800,
// CHECK: visits: 30 of 60

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL long sum(Node *n) { return n ? n->a + sum(n->left) + sum(n->right) : 0; }

GRAFTER_TRAVERSAL void scale(Node *n, long total) {
  if (!n)
    return;
  n->a = n->value * total;
  scale(n->left, total);
  scale(n->right, total);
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
  scale(root, sum(root));
  second(root);
  print(root);
}
