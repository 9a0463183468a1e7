// Sequences are found in any function: in a loop, with statements between the calls, and on two trees at once.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: a 120, b 240,
// CHECK: a 28, b 56,
// CHECK: rounds 3
// CHECK: visits: 66 of 132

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
  Node *large = fifteen(), *small = subtree(3, 1);
  int rounds = 0;
  while (rounds < 3) {
    first(large);
    first(small);
    ++rounds;
    second(large);
    second(small);
  }
  print(large);
  print(small);
  printf("rounds %d\n", rounds);
}
