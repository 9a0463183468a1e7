// A load stays below a call that may not return: here the second pass would read through a null pointer.
//
// RUN: %S/../Inputs/compare %grafter %s -DLEAVE=stop | FileCheck %s
// RUN: %S/../Inputs/compare %grafter %s -DLEAVE=on_last | FileCheck %s
// CHECK: stopped at 15

#include "binary.h"

static void stop(long value) {
  printf("stopped at %ld\n", value);
  exit(0);
}
void (*on_last)(long) = stop;

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  if (n->value == 15)
    LEAVE(n->value);
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n, const long *scale) {
  if (!n)
    return;
  n->b = *scale;
  second(n->left, scale);
  second(n->right, scale);
}

int main(int argc, char **argv) {
  Node *root = fifteen();
  first(root);
  second(root, (const long *)argv[argc]);
  print(root);
}
