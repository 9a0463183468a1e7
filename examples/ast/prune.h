// Pass 6: an `if` with a constant condition loses the branch that cannot run.
#pragma once

#include "fold.h"

inline void clear(StatementList *&branch) {
  delete branch;
  branch = new StatementListEnd;
}

inline void Program::removeUnusedBranches() { functions->removeUnusedBranches(); }

inline void FunctionListInner::removeUnusedBranches() {
  function->removeUnusedBranches();
  next->removeUnusedBranches();
}

inline void Function::removeUnusedBranches() { body->removeUnusedBranches(); }

inline void StatementListInner::removeUnusedBranches() {
  statement->removeUnusedBranches();
  next->removeUnusedBranches();
}

inline void If::removeUnusedBranches() {
  if (isConstant(condition)) {
    if (valueOf(condition))
      clear(whenFalse);
    else
      clear(whenTrue);
  }
  whenTrue->removeUnusedBranches();
  whenFalse->removeUnusedBranches();
}
