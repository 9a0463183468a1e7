// The first pass stops at node 2 and the second at node 3. Each goes on alone where the other has stopped.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: a 71, b 50,
// CHECK: visits: 15 of 18

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  if (n->value == 2)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  if (n->value == 3)
    return;
  n->b = n->value;
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
