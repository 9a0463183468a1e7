#include "tree.h"

void Leaf::descend(int from) {
  probe(1);
  depth = from;
}

void Pair::descend(int from) {
  probe(1);
  depth = from;
  left->descend(from + 1);
  right->descend(from + 1);
}
