// Pass 5: an operator whose operands are constants becomes a constant.
#pragma once

#include "nodes.h"

// The language's integers wrap around.
inline int apply(UnaryOperator op, int operand) {
  return op == UnaryOperator::Negate ? int(0u - unsigned(operand)) : !operand;
}

inline int apply(BinaryOperator op, int left, int right) {
  switch (op) {
  case BinaryOperator::Add: return int(unsigned(left) + unsigned(right));
  case BinaryOperator::Subtract: return int(unsigned(left) - unsigned(right));
  case BinaryOperator::Multiply: return int(unsigned(left) * unsigned(right));
  case BinaryOperator::Less: return left < right;
  case BinaryOperator::Equal: return left == right;
  }
  return 0;
}

inline bool isConstant(const Expression *expression) { return expression->kind == Kind::Constant; }

inline int valueOf(const Expression *constant) { return static_cast<const Constant *>(constant)->value; }

inline void fold(Expression *&expression) {
  expression->foldConstants();
  int value;
  if (expression->kind == Kind::Unary) {
    auto *unary = static_cast<Unary *>(expression);
    if (!isConstant(unary->operand)) return;
    value = apply(unary->op, valueOf(unary->operand));
  } else if (expression->kind == Kind::Binary) {
    auto *binary = static_cast<Binary *>(expression);
    if (!isConstant(binary->left) || !isConstant(binary->right)) return;
    value = apply(binary->op, valueOf(binary->left), valueOf(binary->right));
  } else {
    return;
  }
  delete expression;
  expression = new Constant(value);
}

inline void Program::foldConstants() { functions->foldConstants(); }

inline void FunctionListInner::foldConstants() {
  function->foldConstants();
  next->foldConstants();
}

inline void Function::foldConstants() { body->foldConstants(); }

inline void StatementListInner::foldConstants() {
  statement->foldConstants();
  next->foldConstants();
}

inline void Assignment::foldConstants() { fold(source); }

inline void If::foldConstants() {
  fold(condition);
  whenTrue->foldConstants();
  whenFalse->foldConstants();
}

inline void Unary::foldConstants() { fold(operand); }

inline void Binary::foldConstants() {
  fold(left);
  fold(right);
}
