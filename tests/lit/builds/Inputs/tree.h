// A tree with two passes, in four units. The program prints its results, and whether the passes took turns.
#ifndef TREE_H
#define TREE_H

#include <grafter.h>

#define EXPORT __attribute__((visibility("default")))

GRAFTER_UNORDERED EXPORT void probe(int pass) noexcept;
EXPORT bool passesTookTurns();

struct GRAFTER_TREE EXPORT Node {
  virtual ~Node() = default;
  GRAFTER_TRAVERSAL virtual void count() = 0;
  GRAFTER_TRAVERSAL virtual void descend(int depth) = 0;
  int size = 0;
  int depth = 0;
};

struct EXPORT Leaf : Node {
  void count() override;
  void descend(int depth) override;
};

struct EXPORT Pair : Node {
  void count() override;
  void descend(int depth) override;
  GRAFTER_CHILD Node *left = nullptr;
  GRAFTER_CHILD Node *right = nullptr;
};

// Another unit may define this, to supply leaves of a class of its own.
EXPORT __attribute__((weak)) Node *makeOtherLeaf(Pair *parent);

#endif
