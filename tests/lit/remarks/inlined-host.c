// A call sequence is reported once, although its function is inlined into the caller and planned again there.
//
// RUN: %S/../Inputs/compare %grafter %s | FileCheck %s --implicit-check-not=remark:
// CHECK: @first: remark: fused first and second in all
// CHECK: @first: remark: not fused: second and third: {{.*}} [result]
// CHECK: a 1800, b 445,

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL long second(Node *n) { return n ? n->b = n->a + second(n->left) + second(n->right) : 0; }

GRAFTER_TRAVERSAL void third(Node *n, long total) {
  if (!n)
    return;
  n->a = total;
  third(n->left, total);
  third(n->right, total);
}

void all(Node *root) {
  first(root); // @first
  third(root, second(root));
}

int main(void) {
  Node *root = fifteen();
  all(root);
  print(root);
}
