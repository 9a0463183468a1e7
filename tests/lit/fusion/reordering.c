// A statement after the first pass's calls and one before the second's change places, so that the calls can meet.
// The passes also take the children in opposite orders.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: a 445, b 49,
// CHECK: visits: 15 of 30

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  first(n->left);
  first(n->right);
  n->a = n->value + (n->left ? n->left->a + n->right->a : 0);
}

GRAFTER_TRAVERSAL void second(Node *n, long depth) {
  if (!n)
    return;
  n->b = depth;
  second(n->right, depth + 1);
  second(n->left, depth + 1);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root, 1);
  print(root);
}
