// An annotation that is in a proper place, but makes no sense there, is diagnosed at its line.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include -fsyntax-only -Xclang -verify %s
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Xclang -verify %s

#include <grafter.h>
#include <list>
#include <vector>

struct Data { int value; };
struct Header { int kind; };
struct Interface { virtual ~Interface(); };
struct Node;
struct Branches { GRAFTER_CHILD Node *left; };

struct GRAFTER_TREE Node : Header {
  GRAFTER_CHILD int number; // expected-error {{a child field cannot have type 'int'}}
  GRAFTER_CHILD float *numbers; // expected-error {{a child field cannot have type 'float *'}}
  GRAFTER_CHILD Node &reference; // expected-error {{a child field cannot have type 'Node &'}}
  GRAFTER_CHILD std::list<Node *> list; // expected-error {{a child field cannot have type}}
  GRAFTER_CHILD Data value; // expected-error {{holds 'Data' by value, which is not a tree class}}
  GRAFTER_CHILD Data *data; // expected-warning {{points to 'Data', which is not a tree class}}
  GRAFTER_CHILD Header *base;
  GRAFTER_CHILD Interface *interface;
  GRAFTER_CHILD Branches *branches;
  GRAFTER_CHILD void *untyped;

  GRAFTER_OWNED int count; // expected-error {{an owned field must be a pointer to data, not 'int'}}
  GRAFTER_OWNED void (*callback)(); // expected-error {{an owned field must be a pointer to data}}
  GRAFTER_OWNED std::vector<int> items; // expected-warning {{has no effect on a field of type}}
  GRAFTER_OWNED GRAFTER_CHILD Node *both; // expected-error {{cannot be both a child and owned}}
};

template <class T> struct GRAFTER_TREE Box {
  GRAFTER_CHILD T content; // expected-error {{a child field cannot have type 'int'}}
};
Box<Node *> good;
Box<int> bad;

GRAFTER_TRAVERSAL void noNode(Data *); // expected-warning {{traversal 'noNode' has no node}}
struct Forgot { GRAFTER_TRAVERSAL void walk(); }; // expected-warning {{not a method of a GRAFTER_TREE class}}
