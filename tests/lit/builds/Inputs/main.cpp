#include <cstdio>

#include "tree.h"

static Node *lastLeaf;

static Node *grow(int height, Pair *parent) {
  if (height == 0) return lastLeaf = makeOtherLeaf ? makeOtherLeaf(parent) : new Leaf;
  Pair *pair = new Pair;
  pair->left = grow(height - 1, pair);
  pair->right = grow(height - 1, pair);
  return pair;
}

int main() {
  Node *root = grow(6, nullptr);
  root->count();
  root->descend(0);
  std::printf("size %d, depth %d, %s\n", root->size, lastLeaf->depth, passesTookTurns() ? "fused" : "unfused");
}
