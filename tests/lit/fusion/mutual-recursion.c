// Each pass is two functions that call each other, out of step with those of the other pass on the right.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: a 84, b 85,
// CHECK: visits: 63 of 126

#include "binary.h"

GRAFTER_TRAVERSAL void odd(Node *n);
GRAFTER_TRAVERSAL void down(Node *n);

GRAFTER_TRAVERSAL void even(Node *n) {
  if (!n)
    return;
  n->a = 2;
  odd(n->left);
  odd(n->right);
}

GRAFTER_TRAVERSAL void odd(Node *n) {
  if (!n)
    return;
  n->a = 1;
  even(n->left);
  even(n->right);
}

GRAFTER_TRAVERSAL void up(Node *n) {
  if (!n)
    return;
  n->b = n->a + 1;
  down(n->left);
  up(n->right);
}

GRAFTER_TRAVERSAL void down(Node *n) {
  if (!n)
    return;
  n->b = n->a - 1;
  up(n->left);
  down(n->right);
}

int main(void) {
  Node *root = subtree(6, 1);
  even(root);
  up(root);
  print(root);
}
