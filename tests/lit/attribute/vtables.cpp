// Vptrs and slots. Inputs/describe also compares each slot with the vtable that Clang emits.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir %s | %S/Inputs/describe | FileCheck %s
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -O0 %s | %S/Inputs/describe | FileCheck %s
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -fno-rtti %s | %S/Inputs/describe | FileCheck %s
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -fexperimental-relative-c++-abi-vtables %s | %S/Inputs/describe | FileCheck %s --check-prefix=RELATIVE
// RELATIVE: vptr offset=0 address_point=8
// RELATIVE-NEXT: slot opaque

#include <grafter.h>

struct Shape { virtual Shape *self() { return this; } virtual void draw() {} long color; };

// CHECK-LABEL: class name="Node"
// CHECK-SAME: vtable=_ZTV4Node
// CHECK-NEXT: vptr offset=0 address_point=16 classes=[_ZTS4Node]
// CHECK-NEXT: slot pure
// CHECK-NEXT: slot _ZN4NodeD2Ev 0
// CHECK-NEXT: slot _ZN4NodeD0Ev 0
struct GRAFTER_TREE Node { GRAFTER_TRAVERSAL virtual void size() = 0; virtual ~Node() {} };

// CHECK-LABEL: class name="Both"
// CHECK-NEXT: vptr offset=0 address_point=16 classes=[_ZTS4Both, _ZTS4Node]
// CHECK-NEXT: slot _ZN4Both4sizeEv 0
// CHECK-NEXT: slot _ZN4{{Node|Both}}D2Ev 0
// CHECK-NEXT: slot _ZN4BothD0Ev 0
// CHECK-NEXT: slot _ZN4Both4selfEv 0
// CHECK-NEXT: slot _ZN4Both4drawEv 0
// CHECK-NEXT: vptr offset=8 address_point=72 classes=[_ZTS5Shape]
// CHECK-NEXT: slot opaque
// CHECK-NEXT: slot _ZN4Both4drawEv -8
struct Both : Node, Shape {
  void size() override {}
  Both *self() override { return this; }
  void draw() override {}
};

// CHECK-LABEL: class name="Shared"
// CHECK: vptr offset=16 address_point={{[0-9]+}} classes=[_ZTS5Shape]
// CHECK-NEXT: slot _ZN5Shape4selfEv 0
// CHECK-NEXT: slot _ZN6Shared4drawEv -16
struct Shared : Node, virtual Shape {
  void size() override {}
  void draw() override {}
  long extra;
};

Node *make(bool both) { return both ? static_cast<Node *>(new Both) : new Shared; }
