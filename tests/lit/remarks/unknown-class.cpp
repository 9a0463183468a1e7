// The visitors come from elsewhere, so their classes are not known.
//
// RUN: %S/../Inputs/compare %grafter %s \
// RUN:   | FileCheck %s --check-prefixes=APART,CHECK --implicit-check-not='remark: fused'
// RUN: %S/../Inputs/compare %grafter %s -DCURE \
// RUN:   | FileCheck %s --check-prefixes=CURED,CHECK --implicit-check-not='not fused'
// APART: remark: not fused: Visitor::visit and Visitor::visit: the class of the object on which 'Visitor::visit' is called is not known (@first and @second)
// APART-SAME: [unknown-class]
// CURED: remark: fused Copy::visit and Double::visit in main
// CHECK: a 120, b 240,

#include "binary.h"

struct Visitor {
  GRAFTER_TRAVERSAL virtual void visit(Node *n) = 0;
};

struct Copy : Visitor {
  void visit(Node *n) override {
    if (!n)
      return;
    n->a = n->value;
    visit(n->left);
    visit(n->right);
  }
};

struct Double : Visitor {
  void visit(Node *n) override {
    if (!n)
      return;
    n->b = 2 * n->a;
    visit(n->left);
    visit(n->right);
  }
};

Visitor *visitors[] = {new Copy, new Double};

int main() {
  Node *root = fifteen();
#ifdef CURE
  Copy copy;
  Double twice;
  Visitor *first = &copy, *second = &twice;
#else
  Visitor *first = visitors[0], *second = visitors[1];
#endif
  first->visit(root);  // @first
  second->visit(root); // @second
  print(root);
}
