// Where no pass can stop early, the fused code takes the node and nothing else.
//
// RUN: %grafter cc -O0 -I%S/../Inputs -S -emit-llvm %s -o - | grep '^define.*@grafter' | FileCheck %s --implicit-check-not='{{[(,] ?i[0-9]+}}'
// CHECK: @grafter.{{.*}}(ptr
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s --check-prefix=OUTPUT
// OUTPUT: a 120, b 240,
// OUTPUT: visits: 15 of 30

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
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
  first(root);
  second(root);
  print(root);
}
