// A pass counts its progress atomically.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: a volatile or atomic access must keep its place (@access); {{.*}} GRAFTER_UNORDERED
// APART-SAME: [ordered]
// CURED: remark: fused first and second in main
// CHECK: progress 15
// CHECK: a 120, b 240,

#include "binary.h"

_Atomic int progress;

#ifdef CURE
GRAFTER_UNORDERED
#endif
static void advance(void) { ++progress; } // @access

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  advance();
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
  printf("progress %d\n", progress);
  print(root);
}
