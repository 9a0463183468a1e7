// The program that `grafter doctor` fuses: whole, or as three units with -DUNIT=1, 2 and 3.
#include <grafter.h>

#include <cstdio>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *left;
  GRAFTER_CHILD Node *right;
  int size;
  int depth;
};

GRAFTER_TRAVERSAL void measure(Node *node);
GRAFTER_TRAVERSAL void place(Node *node, int depth);

#if !defined(UNIT) || UNIT == 1
void measure(Node *node) {
  if (!node) return;
  measure(node->left);
  measure(node->right);
  node->size = 1 + (node->left ? node->left->size : 0) + (node->right ? node->right->size : 0);
}
#endif

#if !defined(UNIT) || UNIT == 2
void place(Node *node, int depth) {
  if (!node) return;
  node->depth = depth;
  place(node->left, depth + 1);
  place(node->right, depth + 1);
}
#endif

#if !defined(UNIT) || UNIT == 3
static Node *grow(int height) { return height ? new Node{grow(height - 1), grow(height - 1), 0, 0} : nullptr; }

int main() {
  Node *root = grow(4);
  measure(root);
  place(root, 0);
  std::printf("%d %d\n", root->size, root->left->right->depth);
}
#endif
