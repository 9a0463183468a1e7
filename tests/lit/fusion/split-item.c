// The calls on each item stay apart, and those on the rest of the list fuse. Both visits of the item must come first,
// or the list would need a stack, and the originals would take over far short of its end.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: a 15000, b 15000,
// CHECK: visits: 15000 of 20000

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  n->a = n->value;
  if (n->left)
    first(n->left);
  if (n->right)
    first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n, long given) {
  n->b = given;
  if (n->left)
    second(n->left, n->left->a);
  if (n->right)
    second(n->right, given);
}

int main(void) {
  Node *root = NULL;
  for (int i = 0; i < 5000; i++) {
    Node *cell = subtree(1, 1);
    cell->left = subtree(1, 2);
    cell->right = root;
    root = cell;
  }
  first(root);
  second(root, 1);
  print(root);
}
