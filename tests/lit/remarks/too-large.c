// A pass has more instructions than the analysis takes.
//
// RUN: %S/../Inputs/compare %grafter %s -O0 \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -O0 -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART-NOT: remark:
// APART: remark: not fused: first and second: 'second' is past a budget of the analysis (@call)
// APART-SAME: [too-large]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 67,

#include "binary.h"

#define TEN(x) x x x x x x x x x x
#define STIR(x) TEN(TEN(TEN(x = x * 3 + 1; x ^= x >> 7; x = x * 5 + 2; x ^= x >> 9;)))

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

#ifdef CURE
static unsigned stir(unsigned x) {
  STIR(x)
  return x;
}
#endif

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  unsigned x = n->a;
#ifdef CURE
  x = stir(stir(x));
#else
  STIR(x) STIR(x)
#endif
  n->b = x % 10;
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root); // @call
  print(root);
}
