// The second pass hands the left child what the first computes in it, so only the calls on the right child fuse.
// That saves one visit for each node on the right spine.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: not fused: first and second: one must finish with 'Node::a'
// CHECK: a 445, b 153,
// CHECK: visits: 26 of 30

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  first(n->left);
  first(n->right);
  n->a = n->value + (n->left ? n->left->a + n->right->a : 0);
}

GRAFTER_TRAVERSAL void second(Node *n, long given) {
  if (!n)
    return;
  n->b = given;
  second(n->left, n->left ? n->left->a : 0);
  second(n->right, 1);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root, 1);
  print(root);
}
