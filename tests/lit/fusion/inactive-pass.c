// Nothing of a pass that has stopped is evaluated: neither its loads nor the arguments of its calls.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: a 120, b 120,
// CHECK: visits: 15 of 22

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n, const long *rest, long count) {
  if (!n || count == 0)
    return;
  n->b = *rest;
  second(n->left, count > 1 ? rest + 1 : NULL, count - 1);
  second(n->right, count > 1 ? rest + 1 : NULL, (count * count - count) / count);
}

int main(void) {
  Node *root = fifteen();
  static const long levels[] = {100, 10};
  first(root);
  second(root, levels, 2);
  print(root);
}
