// Where a traversal has its node, and how the IR says so.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror %s > %t.ll
// RUN: %S/Inputs/describe < %t.ll | FileCheck %s --match-full-lines
// RUN: FileCheck %s --check-prefix=IR < %t.ll

#include <grafter.h>

struct Context { int depth; };
struct GRAFTER_TREE Node {
  // CHECK: function name="Node::size" symbol=_ZN4Node4sizeEPS_ class=_ZTS4Node traversal=this
  GRAFTER_TRAVERSAL virtual void size(Node *other);
  // CHECK-NEXT: function name="Node::print" symbol=_ZNK4Node5printEv class=_ZTS4Node
  virtual void print() const;
  // CHECK-NEXT: function name="Node::walk" symbol=_ZN4Node4walkERS_ traversal=parameter
  GRAFTER_TRAVERSAL static void walk(Node &);
  // CHECK-NEXT: function name="Node::late" symbol=_ZN4Node4lateEv traversal=this
  void late();
  void helper();
};
GRAFTER_TRAVERSAL void Node::late() {}

// CHECK-NEXT: function name="Leaf::size" symbol=_ZN4Leaf4sizeEP4Node class=_ZTS4Leaf traversal=this
struct Leaf : Node { void size(Node *) override; };

// CHECK-NEXT: function name="Pass::visit" symbol=_ZN4Pass5visitER4Leaf class=_ZTS4Pass traversal=parameter
struct Pass { GRAFTER_TRAVERSAL virtual void visit(Leaf &); };

// CHECK-NEXT: function name="second" symbol=_Z6secondP7ContextP4NodeS2_ traversal=parameter
// IR: [[MARK:@[.a-z0-9]+]] = {{.*}} c"grafter.node\00"
// IR-LABEL: define {{.*}} @_Z6secondP7ContextP4NodeS2_(
// IR-SAME: ptr noundef %{{[^,]+}}, ptr noundef [[NODE:%[^,]+]], ptr
// IR: store ptr [[NODE]], ptr [[SLOT:%[^,]+]],
// IR-NEXT: call void @llvm.var.annotation{{.*}}(ptr [[SLOT]], ptr [[MARK]],
// IR-NOT: llvm.var.annotation
// IR: ret void
GRAFTER_TRAVERSAL void second(Context *, Node *node, Node *);
void second(Context *, Node *node, Node *) { node->helper(); }

// CHECK-NEXT: function name="generic" symbol=_Z7genericI4LeafEvRT_ traversal=parameter
template <class T> GRAFTER_TRAVERSAL void generic(T &) {}

// CHECK-NEXT: function name="{{.*}}operator()" symbol={{.*}} traversal=parameter
// IR-LABEL: define {{.*}} @_Z5callsR4NodeR4Leaf(
// IR: call void %{{.*}} [[BASE:#[0-9]+]]
// IR: call void %{{.*}} [[DERIVED:#[0-9]+]]
// IR: call void %{{.*}} [[INHERITED:#[0-9]+]]
void calls(Node &node, Leaf &leaf) {
  node.size(nullptr);
  leaf.size(nullptr);
  leaf.print();
  generic(leaf);
  int notNode = 0;
  generic(notNode);
  [](Node &) GRAFTER_TRAVERSAL {}(node);
}
// CHECK-NEXT: end
// IR-DAG: attributes [[BASE]] = { "llvm.assume"="grafter.method=_ZN4Node4sizeEPS_" }
// IR-DAG: attributes [[DERIVED]] = { "llvm.assume"="grafter.method=_ZN4Leaf4sizeEP4Node" }
// IR-DAG: attributes [[INHERITED]] = { "llvm.assume"="grafter.method=_ZNK4Node5printEv" }
