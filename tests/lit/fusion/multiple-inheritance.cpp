// The tree class is a second base, so the overrides take the node at another address than their callers.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: fused
// CHECK: size 7, depths 17
// CHECK: visits: 7 of 14

#include <grafter.h>
#include <stdio.h>

struct Tagged {
  virtual ~Tagged() = default;
  long tag = 5;
};

struct GRAFTER_TREE Node {
  int size = 0, depths = 0;
  GRAFTER_TRAVERSAL virtual void count() { size = 1; }
  GRAFTER_TRAVERSAL virtual void descend(int depth) { depths = depth; }
};

struct Pair : Tagged, Node {
  GRAFTER_CHILD Node *left, *right;
  Pair(Node *left, Node *right) : left(left), right(right) {}
  void count() override {
    left->count();
    right->count();
    size = left->size + right->size + tag - 4;
  }
  void descend(int depth) override {
    left->descend(depth + 1);
    right->descend(depth + 1);
    depths = depth + left->depths + right->depths;
  }
};

Node *build(int levels) { return levels > 1 ? new Pair(build(levels - 1), build(levels - 1)) : new Node; }

int main() {
  Node *root = build(3);
  root->count();
  root->descend(1);
  printf("size %d, depths %d\n", root->size, root->depths);
}
