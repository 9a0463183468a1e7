// Loops over a node's own array of structs merge, unless one needs an element that the other has yet to reach.
//
// RUN: %S/../Inputs/compare %grafter %s -DPEER=i | FileCheck %s
// RUN: %S/../Inputs/compare %grafter %s -DPEER='(n->count-1-i)' | FileCheck %s
// CHECK: remark: fused move and weigh
// CHECK: weight 42
//
// RUN: loops() { %grafter cc -O2 -fno-unroll-loops -DPEER=$1 -S -emit-llvm %s -o - \
// RUN:   | sed -n '/^define.*@grafter.fused/,/^}/p' | grep -c 'br i1'; }
// RUN: test $(loops i) -lt $(loops '(n->count-1-i)')

#include <grafter.h>
#include <stdio.h>

typedef struct {
  long position, speed;
} Body;

typedef struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *next;
  GRAFTER_OWNED Body *bodies;
  long count, weight;
} Node;

GRAFTER_TRAVERSAL void move(Node *n) {
  for (long i = 0; i < n->count; i++)
    n->bodies[i].position += n->bodies[i].speed;
  if (n->next)
    move(n->next);
}

GRAFTER_TRAVERSAL void weigh(Node *n) {
  long weight = 0;
  for (long i = 0; i < n->count; i++)
    weight += n->bodies[PEER].position;
  if (n->next)
    weigh(n->next);
  n->weight = weight + (n->next ? n->next->weight : 0);
}

__attribute__((noinline)) void step(Node *root) {
  move(root);
  weigh(root);
}

int main(void) {
  Body near[] = {{1, 1}, {2, 2}, {3, 3}}, far[] = {{4, 4}, {5, 5}, {6, 6}};
  Node last = {NULL, far, 3, 0}, root = {&last, near, 3, 0};
  step(&root);
  printf("weight %ld\n", root.weight);
}
