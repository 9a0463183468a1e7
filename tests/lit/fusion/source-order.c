// Where the dependences leave a choice, the children are visited, and the passes run, in the order of the source.
//
// RUN: %grafter cc -O2 -I%S/../Inputs %s -o fused && ./fused | FileCheck %s
// CHECK: a1 b1 a2 b2 a4 b4 a5 b5 a3 b3 a6 b6 a7 b7 a 28, b 56,

#include "binary.h"

GRAFTER_UNORDERED static void trace(char pass, long value) { printf("%c%ld ", pass, value); }

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  trace('a', n->value);
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  trace('b', n->value);
  n->b = 2 * n->a;
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = subtree(3, 1);
  first(root);
  second(root);
  print(root);
}
