// A pass hangs a node from a global in the tree.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: a node is linked to or from a place outside the subtree that is being visited (@link)
// APART-SAME: [relinks]
// CURED: remark: fused first and second in main
// CHECK: a 136, b 272,

#include "binary.h"

Node *spare;

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  if (n->value == 8) {
#ifdef CURE
    n->left = calloc(1, sizeof *n);
    n->left->value = 16;
#else
    n->left = spare; // @link
#endif
  }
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
  spare = subtree(1, 16);
  first(root);
  second(root);
  print(root);
}
