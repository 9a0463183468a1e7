// The 20 classes of a small imperative language's syntax tree.
#pragma once

#include <cstdint>
#include <grafter.h>

#include "../common/random.h"

// A function has up to 64 variables, so a set of them is one word.
using Variable = uint8_t;
using VariableSet = uint64_t;

constexpr VariableSet only(Variable variable) { return VariableSet{1} << variable; }

enum class Kind : uint8_t { Other, Assignment, If, Increment, Decrement, Constant, Reference, Unary, Binary };
enum class UnaryOperator : uint8_t { Negate, Not };
enum class BinaryOperator : uint8_t { Add, Subtract, Multiply, Less, Equal };

struct GRAFTER_TREE Node {
  Kind kind;

  explicit Node(Kind kind = Kind::Other) : kind(kind) {}
  virtual ~Node() = default;
  GRAFTER_TRAVERSAL virtual void desugarIncrements() {}
  GRAFTER_TRAVERSAL virtual void desugarDecrements() {}
  GRAFTER_TRAVERSAL virtual void propagateConstants() {}
  GRAFTER_TRAVERSAL virtual void replaceReferences(Variable, int /*value*/) {}
  GRAFTER_TRAVERSAL virtual void foldConstants() {}
  GRAFTER_TRAVERSAL virtual void removeUnusedBranches() {}
  virtual uint64_t checksum(uint64_t sum) const { return mix(sum, uint8_t(kind)); }
};

struct Expression : Node {
  using Node::Node;
};

struct Constant final : Expression {
  int value;

  explicit Constant(int value) : Expression(Kind::Constant), value(value) {}
  uint64_t checksum(uint64_t sum) const override { return mix(Node::checksum(sum), value); }
};

struct Reference final : Expression {
  Variable variable;

  explicit Reference(Variable variable) : Expression(Kind::Reference), variable(variable) {}
  uint64_t checksum(uint64_t sum) const override { return mix(Node::checksum(sum), variable); }
};

struct Unary final : Expression {
  UnaryOperator op;
  GRAFTER_CHILD Expression *operand = nullptr;

  explicit Unary(UnaryOperator op) : Expression(Kind::Unary), op(op) {}
  ~Unary() override { delete operand; }
  void replaceReferences(Variable variable, int value) override;
  void foldConstants() override;
  uint64_t checksum(uint64_t sum) const override { return operand->checksum(mix(Node::checksum(sum), uint8_t(op))); }
};

struct Binary final : Expression {
  BinaryOperator op;
  GRAFTER_CHILD Expression *left;
  GRAFTER_CHILD Expression *right;

  explicit Binary(BinaryOperator op, Expression *left = nullptr, Expression *right = nullptr)
      : Expression(Kind::Binary), op(op), left(left), right(right) {}
  ~Binary() override { delete left, delete right; }
  void replaceReferences(Variable variable, int value) override;
  void foldConstants() override;
  uint64_t checksum(uint64_t sum) const override {
    return right->checksum(left->checksum(mix(Node::checksum(sum), uint8_t(op))));
  }
};

struct Statement : Node {
  // The variables that it may change, as the parser saw them.
  VariableSet assigned;

  Statement(Kind kind, VariableSet assigned) : Node(kind), assigned(assigned) {}
  uint64_t checksum(uint64_t sum) const override { return mix(Node::checksum(sum), assigned); }
};

struct StatementList : Node {};
struct StatementListEnd final : StatementList {};

struct StatementListInner final : StatementList {
  GRAFTER_CHILD Statement *statement = nullptr;
  GRAFTER_CHILD StatementList *next = nullptr;

  ~StatementListInner() override { delete statement, delete next; }
  void desugarIncrements() override;
  void desugarDecrements() override;
  void propagateConstants() override;
  void replaceReferences(Variable variable, int value) override;
  void foldConstants() override;
  void removeUnusedBranches() override;
  uint64_t checksum(uint64_t sum) const override { return next->checksum(statement->checksum(sum)); }
};

struct Assignment final : Statement {
  Variable target;
  GRAFTER_CHILD Expression *source;

  explicit Assignment(Variable target, Expression *source = nullptr)
      : Statement(Kind::Assignment, only(target)), target(target), source(source) {}
  ~Assignment() override { delete source; }
  void replaceReferences(Variable variable, int value) override;
  void foldConstants() override;
  uint64_t checksum(uint64_t sum) const override { return source->checksum(mix(Statement::checksum(sum), target)); }
};

struct Increment final : Statement {
  Variable target;

  explicit Increment(Variable target) : Statement(Kind::Increment, only(target)), target(target) {}
};

struct Decrement final : Statement {
  Variable target;

  explicit Decrement(Variable target) : Statement(Kind::Decrement, only(target)), target(target) {}
};

struct EmptyStatement final : Statement {
  EmptyStatement() : Statement(Kind::Other, 0) {}
};

struct If final : Statement {
  GRAFTER_CHILD Expression *condition = nullptr;
  GRAFTER_CHILD StatementList *whenTrue = nullptr;
  GRAFTER_CHILD StatementList *whenFalse = nullptr;

  If() : Statement(Kind::If, 0) {}
  ~If() override { delete condition, delete whenTrue, delete whenFalse; }
  void desugarIncrements() override;
  void desugarDecrements() override;
  void propagateConstants() override;
  void replaceReferences(Variable variable, int value) override;
  void foldConstants() override;
  void removeUnusedBranches() override;
  uint64_t checksum(uint64_t sum) const override {
    return whenFalse->checksum(whenTrue->checksum(condition->checksum(Statement::checksum(sum))));
  }
};

struct Function final : Node {
  GRAFTER_CHILD StatementList *body = nullptr;

  ~Function() override { delete body; }
  void desugarIncrements() override;
  void desugarDecrements() override;
  void propagateConstants() override;
  void foldConstants() override;
  void removeUnusedBranches() override;
  uint64_t checksum(uint64_t sum) const override { return body->checksum(sum); }
};

struct FunctionList : Node {};
struct FunctionListEnd final : FunctionList {};

struct FunctionListInner final : FunctionList {
  GRAFTER_CHILD Function *function = nullptr;
  GRAFTER_CHILD FunctionList *next = nullptr;

  ~FunctionListInner() override { delete function, delete next; }
  void desugarIncrements() override;
  void desugarDecrements() override;
  void propagateConstants() override;
  void foldConstants() override;
  void removeUnusedBranches() override;
  uint64_t checksum(uint64_t sum) const override { return next->checksum(function->checksum(sum)); }
};

struct Program final : Node {
  GRAFTER_CHILD FunctionList *functions = nullptr;

  ~Program() override { delete functions; }
  void desugarIncrements() override;
  void desugarDecrements() override;
  void propagateConstants() override;
  void foldConstants() override;
  void removeUnusedBranches() override;
  uint64_t checksum(uint64_t sum) const override { return functions->checksum(sum); }
};
