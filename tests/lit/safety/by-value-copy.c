// A struct that is passed in memory is each call's own copy, although both passes are handed the same one.
//
// RUN: %S/../Inputs/compare %grafter %s | FileCheck %s
// CHECK: remark: fused first and second in main
// CHECK: a 49, b 490,
// CHECK: path 0

#include "binary.h"

typedef struct {
  long steps[8];
} Path;

GRAFTER_TRAVERSAL void first(Node *n, Path path) {
  if (!n)
    return;
  n->a = path.steps[5] += 1;
  first(n->left, path);
  first(n->right, path);
}

GRAFTER_TRAVERSAL void second(Node *n, Path path) {
  if (!n)
    return;
  n->b = path.steps[5] += 10;
  second(n->left, path);
  second(n->right, path);
}

int main(void) {
  Node *root = fifteen();
  Path path = {{0}};
  first(root, path);
  second(root, path);
  print(root);
  printf("path %ld\n", path.steps[5]);
}
