// Tree classes, the classes that have traversal methods, and all that derive from either are described.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror %s | %S/Inputs/describe | FileCheck %s --match-full-lines
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -flto %s | %S/Inputs/describe | FileCheck %s --check-prefix=FULL
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -flto=thin %s | %S/Inputs/describe | FileCheck %s --match-full-lines
// FULL: unit version=1 full_lto
// CHECK: unit version=1

#include <grafter.h>

struct Plain { int data; };

// CHECK-NEXT: class name="ui::Node" id=_ZTSN2ui4NodeE size=4 identifier=Node tree
namespace ui { struct GRAFTER_TREE Node { int width; }; }

// CHECK-NEXT: class name="Leaf" id=_ZTS4Leaf size=8 bases=[_ZTS5Plain, _ZTSN2ui4NodeE] final identifier=Leaf tree
struct Leaf final : Plain, ui::Node {};

// CHECK-NEXT: class name="{{.*}}Hidden" id=_ZTSN12_GLOBAL__N_16HiddenE size=4 {{.*}} identifier=Hidden internal tree
namespace { struct Hidden : ui::Node {}; }

// CHECK-NEXT: class name="Box<double>" id=_ZTS3BoxIdE size=8 identifier=Box tree
template <class T> struct GRAFTER_TREE Box { T value; };
Box<double> box;

// CHECK-NEXT: class name="Unnamed" id=_ZTS7Unnamed size=1 identifier=Unnamed tree
typedef struct GRAFTER_TREE { char c; } Unnamed;

// CHECK-NEXT: class name="Late" id=_ZTS4Late size=1 identifier=Late tree
struct GRAFTER_TREE Late;
struct Late {};

// CHECK-NEXT: class name="Pass" id=_ZTS4Pass size=1 identifier=Pass
// CHECK-NEXT: class name="Layout" id=_ZTS6Layout size=1 bases=[_ZTS4Pass] identifier=Layout
struct Pass { GRAFTER_TRAVERSAL void visit(ui::Node &); };
struct Layout : Pass {};

// CHECK-NEXT: class name="{{.*}}Local" id=_ZTSZ5localvE5Local size=4 {{.*}} identifier=Local internal tree
int local() {
  struct Local : ui::Node {};
  return Local().width;
}
// CHECK-NEXT: field {{.*}}
