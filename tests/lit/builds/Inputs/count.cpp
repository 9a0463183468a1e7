#include "tree.h"

void Leaf::count() {
  probe(0);
  size = 1;
}

void Pair::count() {
  probe(0);
  left->count();
  right->count();
  size = 1 + left->size + right->size;
}
