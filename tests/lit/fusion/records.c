// A struct copy has no type, so it seems to alias everything. But the settings cannot lie in a smaller field.
//
// RUN: %S/../Inputs/compare %grafter --visits %s -DFIELD=Pair | FileCheck %s --check-prefix=SMALLER
// SMALLER: sum 21
// SMALLER: visits: 7 of 14
//
// A field that can hold them does here, and without strict aliasing any field may.
// RUN: %S/../Inputs/compare %grafter %s -DFIELD=Settings -DINSIDE | FileCheck %s --check-prefix=ALIAS
// RUN: %S/../Inputs/compare %grafter %s -DFIELD=Pair -fno-strict-aliasing | FileCheck %s --check-prefix=ALIAS
// ALIAS: [may-alias]
// ALIAS: sum 21

#include <grafter.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct {
  long x, y;
} Pair;

typedef struct {
  long scale;
  Pair offset;
} Settings;

typedef struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *left;
  GRAFTER_CHILD struct Node *right;
  long value;
  FIELD cleared;
} Node;

static long add(Pair pair) { return pair.x + pair.y; }

GRAFTER_TRAVERSAL void apply(Node *n, const Settings *settings) {
  if (!n)
    return;
  n->value = settings->scale * add(settings->offset);
  apply(n->left, settings);
  apply(n->right, settings);
}

GRAFTER_TRAVERSAL void clear(Node *n) {
  if (!n)
    return;
  clear(n->left);
  clear(n->right);
  n->cleared = (FIELD){0};
}

__attribute__((noinline)) void run(Node *root, const Settings *settings) {
  apply(root, settings);
  clear(root);
}

static Node *build(int levels) {
  Node *n = levels ? calloc(1, sizeof *n) : NULL;
  if (n)
    n->left = build(levels - 1), n->right = build(levels - 1);
  return n;
}

static long sum(const Node *n) { return n ? n->value + sum(n->left) + sum(n->right) : 0; }

int main(void) {
  Node *root = build(3);
#ifdef INSIDE
  Settings *settings = &root->left->left->cleared;
#else
  Settings *settings = malloc(sizeof *settings);
#endif
  *settings = (Settings){1, {1, 2}};
  run(root, settings);
  printf("sum %ld\n", sum(root));
}
