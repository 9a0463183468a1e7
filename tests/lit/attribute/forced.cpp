// A unit that calls traversals emits the inline virtual methods, although their vtable is elsewhere.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -DCALLS %s > %t.ll
// RUN: %S/Inputs/describe < %t.ll | FileCheck %s
// RUN: not grep '^@_ZTV4Leaf = .* constant .*} {' %t.ll
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir %s | %S/Inputs/describe | FileCheck %s --check-prefix=IDLE --implicit-check-not=forced
// IDLE: function name="Leaf::size"

#include <grafter.h>

struct GRAFTER_TREE Node {
  GRAFTER_TRAVERSAL virtual void size() = 0;
  virtual void outOfLine();
  virtual ~Node() = default;
};

struct Leaf : Node {
  void size() override {}
  void outOfLine() override;
  __attribute__((used)) virtual void keptByUser() {}
};

// Instantiating this method would be an error.
template <class T> struct Box : Node {
  void size() override { T::missing(); }
};
static_assert(sizeof(Box<int>) > 0, "");

#ifdef CALLS
void run(Node *node) { node->size(); }
#endif

// CHECK: forced _ZN4Leaf4sizeEv
// CHECK-NEXT: forced _ZN4LeafD0Ev
// CHECK-NEXT: forced _ZN4NodeD0Ev
// CHECK-NEXT: forced _ZN4NodeD2Ev
// CHECK-NEXT: end
