// Passes 3 and 4: each assignment of a constant starts a walk that replaces references to its
// variable, as far as the next statement that may change it.
#pragma once

#include "nodes.h"

inline void Program::propagateConstants() { functions->propagateConstants(); }

inline void FunctionListInner::propagateConstants() {
  function->propagateConstants();
  next->propagateConstants();
}

inline void Function::propagateConstants() { body->propagateConstants(); }

inline void StatementListInner::propagateConstants() {
  statement->propagateConstants();
  if (statement->kind == Kind::Assignment) {
    auto *assignment = static_cast<Assignment *>(statement);
    if (assignment->source->kind == Kind::Constant)
      next->replaceReferences(assignment->target, static_cast<Constant *>(assignment->source)->value);
  }
  next->propagateConstants();
}

inline void If::propagateConstants() {
  whenTrue->propagateConstants();
  whenFalse->propagateConstants();
}

inline void replaceIn(Expression *&expression, Variable variable, int value) {
  if (expression->kind == Kind::Reference && static_cast<Reference *>(expression)->variable == variable) {
    delete expression;
    expression = new Constant(value);
  }
  expression->replaceReferences(variable, value);
}

inline void StatementListInner::replaceReferences(Variable variable, int value) {
  statement->replaceReferences(variable, value);
  if (statement->assigned & only(variable)) return;
  next->replaceReferences(variable, value);
}

inline void Assignment::replaceReferences(Variable variable, int value) { replaceIn(source, variable, value); }

inline void If::replaceReferences(Variable variable, int value) {
  replaceIn(condition, variable, value);
  whenTrue->replaceReferences(variable, value);
  whenFalse->replaceReferences(variable, value);
}

inline void Unary::replaceReferences(Variable variable, int value) { replaceIn(operand, variable, value); }

inline void Binary::replaceReferences(Variable variable, int value) {
  replaceIn(left, variable, value);
  replaceIn(right, variable, value);
}
