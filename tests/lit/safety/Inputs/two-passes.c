// Prints "a 120, b 240".

#include "binary.h"

GRAFTER_TRAVERSAL void first(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  first(n->left);
  first(n->right);
}

GRAFTER_TRAVERSAL void second(Node *n) {
  if (!n)
    return;
  n->b = 2 * n->a;
  second(n->left);
  second(n->right);
}

int main(void) {
  Node *root = fifteen();
  first(root);
  second(root);
  print(root);
}
