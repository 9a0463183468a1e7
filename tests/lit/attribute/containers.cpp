// The standard containers that a unit uses, and what their methods may do.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir %s | %S/Inputs/describe | FileCheck %s

#include <grafter.h>
#include <map>
#include <memory>
#include <string>
#include <vector>

struct GRAFTER_TREE Node { int value; };
struct Noisy { Noisy(const Noisy &); };
template <class T> struct Arena : std::allocator<T> {
  template <class U> struct rebind { typedef Arena<U> other; };
};

// CHECK: container kind=vector size=24 flat plain
// CHECK-DAG: method name="size" symbol={{[^ ]+}} const simple{{$}}
// CHECK-DAG: method name="push_back" symbol={{[^ ]+}} simple{{$}}
// CHECK-DAG: method name="swap" symbol={{[^ ]+}} simple writes_arguments{{$}}
void numbers(std::vector<int> &a, std::vector<int> &b, const int &x) {
  if (a.size())
    a.push_back(x);
  a.swap(b);
}

// CHECK: container kind=vector size=24 flat holds_nodes plain
Node &nodes(std::vector<Node> &all) { return all[0]; }

// CHECK: container kind=vector size=24{{$}}
// CHECK: method name="push_back" symbol={{[^ ]+}}{{$}}
void noisy(std::vector<Noisy> &all, const Noisy &one) { all.push_back(one); }

// CHECK-NOT: Arena
int custom(std::vector<int, Arena<int>> &all) { return all[0]; }

// CHECK: container kind=string size={{24|32}} flat plain
// CHECK-DAG: method name="operator+=" symbol={{[^ ]+}} simple{{$}}
// CHECK-DAG: method name="substr" symbol={{[^ ]+}} const positional simple{{$}}
std::string text(std::string &s) { return (s += "x").substr(3); }

// CHECK: container kind=unique_ptr size=8 flat holds_nodes plain
// CHECK: method name="get" symbol={{[^ ]+}} const simple{{$}}
Node *owner(std::unique_ptr<Node> &node) { return node.get(); }

// CHECK: container kind=linked size={{[0-9]+}} flat plain
// CHECK: method name="operator[]" symbol={{[^ ]+}} simple{{$}}
double lookup(std::map<int, double> &table, const int &key) { return table[key]; }
