// A sequence that recurs, below itself or in another function, uses the fused function that is there.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: fused first and second in one
// CHECK: remark: fused first and second in other
// CHECK: a 120, b 240,
// CHECK: a 28, b 56,
// CHECK: visits: 22 of 44
//
// RUN: functions() { %grafter cc -O0 -I%S/../Inputs -S -emit-llvm %s -o - "$@" | grep -c '^define.*grafter'; }
// RUN: test "$(functions)" -gt 0 -a "$(functions)" = "$(functions -DONE_SITE)"

#include "binary.h"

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
  n->b = 2 * n->a;
  second(n->left);
  second(n->right);
}

__attribute__((noinline)) void one(Node *root) {
  first(root);
  second(root);
  print(root);
}

__attribute__((noinline)) void other(Node *root) {
#ifndef ONE_SITE
  first(root);
#endif
  second(root);
  print(root);
}

int main(void) {
  one(fifteen());
  other(subtree(3, 1));
}
