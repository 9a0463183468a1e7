// A pass that cannot join the others still gets a stub, in place of its virtual calls. `Node` looks like a mere base,
// yet the tree has one.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: fused Fork::place and Fork::count
// CHECK: width 5, count 5
// CHECK: visits: 10 of 15
// RUN: %grafter c++ -O2 -S -emit-llvm %s -o - | FileCheck %s --check-prefix=IR
// IR-DAG: define {{.*}} @grafter.fused.Fork_measure(
// IR-DAG: define {{.*}} @grafter.rare.

#include <grafter.h>
#include <stdio.h>

struct GRAFTER_TREE Node {
  int width = 1, room = 0;
  GRAFTER_TRAVERSAL virtual int measure() { return width; }
  GRAFTER_TRAVERSAL virtual void place(int given) { room = given; }
  GRAFTER_TRAVERSAL virtual int count() { return room > 0; }
};

struct Leaf : Node {
  int measure() override { return width = 2; }
};

struct Fork : Node {
  GRAFTER_CHILD Node *left;
  GRAFTER_CHILD Node *right;
  Fork(Node *left, Node *right) : left(left), right(right) {}
  int measure() override {
    left->measure();
    right->measure();
    return width = left->width + right->width;
  }
  void place(int given) override {
    room = given;
    left->place(given);
    right->place(given);
  }
  int count() override { return left->count() + right->count() + 1; }
};

// Its vptr is set by a constant, which the guess does not see.
static Node plain;

int main() {
  Node *root = new Fork(new Leaf, new Fork(new Leaf, &plain));
  int width = root->measure();
  root->place(width);
  printf("width %d, count %d\n", width, root->count());
}
