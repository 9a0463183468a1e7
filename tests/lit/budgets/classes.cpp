// 2,000 classes, each with overrides of its own. The chain has one link of each, and class k adds k.
//
// RUN: for k in $(seq 2000); do echo "CLASS($k)"; done > classes.inc
// RUN: %S/Inputs/capped %grafter c++ -O2 -I. -Rpass=grafter -mllvm -grafter-count-visits -c %s 2> remarks
// RUN: %grafter c++ classes.o -o fused && ./fused 2>&1 | cat remarks - | FileCheck %s
// CHECK: remark: fused Node::first and Node::second in main
// CHECK-DAG: a 2001000, b 4002000
// CHECK-DAG: grafter: 2001 node visits

#include <grafter.h>
#include <stdio.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *next;
  long a, b;
  GRAFTER_TRAVERSAL virtual void first() { a = 0; }
  GRAFTER_TRAVERSAL virtual void second() { b = 0; }
};

#define CLASS(k)                 \
  struct Link##k : Node {        \
    void first() override {      \
      next->first();             \
      a = next->a + k;           \
    }                            \
    void second() override {     \
      next->second();            \
      b = next->b + 2 * k;       \
    }                            \
  } link##k;
#include "classes.inc"
#undef CLASS

#define CLASS(k) &link##k,
Node *links[] = {
#include "classes.inc"
};

int main() {
  Node *root = new Node;
  for (Node *link : links) {
    link->next = root;
    root = link;
  }
  root->first();
  root->second();
  printf("a %ld, b %ld\n", root->a, root->b);
}
