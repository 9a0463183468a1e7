// The AST passes, manually fused into one walk. All pending replaceReferences walks become one
// table of known values, dead branches are never optimised, and nodes are reused in place.
#include "desugar.h"
#include "fold.h"
#include "programs.h"
#include "propagate.h"
#include "prune.h"

#include "../common/twin.hpp"

namespace {

static_assert(sizeof(Constant) == sizeof(Reference), "a reference's block is reused for its constant");

// Frees a node without its destructor, which would free the children too.
void release(Node *node) { ::operator delete(node); }

class Optimizer {
public:
  void optimize(StatementList *list, VariableSet known) {
    while (!is<StatementListEnd>(list)) {
      auto *cell = static_cast<StatementListInner *>(list);
      Statement *statement = cell->statement;
      list = cell->next;
      __builtin_prefetch(list);
      VariableSet survivors = known & ~statement->assigned;
      switch (statement->kind) {
      case Kind::Assignment: {
        auto *assignment = static_cast<Assignment *>(statement);
        // Propagation runs before folding, so it sees only constants that were leaves.
        bool leaf = isConstant(assignment->source) || assignment->source->kind == Kind::Reference;
        if (simplify(assignment->source, known) && leaf) {
          values[assignment->target] = valueOf(assignment->source);
          survivors |= only(assignment->target);
        }
        break;
      }
      case Kind::Increment:
        cell->statement = step(static_cast<Increment *>(statement), BinaryOperator::Add, known);
        break;
      case Kind::Decrement:
        cell->statement = step(static_cast<Decrement *>(statement), BinaryOperator::Subtract, known);
        break;
      case Kind::If: optimize(static_cast<If *>(statement), known); break;
      default: break;
      }
      known = survivors;
    }
  }

private:
  int values[64];

  // Returns whether the expression is now a constant.
  [[gnu::always_inline]] bool simplify(Expression *&expression, VariableSet known) {
    if (isConstant(expression)) return true;
    if (expression->kind != Kind::Reference) return simplifyOperator(expression, known);
    Variable variable = static_cast<Reference *>(expression)->variable;
    if (!(known & only(variable))) return false;
    expression = new (expression) Constant(values[variable]);
    return true;
  }

  bool simplifyOperator(Expression *&expression, VariableSet known) {
    Constant *result;
    if (expression->kind == Kind::Binary) {
      auto *binary = static_cast<Binary *>(expression);
      __builtin_prefetch(binary->right);
      bool left = simplify(binary->left, known), right = simplify(binary->right, known);
      if (!left || !right) return false;
      result = static_cast<Constant *>(binary->left);
      result->value = apply(binary->op, result->value, valueOf(binary->right));
      release(binary->right);
    } else {
      auto *unary = static_cast<Unary *>(expression);
      if (!simplify(unary->operand, known)) return false;
      result = static_cast<Constant *>(unary->operand);
      result->value = apply(unary->op, result->value);
    }
    release(expression);
    expression = result;
    return true;
  }

  template <class Sugar> Statement *step(Sugar *sugar, BinaryOperator op, VariableSet known) {
    Variable target = sugar->target;
    release(sugar);
    if (known & only(target)) return new Assignment(target, new Constant(apply(op, values[target], 1)));
    return stepByOne(target, op);
  }

  void optimize(If *branch, VariableSet known) {
    __builtin_prefetch(branch->whenTrue);
    __builtin_prefetch(branch->whenFalse);
    if (simplify(branch->condition, known)) {
      bool taken = valueOf(branch->condition);
      StatementList *&dead = taken ? branch->whenFalse : branch->whenTrue;
      if (!is<StatementListEnd>(dead)) clear(dead);
      optimize(taken ? branch->whenTrue : branch->whenFalse, known);
      return;
    }
    // The first branch may overwrite values that the second still needs.
    int saved[64];
    VariableSet atRisk = known & branch->assigned;
    for (VariableSet set = atRisk; set; set &= set - 1) saved[__builtin_ctzll(set)] = values[__builtin_ctzll(set)];
    optimize(branch->whenTrue, known);
    for (VariableSet set = atRisk; set; set &= set - 1) values[__builtin_ctzll(set)] = saved[__builtin_ctzll(set)];
    optimize(branch->whenFalse, known);
  }
};

} // namespace

[[gnu::noinline]] static void optimize(Program *program) {
  Optimizer optimizer;
  for (FunctionList *list = program->functions; auto *cell = as<FunctionListInner>(list); list = cell->next) {
    __builtin_prefetch(cell->next);
    optimizer.optimize(cell->function->body, 0);
  }
}

int main(int argc, char **argv) { return runStudy(argc, argv, optimize); }
