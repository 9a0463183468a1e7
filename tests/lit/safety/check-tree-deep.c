// The checking mode walks a chain in constant stack if the program does, and finds a fault at its far end.
//
// RUN: %grafter cc -O2 -I%S/../Inputs -mllvm -grafter-check-tree %s -o checked
// RUN: ulimit -s 256
// RUN: ./checked | FileCheck %s
// RUN: not --crash ./checked cycle 2>&1 | FileCheck %s --check-prefix=CYCLE
// CHECK: length 500000
// CHECK: a 500000, b 0,
// CYCLE: a cycle: Node::right of node

#include "binary.h"

GRAFTER_TRAVERSAL void mark(Node *n) {
  if (!n)
    return;
  n->a = 1;
  mark(n->left);
  mark(n->right);
}

GRAFTER_TRAVERSAL long length(const Node *n) { return n ? 1 + length(n->right) : 0; }

int main(int argc, char **argv) {
  enum { LENGTH = 500000 };
  Node *chain = calloc(LENGTH, sizeof *chain);
  for (int i = 1; i < LENGTH; ++i)
    chain[i - 1].right = &chain[i];
  if (argv[argc - 1] != argv[0])
    chain[LENGTH - 1].right = &chain[LENGTH / 2];
  mark(chain);
  printf("length %ld\n", length(chain));
  print(chain);
}
