// Placement new gives a node another class: between two calls, and in a pass that the next must follow.
//
// RUN: %S/../Inputs/compare %grafter %s -I%S/Inputs | FileCheck %s
// CHECK: size 1, depths 10
// CHECK: size 7, depths 81
// CHECK: size 3, depths 23

#include "shapes.h"

#include <new>

struct Deep : Node {
  explicit Deep(long known) { size = known; }
  void descend(long depth) override { depths = 10 * depth; }
};

struct Changing : Node {
  void count() override { new (this) Deep(1); }
};

struct Changer : Node {
  GRAFTER_CHILD Node *child = new Node;
  void count() override {
    child->count();
    child = new (child) Deep(child->size);
    size = 1 + child->size;
  }
  void descend(long depth) override {
    child->descend(depth + 1);
    depths = depth + child->depths;
  }
};

int main() {
  Node *node = new Node;
  node->count();
  node = new (node) Deep(node->size);
  node->descend(1);
  printf("size %ld, depths %ld\n", node->size, node->depths);
  run(new Pair(new Changer, new Pair(new Node, new Changer)));
  run(new Pair(new Node, new Changing));
}
