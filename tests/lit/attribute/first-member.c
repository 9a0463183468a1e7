// In C, a struct whose first member is a tree struct derives from it.
// RUN: %clang -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror -std=c11 %s | %S/Inputs/describe | FileCheck %s --match-full-lines

#include <grafter.h>

// CHECK: class name="Node" id=_ZTS4Node size=16 identifier=Node tree
struct GRAFTER_TREE Node { int kind; GRAFTER_CHILD struct Node *next; };

// CHECK-NEXT: class name="Pair" id=_ZTS4Pair size=32 bases=[_ZTS4Node] identifier=Pair tree
typedef struct { struct Node base; GRAFTER_CHILD struct Node *left; int sum; } Pair;

// CHECK-NEXT: class name="List" id=_ZTS4List size=32 bases=[_ZTS4Pair] identifier=List tree
struct List { Pair pair; GRAFTER_CHILD struct Node *items[]; };

struct Second { int first; struct Node node; };
struct Holder { GRAFTER_CHILD struct Node root; };

// CHECK-NEXT: field name="Node::kind" {{.*}}
// CHECK-NEXT: field name="Node::next" {{.*}}
// CHECK-NEXT: field name="Pair::left" id=_ZTS4Pair.1 offset=16 size=8 child={{.*}} class=_ZTS4Pair
// CHECK-NEXT: field name="Pair::sum" id=_ZTS4Pair.2 offset=24 size=4 class=_ZTS4Pair
// CHECK-NEXT: field name="List::items" id=_ZTS4List.1 offset=32 aggregate child={{.*}} class=_ZTS4List
// CHECK-NEXT: field name="Holder::root" {{.*}} child={class=_ZTS4Node owning storage=inline stride=16}

// CHECK-NEXT: function name="add" symbol=add traversal=parameter
GRAFTER_TRAVERSAL void add(Pair *pair) { pair->sum += pair->base.kind; }
