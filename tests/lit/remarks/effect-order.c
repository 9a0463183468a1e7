// Both passes print.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: both use 'the standard output streams', and fusion would change the order in which they do (@first and @second); {{.*}} GRAFTER_UNORDERED
// APART-SAME: [effect-order]
// CURED: remark: fused first and second in main
// CHECK: {{^\.{30}a}} 120, b 240,

#include "binary.h"

#ifdef CURE
GRAFTER_UNORDERED static void tick(void) { putchar('.'); }
#endif

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  putchar('.'); // @first
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->b = 2 * n->a;
#ifdef CURE
  tick();
#else
  putchar('.'); // @second
#endif
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
