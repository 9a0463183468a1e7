// The call on the left child is the last thing that the pass does only if there is no right child. It may be a tail
// call in that case alone.
//
// RUN: %S/../Inputs/compare %grafter %s -DTARGET=b | FileCheck %s
// RUN: %S/../Inputs/compare %grafter %s '-DTARGET=right->b' | FileCheck %s
// CHECK: remark: fused grow and grow in main
// CHECK: a 30, b 168,

#include "binary.h"

GRAFTER_TRAVERSAL void grow(Node *n) {
  ++n->a;
  if (n->left)
    grow(n->left);
  if (n->right) {
    grow(n->right);
    for (long i = 0; i < n->value; ++i)
      n->TARGET += i + 1;
  }
}

int main(void) {
  Node *root = fifteen();
  grow(root);
  grow(root);
  print(root);
}
