// 500 calls in a row, first of one pass and then of 500, are cut into sequences that are fused. 3,000 are refused.
//
// RUN: for k in $(seq 500); do echo "PASS($k)"; done > passes.inc
// RUN: fuse() { \
// RUN:   %S/Inputs/capped %grafter cc -O2 -I. -I%S/../Inputs -Rpass-missed=grafter -mllvm -grafter-count-visits %s "$@" \
// RUN:     -o fused 2> remarks && ./fused > output 2> visits && cat remarks output visits; \
// RUN: }
// RUN: fuse -DSAME | FileCheck %s --check-prefixes=SAME,CHECK
// SAME: [max-repeats]
// RUN: fuse | FileCheck %s --check-prefixes=DISTINCT,CHECK
// DISTINCT: [max-fused]
//
// Each node gains 1 + 2 + ... + 500. Unfused, that takes 7,500 visits.
// CHECK: a 1878750, b 7500,
// CHECK: grafter: {{[0-9]{3} }}node visits
//
// RUN: for k in $(seq 3000); do echo "PASS($k)"; done > passes.inc
// RUN: fuse -DSAME -O0 | FileCheck %s --check-prefix=PAST
// PAST: 'main' is past a budget of the analysis
// PAST: a 67522500, b 45000,

#include "binary.h"

#define PASS(k)                                       \
  GRAFTER_TRAVERSAL void add##k(Node *n, long step) { \
    if (!n)                                           \
      return;                                         \
    n->a += step;                                     \
    n->b = step;                                      \
    add##k(n->left, step);                            \
    add##k(n->right, step);                           \
  }
#ifdef SAME
PASS(1)
#else
#include "passes.inc"
#endif
#undef PASS

int main(void) {
  Node *root = fifteen();
#ifdef SAME
#define PASS(k) add1(root, k);
#else
#define PASS(k) add##k(root, k);
#endif
#include "passes.inc"
  print(root);
}
