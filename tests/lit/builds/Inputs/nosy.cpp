// A leaf whose second pass needs its parent's first to be finished, which a fused parent would not have done.
#include "tree.h"

namespace {
struct Nosy : Leaf {
  explicit Nosy(Pair *parent) : parent(parent) {}
  void descend(int from) override { depth = from + 100 * parent->size; }
  Pair *parent;
};
}  // namespace

Node *makeOtherLeaf(Pair *parent) { return new Nosy(parent); }
