// A pass may be handed a value that was never set, and ignore it. Fused functions claim nothing of their parameters.
//
// RUN: %S/../Inputs/compare %grafter %s -Wno-uninitialized | FileCheck %s
// CHECK: remark: fused first and second in main
// CHECK: a 120, b 56,
//
// RUN: %grafter cc -O0 -I%S/../Inputs -S -emit-llvm %s -o - | grep '^define.*@grafter' \
// RUN:   | FileCheck %s --check-prefix=IR --implicit-check-not=noundef
// IR: @grafter.fused

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n, long parent) {
  if (!n)
    return;
  if (n->value > 1)
    n->b = parent;
  second(n->left, n->value);
  second(n->right, n->value);
}

int main(void) {
  Node *root = fifteen();
  long unset;
  first(root);
  second(root, unset);
  print(root);
}
