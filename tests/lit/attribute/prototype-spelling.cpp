// The research prototype's spelling needs no header, and leaves no annotation of its own in the IR.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror %s > %t.ll
// RUN: %S/Inputs/describe < %t.ll | FileCheck %s
// RUN: not grep 'tf_[tcfs]' %t.ll
// RUN: grep -q 'c"not ours' %t.ll

#define SAY(text) __attribute__((annotate(text)))
#define ACCESS(entries) __attribute__((annotate("tf_strict_access" #entries)))

// CHECK: class name="Node" {{.*}} tree
// CHECK: class name="Box<int>" {{.*}} tree
// CHECK: field name="Node::next" {{.*}} child={class=_ZTS4Node pointer=0 storage=inline stride=8}
// CHECK: field name="Box<int>::inner" {{.*}} child={class=_ZTS3BoxIiE pointer=0 storage=inline stride=8}
class SAY("tf_tree") Node {
public:
  SAY("tf_child") SAY("not ours") Node *next;
  // CHECK: function name="Node::walk" {{.*}} traversal=this
  SAY("tf_fuse") virtual void walk() { next->walk(); }
  // CHECK: function name="Node::append" {{.*}} effects={prototype writes_receiver}
  ACCESS("(1,'w','local')") virtual void append();
  // CHECK: function name="Node::flush" {{.*}} effects={prototype reads=["#3"] reads_receiver writes=["#2"]}
  ACCESS("(1,'r','local') | (2,'w','global')|(3, 'r', 'global')") void flush();
};

// CHECK: function name="Leaf::append" {{.*}} effects={prototype writes_receiver}
struct Leaf : Node { void append() override; };

// CHECK: function name="square" {{.*}} effects={prototype}
ACCESS("(0,'r','global')") int square(int x) { return x * x; }

// CHECK: function name="Box<int>::walk" {{.*}} traversal=this
template <class T> struct SAY("tf_tree") Box {
  SAY("tf_child") Box *inner;
  SAY("tf_fuse") void walk() { if (inner) inner->walk(); }
};

void run(Node *node, Box<int> *box) {
  node->next->walk();
  box->walk();
}
