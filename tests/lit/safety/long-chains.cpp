// Virtual tail calls walk a chain in constant stack, and so do their stubs, with few classes or many.
//
// RUN: for classes in 2 12; do \
// RUN:   %grafter c++ -O2 -DCLASSES=$classes -mllvm -grafter-count-visits %s -o fused; \
// RUN:   (ulimit -s 512 && ./fused 2>&1) | FileCheck %s; \
// RUN: done
// CHECK-DAG: a 600000, b 1200000
// CHECK-DAG: grafter: 600001 node visits

#include <grafter.h>
#include <stdio.h>

struct GRAFTER_TREE Node {
  long a = 0, b = 0;
  GRAFTER_TRAVERSAL virtual void first(long length) { a = length; }
  GRAFTER_TRAVERSAL virtual void second(long length) { b = length; }
};

template <int K> struct Link : Node {
  GRAFTER_CHILD Node *next;
  explicit Link(Node *next) : next(next) {}
  void first(long length) override {
    a = K;
    next->first(length + 1);
  }
  void second(long length) override {
    b = a;
    next->second(length + 2);
  }
};

template <int K> Node *extend(Node *chain) { return extend<K - 1>(new Link<K>(chain)); }
template <> Node *extend<0>(Node *chain) { return chain; }

int main() {
  Node *last = new Node, *root = last;
  for (int i = 0; i < 600000 / CLASSES; ++i)
    root = extend<CLASSES>(root);
  root->first(0);
  root->second(0);
  printf("a %ld, b %ld\n", last->a, last->b);
}
