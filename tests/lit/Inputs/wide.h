// A tree for C and C++ whose nodes have any number of children, with one field to read and two to write.
#pragma once

#include <grafter.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node **children;
  int count;
  long value, a, b;
} Node;

// A full tree, in which the root is 1 and the children of n are 3n - 1, 3n and 3n + 1.
static inline Node *subtree(int levels, long value) {
  Node *node = (Node *)calloc(1, sizeof *node);
  node->value = value;
  node->count = levels > 1 ? 3 : 0;
  node->children = (Node **)calloc(node->count, sizeof(Node *));
  for (int i = 0; i < node->count; ++i)
    node->children[i] = subtree(levels - 1, 3 * value - 1 + i);
  return node;
}

// The values are 1 to 13, which add up to 91.
static inline Node *thirteen(void) { return subtree(3, 1); }

typedef struct {
  unsigned long a, b, digest;
} Totals;

static inline void add_up(const Node *node, Totals *totals) {
  totals->a += node->a;
  totals->b += node->b;
  totals->digest = (totals->digest * 31 + node->a) * 31 + node->b;
  for (int i = 0; i < node->count; ++i)
    add_up(node->children[i], totals);
}

// The sums are for checking by hand. The digest also tells which node has which value.
static inline void print(const Node *root) {
  Totals totals = {0, 0, 0};
  add_up(root, &totals);
  printf("a %lu, b %lu, digest %lx\n", totals.a, totals.b, totals.digest);
}
