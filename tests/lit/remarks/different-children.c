// One pass walks the children backwards.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: they are not known to walk 'Node::children' in the same order (@first and @second)
// APART-SAME: [different-children]
// CURED: remark: fused first and second in main
// CHECK: a 91, b 182,

#include "wide.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  n->a = n->value;
  for (int i = 0; i < n->count; ++i)
    first(n->children[i]); // @first
}

GRAFTER_TRAVERSAL void second(Node *n) {
  n->b = 2 * n->a;
#ifdef CURE
  for (int i = 0; i < n->count; ++i)
#else
  for (int i = n->count - 1; i >= 0; --i)
#endif
    second(n->children[i]); // @second
}

int main(void) {
  Node *root = thirteen();
  first(root);
  second(root);
  print(root);
}
