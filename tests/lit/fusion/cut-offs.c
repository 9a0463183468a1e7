// The two cut-offs split six calls into shorter sequences, each of which is still fused.
//
// RUN: fuse() { %S/../Inputs/compare %grafter --visits %s "$@"; }
// RUN: fuse | FileCheck %s -DVISITS=15
// RUN: fuse -mllvm -grafter-max-fused=3 | FileCheck %s -DVISITS=30
// RUN: fuse -mllvm -grafter-max-fused=1 | FileCheck %s -DVISITS=90
// RUN: fuse -mllvm -grafter-max-repeats=2 | FileCheck %s -DVISITS=30
// RUN: fuse -mllvm -grafter-max-repeats=1 | FileCheck %s -DVISITS=45
// CHECK: a 360, b 720,
// CHECK: visits: [[VISITS]] of 90

#include "binary.h"

GRAFTER_TRAVERSAL void add(Node *n) {
  if (!n)
    return;
  n->a += n->value;
  add(n->left);
  add(n->right);
}

GRAFTER_TRAVERSAL void carry(Node *n) {
  if (!n)
    return;
  n->b += n->a;
  carry(n->left);
  carry(n->right);
}

int main(void) {
  Node *root = fifteen();
  add(root);
  carry(root);
  add(root);
  carry(root);
  add(root);
  carry(root);
  print(root);
}
