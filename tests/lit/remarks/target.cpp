// A Mach-O program has no notes in which to look for overrides from other units.
//
// RUN: compile() { %grafter c++ --target=arm64-apple-macos -O2 -Rpass=grafter -Rpass-missed=grafter -S -emit-llvm %s "$@"; }
// RUN: compile 2>&1 | FileCheck %s --check-prefix=APART --implicit-check-not=remark:
// RUN: compile -DCURE 2>&1 | FileCheck %s --check-prefix=CURED --implicit-check-not=remark:
// APART: remark: not fused: on 'arm64-apple-macos{{.*}}' the program cannot be searched for unseen subclasses;
// APART-SAME: put the tree classes in an unnamed namespace [target]
// CURED: remark: fused {{.*}}Node::first and {{.*}}Node::second in run

#include <grafter.h>

#ifdef CURE
namespace {
#endif

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *next;
  int a = 0, b = 0;
  explicit Node(Node *next) : next(next) {}
  GRAFTER_TRAVERSAL virtual void first() {
    if (next)
      next->first();
    a = next ? next->a + 1 : 1;
  }
  GRAFTER_TRAVERSAL virtual void second() {
    if (next)
      next->second();
    b = 2 * a;
  }
};

#ifdef CURE
}
#endif

int run(int length) {
  Node *root = new Node(nullptr);
  while (--length)
    root = new Node(root);
  root->first();
  root->second();
  return root->b;
}
