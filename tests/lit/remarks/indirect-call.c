// A pass calls through a pointer.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: a call through a pointer, or inline assembly, may do anything (@call); {{.*}} wrapper that declares its effects
// APART-SAME: [indirect-call]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

#include "binary.h"

static long twice(long x) { return 2 * x; }
long (*rule)(long) = twice;

#ifdef CURE
GRAFTER_PURE
#endif
static long apply(long x) { return rule(x); } // @call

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
  n->b = apply(n->a);
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
