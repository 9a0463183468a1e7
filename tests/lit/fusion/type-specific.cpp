// Only a Boxed node needs its child's width before it places the child, so only below such a node do the passes stay
// apart. Of 12 nodes, 3 are there.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: not fused: {{.*}}'Node::width'
// CHECK: width 14, sum of places 112
// CHECK: visits: 15 of 24

#include <grafter.h>
#include <stdio.h>

struct GRAFTER_TREE Node {
  int width = 0, x = 0;
  GRAFTER_TRAVERSAL virtual void measure() { width = 2; }
  GRAFTER_TRAVERSAL virtual void place(int at) { x = at; }
  virtual int places() { return x; }
};

struct Pair : Node {
  GRAFTER_CHILD Node *left, *right;
  Pair(Node *left, Node *right) : left(left), right(right) {}
  void measure() override {
    left->measure();
    right->measure();
    width = left->width + right->width;
  }
  void place(int at) override {
    x = at;
    left->place(at);
    right->place(at + 10);
  }
  int places() override { return x + left->places() + right->places(); }
};

struct Boxed : Node {
  GRAFTER_CHILD Node *inner;
  explicit Boxed(Node *inner) : inner(inner) {}
  void measure() override {
    inner->measure();
    width = inner->width + 2;
  }
  void place(int at) override {
    x = at;
    inner->place(at + inner->width);
  }
  int places() override { return x + inner->places(); }
};

Node *two() { return new Pair(new Node, new Node); }

int main() {
  Node *root = new Pair(new Pair(two(), new Node), new Pair(new Boxed(two()), new Node));
  root->measure();
  root->place(0);
  printf("width %d, sum of places %d\n", root->width, root->places());
}
