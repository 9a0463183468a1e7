// By the link, helpers have had the methods of containers inlined, but still touch the same storage.
// RUN: %grafter c++ -O2 -Werror -flto -c -DPASSES %s -o passes.o && %clangxx -O2 -flto -c %s -o helpers.o
// RUN: %grafter c++ -O2 -Werror -flto passes.o helpers.o -o fused && ./fused | FileCheck %s
// CHECK: 3 3 3 3 3
#include <vector>

using Row = std::vector<int>;
void raise_elsewhere(Row &row);

#ifdef PASSES
#include <cstdio>
#include <grafter.h>

void raise(Row &row) { row[0]++; }

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *next;
  int seen = 0;
  template <void helper(Row &)> GRAFTER_TRAVERSAL void write(Row &row) {
    helper(row);
    if (next)
      next->write<helper>(row);
  }
  GRAFTER_TRAVERSAL void read(Row &row) {
    seen = row[0];
    if (next)
      next->read(row);
  }
};

#define BOTH(name, helper, ...)                                                                                        \
  __attribute__((noinline)) int name(Node *root) {                                                                     \
    __VA_ARGS__;                                                                                                       \
    root->write<helper>(row), root->read(row);                                                                         \
    return root->seen;                                                                                                 \
  }
BOTH(local, raise, Row row(1))
BOTH(allocated, raise, Row &row = *new Row(1))
BOTH(local_elsewhere, raise_elsewhere, Row row(1))
BOTH(allocated_elsewhere, raise_elsewhere, Row &row = *new Row(1))
BOTH(nested_elsewhere, raise_elsewhere, std::vector<Row> rows(1, Row(1)); Row &row = rows[0])

int main() {
  Node last{nullptr}, middle{&last}, root{&middle};
  for (auto run : {local, allocated, local_elsewhere, allocated_elsewhere, nested_elsewhere})
    std::printf("%d ", run(&root));
}
#else
void raise_elsewhere(Row &row) { row[0]++; }
#endif
