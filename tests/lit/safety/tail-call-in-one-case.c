// The call on the left child is the last thing that the pass does only if there is no right child. It may be a tail
// call in that case alone. The loop is long enough for the fused function to be split into the two cases.
//
// RUN: %S/../Inputs/compare %grafter %s -DOWNER=n | FileCheck %s
// RUN: %S/../Inputs/compare %grafter %s -DOWNER=right | FileCheck %s
// CHECK: remark: fused grow and grow in main
// CHECK: a 30, b 367,

#include "binary.h"

GRAFTER_TRAVERSAL void grow(Node *n) {
  Node *left = n->left, *right = n->right;
  ++n->a;
  if (left)
    grow(left);
  if (right) {
    grow(right);
    for (long i = 0; i < n->value; ++i) {
      OWNER->b = (OWNER->b * 3 + i) % 101;
      OWNER->b += OWNER->a % 7 * i + n->value / 3;
    }
  }
}

int main(void) {
  Node *root = fifteen();
  grow(root);
  grow(root);
  print(root);
}
