// A pass of 20,000 statements is refused with a remark, and the passes after it are still fused. One of 1,000
// is fused. The first is compiled at -O0, as LLVM's own optimiser needs half a minute for it.
//
// RUN: fuse() { \
// RUN:   for k in $(seq $1); do echo "n->a += n->value ^ $k;"; done > statements.inc; \
// RUN:   %S/Inputs/capped %grafter cc $2 -I. -I%S/../Inputs -Rpass=grafter -Rpass-missed=grafter %s -o fused 2>&1 && ./fused; \
// RUN: }
// RUN: fuse 20000 -O0 | FileCheck %s --check-prefix=PAST
// PAST: remark: fused second and third in main
// PAST: remark: not fused: {{.*}}'first' is past a budget of the analysis {{.*}} [too-large]
// PAST: a 3000150000, b 6000300000,
// RUN: fuse 1000 -O2 | FileCheck %s --check-prefix=WITHIN
// WITHIN: remark: fused first, second and third in main
// WITHIN: a 7507884, b 15015768,

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
#include "statements.inc"
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->b = n->a;
  second(n->left);
  second(n->right);
}

GRAFTER_TRAVERSAL void third(Node *n) {
  if (!n)
    return;
  n->b *= 2;
  third(n->left);
  third(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  third(root);
  print(root);
}
