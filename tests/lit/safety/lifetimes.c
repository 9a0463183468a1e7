// Each pass has an array that lives around one call. The two did not live at once; fused, they do, and must not share
// a stack slot.
//
// RUN: %S/../Inputs/compare %grafter %s | FileCheck %s
// RUN: ASAN_OPTIONS=detect_leaks=0 %S/../Inputs/compare %grafter %s -fsanitize=address -fsanitize-address-use-after-scope | FileCheck %s
// CHECK: remark: fused first and second in main
// CHECK: a 1708, b 1526,

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n, const int *above) {
  if (!n)
    return;
  {
    int own[16];
    for (int i = 0; i < 16; ++i)
      own[i] = above[i] + i;
    first(n->left, own);
    n->a = own[n->value];
  }
  {
    int own[16] = {0};
    own[n->value] = 100;
    first(n->right, own);
    n->a += own[n->value];
  }
}

GRAFTER_TRAVERSAL void second(Node *n, const int *above) {
  if (!n)
    return;
  {
    int own[16];
    for (int i = 0; i < 16; ++i)
      own[i] = above[i] + 1;
    second(n->left, own);
    n->b = own[n->value];
  }
  {
    int own[16] = {0};
    own[n->value] = 100;
    second(n->right, own);
    n->b += own[n->value];
  }
}

int main(void) {
  Node *root = fifteen();
  int zeros[16] = {0};
  first(root, zeros);
  second(root, zeros);
  print(root);
}
