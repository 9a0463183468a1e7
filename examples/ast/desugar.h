// Passes 1 and 2: `x++` becomes `x = x + 1`, and `x--` becomes `x = x - 1`.
#pragma once

#include "nodes.h"

inline Statement *stepByOne(Variable target, BinaryOperator op) {
  return new Assignment(target, new Binary(op, new Reference(target), new Constant(1)));
}

inline void Program::desugarIncrements() { functions->desugarIncrements(); }

inline void FunctionListInner::desugarIncrements() {
  function->desugarIncrements();
  next->desugarIncrements();
}

inline void Function::desugarIncrements() { body->desugarIncrements(); }

inline void StatementListInner::desugarIncrements() {
  if (statement->kind == Kind::Increment) {
    Variable target = static_cast<Increment *>(statement)->target;
    delete statement;
    statement = stepByOne(target, BinaryOperator::Add);
  }
  statement->desugarIncrements();
  next->desugarIncrements();
}

inline void If::desugarIncrements() {
  whenTrue->desugarIncrements();
  whenFalse->desugarIncrements();
}

inline void Program::desugarDecrements() { functions->desugarDecrements(); }

inline void FunctionListInner::desugarDecrements() {
  function->desugarDecrements();
  next->desugarDecrements();
}

inline void Function::desugarDecrements() { body->desugarDecrements(); }

inline void StatementListInner::desugarDecrements() {
  if (statement->kind == Kind::Decrement) {
    Variable target = static_cast<Decrement *>(statement)->target;
    delete statement;
    statement = stepByOne(target, BinaryOperator::Subtract);
  }
  statement->desugarDecrements();
  next->desugarDecrements();
}

inline void If::desugarDecrements() {
  whenTrue->desugarDecrements();
  whenFalse->desugarDecrements();
}
