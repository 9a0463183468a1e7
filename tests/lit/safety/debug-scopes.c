// With -g, the scopes in a copied loop's metadata belong to its new function, and every generated call has a location.
// The verifier checks both, before and after inlining, and here it may not mend them by dropping the debug information.
//
// RUN: for level in -O0 -O2; do \
// RUN:   %clang $level -g -I%include -I%S/../Inputs -fplugin=%attribute_plugin -Xclang -disable-llvm-passes -emit-llvm -c %s -o in.bc; \
// RUN:   %opt -load-pass-plugin %pass_plugin -passes='grafter<count-visits>' in.bc -o fused.bc 2>&1 | count 0; \
// RUN:   %opt -passes='verify,default<O2>,verify' fused.bc -o out.bc 2>&1 | count 0; \
// RUN:   %clang -c out.bc; %clang out.o -o fused; ./fused 2>&1 | sort | FileCheck %s; \
// RUN:   llvm-dwarfdump --verify --quiet out.o; \
// RUN: done
// CHECK: a 455, b 910,
// CHECK: grafter: 13 node visits

#include "wide.h"

static long triangle(long count) {
  long sum = 0;
#pragma clang loop unroll(disable)
  for (long i = 1; i <= count; ++i)
    sum += i;
  return sum;
}

GRAFTER_TRAVERSAL void first(Node *n) {
  n->a = triangle(n->value);
#pragma clang loop vectorize(disable)
  for (int i = 0; i < n->count; ++i)
    first(n->children[i]);
}

__attribute__((nodebug)) static long twice(long x) { return 2 * x; }

GRAFTER_TRAVERSAL void second(Node *n) {
  n->b = twice(n->a);
  for (int i = 0; i < n->count; ++i)
    second(n->children[i]);
}

int main(void) {
  Node *root = thirteen();
  first(root);
  second(root);
  print(root);
}
