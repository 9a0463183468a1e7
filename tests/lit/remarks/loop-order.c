// The second loop starts by reading the last child, which the first loop reaches only at its end.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: merging their loops would reorder the accesses to 'Node::a' from different children (@write and @read)
// APART-SAME: [loop-order]
// CURED: remark: fused first and second in main
// CHECK: a 91, b 90,

#include "wide.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  n->a = n->value; // @write
  for (int i = 0; i < n->count; ++i)
    first(n->children[i]);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  for (int i = 0; i < n->count; ++i) {
    second(n->children[i]);
#ifdef CURE
    n->b += n->children[i]->a;
#else
    n->b += n->children[n->count - 1 - i]->a; // @read
#endif
  }
}

int main(void) {
  Node *root = thirteen();
  first(root);
  second(root);
  print(root);
}
