// Each type that a child field may have.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror %s | %S/Inputs/describe | FileCheck %s
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror -std=c++11 %s | %S/Inputs/describe | FileCheck %s
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror -std=c++23 %s | %S/Inputs/describe | FileCheck %s

#include <array>
#include <grafter.h>
#include <memory>
#include <vector>

struct GRAFTER_TREE Leaf { long a, b, c; };
struct Elsewhere;
struct Pool { void *arena; void operator()(Leaf *) const; };

struct GRAFTER_TREE Node {
  // CHECK: "Node::raw" {{.*}} child={class=_ZTS4Node pointer=0 storage=inline stride=8}
  GRAFTER_CHILD const Node *raw;
  // CHECK: "Node::unique" {{.*}} child={class=_ZTS4Node owning pointer=0 storage=inline stride=8}
  GRAFTER_CHILD std::unique_ptr<Node> unique;
  // CHECK: "Node::pooled" {{.*}} child={class=_ZTS4Leaf owning pointer={{0|8}} storage=inline stride=16}
  GRAFTER_CHILD std::unique_ptr<Leaf, Pool> pooled;
  // CHECK: "Node::shared" {{.*}} child={class=_ZTS4Node owning pointer=0 storage=inline stride=16}
  GRAFTER_CHILD std::shared_ptr<Node> shared;
  // CHECK: "Node::grid" {{.*}} size=32 aggregate child={class=_ZTS4Node pointer=0 storage=inline stride=8}
  GRAFTER_CHILD Node *grid[2][2];
  // CHECK: "Node::octants" {{.*}} size=64 aggregate child={class=_ZTS4Node owning pointer=0 storage=inline stride=8}
  GRAFTER_CHILD std::array<std::unique_ptr<Node>, 8> octants;
  // CHECK: "Node::leaves" {{.*}} size=48 aggregate child={class=_ZTS4Leaf owning storage=inline stride=24}
  GRAFTER_CHILD Leaf leaves[2];
  // CHECK: "Node::counted" {{.*}} child={class=_ZTS4Node pointer=0 storage=buffer stride=8}
  GRAFTER_CHILD Node **counted;
  // CHECK: "Node::pointers" {{.*}} child={class=_ZTS4Node pointer=0 storage=buffer stride=8}
  GRAFTER_CHILD std::vector<Node *> pointers;
  // CHECK: "Node::uniques" {{.*}} child={class=_ZTS4Node owning pointer=0 storage=buffer stride=8}
  GRAFTER_CHILD std::vector<std::unique_ptr<Node>> uniques;
  // CHECK: "Node::shareds" {{.*}} child={class=_ZTS4Leaf owning pointer=0 storage=buffer stride=16}
  GRAFTER_CHILD std::vector<std::shared_ptr<Leaf>> shareds;
  // CHECK: "Node::values" {{.*}} child={class=_ZTS4Leaf owning storage=buffer stride=24}
  GRAFTER_CHILD std::vector<Leaf> values;
  // CHECK: "Node::block" {{.*}} child={class=_ZTS4Leaf owning storage=buffer stride=24}
  GRAFTER_CHILD std::unique_ptr<Leaf[]> block;
  // CHECK: "Node::incomplete" {{.*}} child={pointer=0 storage=inline stride=8}
  GRAFTER_CHILD Elsewhere *incomplete;
};
