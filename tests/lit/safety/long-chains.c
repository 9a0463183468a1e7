// Where the optimiser turns each pass into a loop, the fused pass walks a chain in constant stack too.
//
// RUN: for fuse in false true; do \
// RUN:   %grafter cc -O2 -I%S/../Inputs -mllvm -grafter-fuse=$fuse -Rpass=grafter %s -o $fuse 2> remarks; \
// RUN:   (ulimit -s 512 && ./$fuse) | FileCheck %s; \
// RUN: done
// RUN: FileCheck %s --check-prefix=FUSED < remarks
// FUSED-DAG: fused first and second in tail_calls
// FUSED-DAG: fused first and half in early_return
// FUSED-DAG: fused length and sum in accumulators
// FUSED-DAG: fused wide_a and wide_b in many_arguments
// CHECK: a 1000000, b 2000000,
// CHECK: a 1000000, b 500000,
// CHECK: length 1000000, sum 1000000
// CHECK: a 28000000, b 28000000,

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

GRAFTER_TRAVERSAL void half(Node *n, long count) {
  if (!n)
    return;
  if (count == 0)
    return;
  n->b = 1;
  half(n->left, count - 1);
  half(n->right, count - 1);
}

// These are loops only because the optimiser gives each an accumulator.
GRAFTER_TRAVERSAL long length(const Node *n) { return n ? 1 + length(n->right) : 0; }
GRAFTER_TRAVERSAL long sum(const Node *n) { return n ? n->value + sum(n->right) : 0; }

// Together these have more arguments than there are registers.
#define WIDE(name, field)                                                        \
  GRAFTER_TRAVERSAL void name(Node *n, long p, long q, long r, long s, long t) { \
    if (!n)                                                                      \
      return;                                                                    \
    n->field = p + q + r + s + t;                                                \
    name(n->right, q, r, s, t, p);                                               \
  }
WIDE(wide_a, a)
WIDE(wide_b, b)

enum { LENGTH = 1000000 };

static Node *chain(void) {
  static Node nodes[LENGTH];
  for (int i = 0; i < LENGTH; ++i)
    nodes[i] = (Node){.right = i + 1 < LENGTH ? &nodes[i + 1] : NULL, .value = 1};
  return nodes;
}

#define CASE __attribute__((noinline)) static void

CASE tail_calls(Node *root) {
  first(root);
  second(root);
  print(root);
}

CASE early_return(Node *root) {
  first(root);
  half(root, LENGTH / 2);
  print(root);
}

CASE accumulators(Node *root) { printf("length %ld, sum %ld\n", length(root), sum(root)); }

CASE many_arguments(Node *root) {
  wide_a(root, 1, 2, 3, 4, 18);
  wide_b(root, 8, 5, 5, 5, 5);
  print(root);
}

int main(void) {
  tail_calls(chain());
  early_return(chain());
  accumulators(chain());
  many_arguments(chain());
}
