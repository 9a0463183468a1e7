// A node that has deleted itself is not read again, not even for a prefetch.
// RUN: %grafter c++ -O2 -Werror -Wl,--wrap=_Znwm,--wrap=_ZdlPv %s -o fused && ./fused | FileCheck %s
// CHECK: 15 nodes
#include <cstdio>
#include <grafter.h>
#include <sys/mman.h>

static int nodes;

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *left, *right;
  int weight = 1;
  explicit Node(int depth)
      : left(depth ? new Node(depth - 1) : nullptr), right(depth ? new Node(depth - 1) : nullptr) {}
  GRAFTER_TRAVERSAL virtual void count() {
    nodes += weight;
    if (left)
      left->count(), right->count();
  }
  GRAFTER_TRAVERSAL virtual void reset() {
    weight = 1;
    if (left)
      left->reset(), right->reset();
  }
  GRAFTER_TRAVERSAL virtual void destroy() {
    Node *first = left, *second = right;
    ::operator delete(this);
    if (first)
      first->destroy(), second->destroy();
  }
};

// Freed memory faults when it is touched.
extern "C" void *__wrap__Znwm(size_t size) {
  return mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}
extern "C" void __wrap__ZdlPv(void *block) { munmap(block, 1); }

int main() {
  Node *root = new Node(3);
  root->reset(), root->count(), root->destroy();
  std::printf("%d nodes\n", nodes);
}
