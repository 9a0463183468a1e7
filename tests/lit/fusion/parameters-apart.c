// Two contexts that reach the calls as parameters. An internal function's callers show them to be apart. Otherwise
// a test at run time chooses between the fused calls and the original ones.
//
// RUN: %S/../Inputs/compare %grafter --visits %s -DLINKAGE=static -DSECOND=b | FileCheck %s --check-prefix=APART
// RUN: %grafter cc -O2 -I%S/../Inputs -DLINKAGE=static -DSECOND=b -S -emit-llvm %s -o - | not grep 'icmp u.. ptr'
// RUN: %S/../Inputs/compare %grafter --visits %s -DLINKAGE= -DSECOND=b | FileCheck %s --check-prefix=APART
// APART: a 120, b 120,
// APART: visits: 15 of 30
//
// RUN: %S/../Inputs/compare %grafter --visits %s -DLINKAGE=static -DSECOND=a | FileCheck %s --check-prefix=SAME
// RUN: %S/../Inputs/compare %grafter --visits %s -DLINKAGE= -DSECOND=a | FileCheck %s --check-prefix=SAME
// SAME: a 120, b 345,
// SAME: visits: 30 of 30

#include "binary.h"

typedef struct {
  long last;
} Counter;

GRAFTER_TRAVERSAL void first(Node *n, Counter *counter) {
  if (!n)
    return;
  n->a = ++counter->last;
  first(n->left, counter);
  first(n->right, counter);
}

GRAFTER_TRAVERSAL void second(Node *n, Counter *counter) {
  if (!n)
    return;
  second(n->left, counter);
  second(n->right, counter);
  n->b = ++counter->last;
}

__attribute__((noinline)) LINKAGE void number(Node *root, Counter *before, Counter *after) {
  first(root, before);
  second(root, after);
}

int main(void) {
  Node *root = fifteen();
  __attribute__((unused)) Counter a = {0}, b = {0};
  number(root, &a, &SECOND);
  print(root);
}
