// The checking mode follows links that a loop walks, whether or not it visits the nodes on the way.
//
// RUN: %grafter cc -O2 -I%S/../Inputs -mllvm -grafter-check-tree %s -o checked
// RUN: ./checked tree | FileCheck %s
// RUN: not --crash ./checked ring 2>&1 | FileCheck %s --check-prefix=RING
// RUN: not --crash ./checked spine 2>&1 | FileCheck %s --check-prefix=SPINE
// CHECK: a 120, b 4,
// RING: a cycle: Node::right of node
// SPINE: a shared child: Node::left of node {{.*}} and Node::right of node

#include "binary.h"

// The left link is the first child, and the right link is the next sibling.
GRAFTER_TRAVERSAL void copy(Node *n) {
  n->a = n->value;
  for (Node *child = n->left; child; child = child->right)
    copy(child);
}

GRAFTER_TRAVERSAL void mark(Node *n) {
  for (; n; n = n->right) {
    n->b = n->left && n->left->left && !n->left->left->left;
    n->b += n->value == 1 ? 2 : 0;
    mark(n->left);
  }
}

int main(int argc, char **argv) {
  Node *root = fifteen(), top = {.left = root};
  if (argv[argc - 1][0] == 'r')
    root->right->right->right->right = root->right;
  if (argv[argc - 1][0] == 's')
    root->right->right = root->left->left;
  else
    copy(&top);
  mark(root);
  print(root);
}
