// Only one pass may use an extension of the instruction set.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: first and second: 'second' is compiled for another processor, or with other instrumentation, than the passes before it
// APART-SAME: [incompatible]
// CURED: remark: fused first and second in main
// CHECK: a 120, b 240,

#include "binary.h"

#ifdef __x86_64__
#define EXTENDED __attribute__((target("popcnt")))
#else
#define EXTENDED __attribute__((target("crc")))
#endif

#ifdef CURE
EXTENDED
#endif
GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

EXTENDED
GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->b = 2 * n->a;
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
