// A pass turns its own node into another class.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// The other classes are fused.
// APART: remark: fused Node::flip and Node::count in main
// APART: remark: not fused: Node::flip and Node::count: 'Plus::flip' may destroy its node or change its class
// APART-SAME: [changes-class]
// CURED: remark: fused Node::count and Node::flip in main
// CHECK: leaves 8, sign -8

#include <grafter.h>
#include <new>
#include <stdio.h>

int leaves;

struct GRAFTER_TREE Node {
  GRAFTER_TRAVERSAL virtual void flip() {}
  GRAFTER_TRAVERSAL virtual void count() {}
  virtual int sign() { return 0; }
};

struct Minus : Node {
  void count() override { ++leaves; }
  int sign() override { return -1; }
};

struct Plus : Node {
  void flip() override { new (this) Minus; }
  void count() override { ++leaves; }
  int sign() override { return 1; }
};

struct Pair : Node {
  GRAFTER_CHILD Node *left, *right;
  Pair(Node *left, Node *right) : left(left), right(right) {}
  void flip() override { left->flip(), right->flip(); }
  void count() override { left->count(), right->count(); }
  int sign() override { return left->sign() + right->sign(); }
};

__attribute__((noinline)) Node *build(int levels) {
  return levels ? new Pair(build(levels - 1), build(levels - 1)) : static_cast<Node *>(new Plus);
}

int main() {
  Node *root = build(3);
#ifdef CURE
  root->count();
  root->flip();
#else
  root->flip();
  root->count();
#endif
  printf("leaves %d, sign %d\n", leaves, root->sign());
}
