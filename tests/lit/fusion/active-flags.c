// Each pass stops early in places of its own, and stays stopped while the others go on. With six passes there are too
// many subsets for each to have a fused function. Every node is reached by some pass, and visited once.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: a 1753, b 86,
// CHECK: visits: 63 of 230

#include "binary.h"

#define PASS(name, stop, statement)      \
  GRAFTER_TRAVERSAL void name(Node *n) { \
    if (!n || n->value % 7 == stop)      \
      return;                            \
    statement;                           \
    name(n->left);                       \
    name(n->right);                      \
  }

PASS(first, 2, n->a += n->value)
PASS(second, 3, n->b += n->a + 1)
PASS(third, 4, n->a *= 2)
PASS(fourth, 5, n->b *= 3)
PASS(fifth, 6, n->a += n->b)
PASS(sixth, 0, n->b += 1)

int main(void) {
  Node *root = subtree(6, 1);
  first(root);
  second(root);
  third(root);
  fourth(root);
  fifth(root);
  sixth(root);
  print(root);
}
