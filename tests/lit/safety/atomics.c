// Atomic and volatile accesses to different addresses keep their order, in the passes and between the calls. Only the
// calls that have none between or in them are fused.
//
// RUN: %S/../Inputs/compare %grafter --visits %s '-DQUALIFIER=_Atomic' | FileCheck %s
// RUN: %S/../Inputs/compare %grafter --visits %s '-DQUALIFIER=volatile' | FileCheck %s
// CHECK-NOT: remark: fused
// CHECK-DAG: remark: fused first and second in main
// CHECK-DAG: not fused: second and publish: {{.*}} [ordered]
// CHECK-DAG: not fused: publish and announce: {{.*}} [ordered]
// CHECK-DAG: not fused: first and second: {{.*}} (@between){{.*}} [ordered]
// CHECK-NOT: remark: fused
// CHECK: a 120, b 240,
// CHECK: visits: 75 of 90

#include "binary.h"

QUALIFIER long data, ready;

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

GRAFTER_TRAVERSAL void publish(Node *n) {
  if (!n)
    return;
  data = n->value;
  publish(n->left);
  publish(n->right);
}

GRAFTER_TRAVERSAL void announce(Node *n) {
  if (!n)
    return;
  ready = n->value;
  announce(n->left);
  announce(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  publish(root);
  announce(root);
  first(root);
  ready = 0; // @between
  second(root);
  print(root);
}
