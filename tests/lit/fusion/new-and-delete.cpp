// The first pass deletes each negation and puts a new product in its place. The second must visit the new nodes.
// The first visits 13 nodes, and the second those and the 6 factors.
//
// RUN: %S/../Inputs/compare %grafter --visits %s | FileCheck %s
// CHECK: remark: fused Expr::desugar and Expr::evaluate
// CHECK: value 97, live 19
// CHECK: visits: 19 of 32

#include <grafter.h>
#include <stdio.h>

int live;
GRAFTER_UNORDERED void note(int change) { live += change; }

struct GRAFTER_TREE Expr {
  enum Kind { literal, negation, product, sum } kind;
  long value;
  explicit Expr(Kind kind, long value = 0) : kind(kind), value(value) { note(1); }
  virtual ~Expr() { note(-1); }
  GRAFTER_TRAVERSAL virtual void desugar() {}
  GRAFTER_TRAVERSAL virtual void evaluate() {}
};

struct Negation : Expr {
  long operand;
  explicit Negation(long operand) : Expr(negation), operand(operand) {}
};

struct Product : Expr {
  GRAFTER_CHILD Expr *left, *right;
  Product(Expr *left, Expr *right) : Expr(product), left(left), right(right) {}
  void evaluate() override {
    left->evaluate();
    right->evaluate();
    value = left->value * right->value;
  }
};

struct Sum : Expr {
  GRAFTER_CHILD Expr *term, *rest;
  Sum(Expr *term, Expr *rest) : Expr(sum), term(term), rest(rest) {}
  void desugar() override {
    if (term->kind == negation) {
      long operand = static_cast<Negation *>(term)->operand;
      delete term;
      term = new Product(new Expr(literal, -1), new Expr(literal, operand));
    }
    term->desugar();
    rest->desugar();
  }
  void evaluate() override {
    term->evaluate();
    rest->evaluate();
    value = term->value + rest->value;
  }
};

int main() {
  Expr *root = new Expr(Expr::literal, 100);
  for (long i = 1; i <= 6; ++i)
    root = new Sum(i % 2 ? new Expr(Expr::literal, i) : new Negation(i), root);
  root->desugar();
  root->evaluate();
  printf("value %ld, live %d\n", root->value, live);
}
