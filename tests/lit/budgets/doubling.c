// Each function calls the next twice on each child, so the sequences double at each level. With ROUND the last calls
// the first again, and with MIXED each child gets other functions, so that the sequences also double in number.
//
// RUN: for k in $(seq 30 -1 1); do echo "LEVEL($k, $((k + 1)), $((k + 2)))"; done > levels.inc
// RUN: for form in PLAIN ROUND MIXED; do \
// RUN:   %S/Inputs/capped %grafter cc -O2 -I. -I%S/../Inputs -Rpass=grafter -Rpass-missed=grafter -D$form %s -o fused 2> remarks; \
// RUN:   ./fused | cat remarks - | FileCheck %s; \
// RUN: done
// CHECK: remark: fused level1 and level1 in main
// CHECK: remark: not fused: {{.*}} [max-{{repeats|fused|growth}}]
//
// A node at depth d gets 2 * 2^d calls, and there are 2^d such nodes for d from 0 to 7.
// CHECK: a 43690,

#include "binary.h"

GRAFTER_TRAVERSAL void level1(Node *n);

#ifdef MIXED
#define CHILDREN(next, other) next(n->left), other(n->left), other(n->right), next(n->right)
#else
#define CHILDREN(next, other) next(n->left), next(n->left), next(n->right), next(n->right)
#endif

#define LEVEL(k, next, other)                \
  GRAFTER_TRAVERSAL void level##k(Node *n) { \
    if (!n)                                  \
      return;                                \
    n->a += 1;                               \
    n->b = n->b * 3 % 1009 + k;              \
    CHILDREN(level##next, level##other);     \
  }

#ifdef PLAIN
GRAFTER_TRAVERSAL void level31(Node *n) { (void)n; }
#else
#define level31 level1
#endif
#define level32 level31
#include "levels.inc"

int main(void) {
  Node *root = subtree(8, 1);
  level1(root);
  level1(root);
  print(root);
}
