// A stub finds the fused function for each class, whether it has two classes to tell apart or forty.
// The chain has five links of each class, and link class k adds k to a and 2a to b.
//
// RUN: %S/../Inputs/compare %grafter --visits %s -DCLASSES=1 | FileCheck %s --check-prefix=FEW
// FEW: a 5, b 30
// FEW: visits: 6 of 12
// RUN: %S/../Inputs/compare %grafter --visits %s -DCLASSES=40 | FileCheck %s --check-prefix=MANY
// MANY: a 4100, b 877400
// MANY: visits: 201 of 402

#include <grafter.h>
#include <stdio.h>

struct GRAFTER_TREE Node {
  long a = 0, b = 0;
  GRAFTER_TRAVERSAL virtual void first() {}
  GRAFTER_TRAVERSAL virtual void second() {}
};

template <int K> struct Link : Node {
  GRAFTER_CHILD Node *next;
  explicit Link(Node *next) : next(next) {}
  void first() override {
    next->first();
    a = next->a + K;
  }
  void second() override {
    next->second();
    b = next->b + 2 * a;
  }
};

template <int K> Node *extend(Node *chain) { return extend<K - 1>(new Link<K>(chain)); }
template <> Node *extend<0>(Node *chain) { return chain; }

int main() {
  Node *root = new Node;
  for (int i = 0; i < 5; ++i)
    root = extend<CLASSES>(root);
  root->first();
  root->second();
  printf("a %ld, b %ld\n", root->a, root->b);
}
