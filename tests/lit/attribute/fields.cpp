// Which fields are described, and that their accesses are marked.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror -std=c++20 %s > %t.ll
// RUN: %S/Inputs/describe < %t.ll | FileCheck %s --match-full-lines
// RUN: FileCheck %s --check-prefix=IR < %t.ll

#include <grafter.h>

struct Point { int x, y; };
struct Empty {};
struct GRAFTER_TREE Inner {};

struct GRAFTER_TREE Node {
  // CHECK: field name="Node::width" id=_ZTS4Node.0 offset=0 size=4 class=_ZTS4Node
  int width;
  unsigned flag : 1;
  // CHECK-NEXT: field name="Node::origin" id=_ZTS4Node.2 offset=8 size=8 aggregate class=_ZTS4Node
  Point origin;
  // CHECK-NEXT: field name="Node::pixels" id=_ZTS4Node.3 offset=16 size=8 class=_ZTS4Node owned
  GRAFTER_OWNED float *pixels;
  int &reference;
  Inner inner;
  [[no_unique_address]] Empty empty;
  static int count;
  // CHECK-NEXT: field name="Node::(anonymous)" id=_ZTS4Node.7 offset=40 size=8 aggregate class=_ZTS4Node
  union { int number; GRAFTER_CHILD Node *operand; };
  // CHECK-NEXT: field name="Node::text" id=_ZTS4Node.8 offset=48 aggregate class=_ZTS4Node
  char text[1];
};
// CHECK-NEXT: field name="Node::{{.*}}::operand" id={{.*}} offset=0 size=8 child={{{.*}}}

// CHECK-NEXT: field name="Edge::target" id=_ZTS4Edge.1 offset=8 size=8 child={{{.*}}}
struct Edge { int weight; GRAFTER_CHILD Node *target; };

// CHECK-NEXT: field name="Either::next" id=_ZTS6Either.1 offset=0 size=8 child={{{.*}}} class=_ZTS6Either
union GRAFTER_TREE Either { long number; GRAFTER_CHILD Either *next; };
// CHECK-NEXT: end

// IR: [[WIDTH:@[.a-z0-9]+]] = {{.*}} c"grafter.field=_ZTS4Node.0\00"
// IR-LABEL: define {{.*}} @_Z5widthR4Node(
// IR: call ptr @llvm.ptr.annotation{{.*}}, ptr [[WIDTH]],
int width(Node &node) { return node.width; }

// IR-LABEL: define {{.*}} @_Z8unmarkedR4NodeR4Edge(
// IR-NOT: annotation
// IR: ret i32
int unmarked(Node &node, Edge &edge) { return node.flag + node.reference + edge.weight; }
