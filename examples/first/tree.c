/* Two passes over a binary tree, which Grafter makes into one walk. */
#include <grafter.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *left, *right;
  int depth, size;
} Node;

GRAFTER_TRAVERSAL void set_depth(Node *node, int depth) {
  if (!node) return;
  node->depth = depth;
  set_depth(node->left, depth + 1);
  set_depth(node->right, depth + 1);
}

GRAFTER_TRAVERSAL int count(Node *node) {
  if (!node) return 0;
  return node->size = 1 + count(node->left) + count(node->right);
}

static Node *build(int levels) {
  if (levels == 0) return NULL;
  Node *node = calloc(1, sizeof *node);
  if (!node) abort();
  node->left = build(levels - 1);
  node->right = build(levels - 1);
  return node;
}

int main(void) {
  Node *root = build(20);
  set_depth(root, 0);
  int size = count(root);

  Node *leaf = root;
  while (leaf->left) leaf = leaf->left;
  printf("%d nodes, the first leaf at depth %d\n", size, leaf->depth);
}
