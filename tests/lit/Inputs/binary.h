// A binary tree for C and C++, with one field to read and two to write.
#pragma once

#include <grafter.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *left;
  GRAFTER_CHILD struct Node *right;
  long value, a, b;
} Node;

// A full tree, whose values are its nodes' places in a heap: the root is 1, and the children of n are 2n and 2n + 1.
static inline Node *subtree(int levels, long value) {
  if (levels == 0)
    return NULL;
  Node *node = (Node *)calloc(1, sizeof *node);
  node->value = value;
  node->left = subtree(levels - 1, 2 * value);
  node->right = subtree(levels - 1, 2 * value + 1);
  return node;
}

// The values are 1 to 15, which add up to 120.
static inline Node *fifteen(void) { return subtree(4, 1); }

typedef struct {
  unsigned long a, b, digest;
} Totals;

static inline void add_up(const Node *node, Totals *totals) {
  for (; node; node = node->right) {
    totals->a += node->a;
    totals->b += node->b;
    totals->digest = (totals->digest * 31 + node->a) * 31 + node->b;
    add_up(node->left, totals);
  }
}

// The sums are for checking by hand. The digest also tells which node has which value.
static inline void print(const Node *root) {
  Totals totals = {0, 0, 0};
  add_up(root, &totals);
  printf("a %lu, b %lu, digest %lx\n", totals.a, totals.b, totals.digest);
}
