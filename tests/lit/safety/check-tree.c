// The checking mode names the links to a shared child or of a cycle, and lets a tree be.
//
// RUN: for level in -O0 -O2; do \
// RUN:   %grafter cc $level -I%S/../Inputs -mllvm -grafter-check-tree -fverify-intermediate-code %s -o checked; \
// RUN:   ./checked tree | FileCheck %s --check-prefix=TREE; \
// RUN:   ./checked rotated | FileCheck %s --check-prefix=TREE; \
// RUN:   ./checked forest | FileCheck %s --check-prefix=TREE; \
// RUN:   for shape in SHARED TWINS CYCLE SELF LATE; do \
// RUN:     not --crash ./checked ${shape,,} 2>&1 | FileCheck %s --check-prefix=$shape; \
// RUN:   done; \
// RUN: done
// TREE: a 120, b 15,
// SHARED: grafter: not a tree: a shared child: Node::right of node {{.*}} and Node::left of node {{.*}} both lead to node
// SHARED-SAME: in a traversal called from main
// TWINS: a shared child: Node::left of node [[PARENT:0x[0-9a-f]+]] and Node::right of node [[PARENT]] both lead
// CYCLE: root [[ROOT:0x[0-9a-f]+]]
// CYCLE: grafter: not a tree: a cycle: Node::left of node {{.*}} leads back to node [[ROOT]]
// SELF: a cycle: Node::right of node [[NODE:0x[0-9a-f]+]] leads back to node [[NODE]]
// LATE: copied
// LATE: a shared child:

#include "binary.h"

#include <string.h>

GRAFTER_TRAVERSAL void copy(Node *n) {
  if (!n)
    return;
  n->a = n->value;
  copy(n->left);
  copy(n->right);
}

GRAFTER_TRAVERSAL void mark(Node *n) {
  n->b = 1;
  if (n->left)
    mark(n->left);
  if (n->right)
    mark(n->right);
}

// It meets nodes again by links that it has made itself, which breaks no promise.
GRAFTER_TRAVERSAL void rotate(Node *n) {
  if (!n || !n->left)
    return;
  rotate(n->left);
  Node *moved = n->left;
  n->left = n->right;
  n->right = moved;
  rotate(n->right);
}

int main(int argc, char **argv) {
  const char *shape = argv[argc - 1];
  Node *root = fifteen();
  fprintf(stderr, "root %p\n", (void *)root);
  if (!strcmp(shape, "shared"))
    root->right->left = root->left->right;
  if (!strcmp(shape, "twins"))
    root->left->right = root->left->left;
  if (!strcmp(shape, "cycle"))
    root->right->right->right->left = root;
  if (!strcmp(shape, "self"))
    root->left->right = root->left;
  if (!strcmp(shape, "rotated"))
    rotate(root);
  // The promise is about one call at a time, so two roots may have a subtree in common.
  if (!strcmp(shape, "forest"))
    copy(&(Node){.left = root->right, .right = root->left});
  copy(root);
  fputs("copied\n", stderr);
  if (!strcmp(shape, "late"))
    root->right = root->left;
  mark(root);
  print(root);
}
