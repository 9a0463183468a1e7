// A hierarchy with no key functions, so that each unit that makes a node has a vtable of its own.
#pragma once

#include <grafter.h>
#include <stdio.h>

struct GRAFTER_TREE Node {
  long size = 0, depths = 0;
  GRAFTER_TRAVERSAL virtual void count() { size = 1; }
  GRAFTER_TRAVERSAL virtual void descend(long depth) { depths = depth; }
};

struct Pair : Node {
  GRAFTER_CHILD Node *left, *right;
  Pair(Node *left, Node *right) : left(left), right(right) {}
  void count() override {
    left->count();
    right->count();
    size = 1 + left->size + right->size;
  }
  void descend(long depth) override {
    left->descend(depth + 1);
    right->descend(depth + 1);
    depths = depth + left->depths + right->depths;
  }
};

static inline Node *full(int levels) { return levels > 1 ? new Pair(full(levels - 1), full(levels - 1)) : new Node; }

__attribute__((noinline)) static inline void run(Node *root) {
  root->count();
  root->descend(1);
  printf("size %ld, depths %ld\n", root->size, root->depths);
  fflush(stdout);
}
