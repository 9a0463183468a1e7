// Builds the three kinds of program.
#pragma once

#include "../common/study.hpp"
#include "nodes.h"

class ProgramBuilder {
public:
  enum Shape { SmallFunctions, LargeFunction, LongRanges };

  ProgramBuilder(Shape shape, size_t nodes) : shape(shape), nodes(nodes) {}

  Program *program() {
    auto *program = create<Program>();
    FunctionList **tail = &program->functions;
    do {
      auto *cell = append(tail, create<FunctionListInner>());
      cell->function = function();
    } while (heap.nodes < nodes);
    *tail = create<FunctionListEnd>();
    return program;
  }

private:
  // Statements assign to the locals. The settings are assigned once, where the function starts.
  static constexpr int Locals = 8, Settings = 8;
  static constexpr size_t LongFunctionNodes = 50000;

  Shape shape;
  size_t nodes;
  Random random{2};

  int between(int low, int high) { return random_between(&random, low, high); }
  bool chance(int percent) { return random_chance(&random, percent); }
  Variable local() { return between(0, Locals - 1); }

  Expression *expression(int depth) {
    if (depth == 0 || chance(25)) {
      if (chance(35)) return create<Constant>(between(0, 9));
      return create<Reference>(shape == LongRanges ? Variable(between(0, Locals + Settings - 1)) : local());
    }
    if (chance(10)) {
      auto *unary = create<Unary>(UnaryOperator(between(0, 1)));
      unary->operand = expression(depth - 1);
      return unary;
    }
    return binary(BinaryOperator(between(0, 2)), depth);
  }

  Expression *binary(BinaryOperator op, int depth) {
    auto *binary = create<Binary>(op);
    binary->left = expression(depth - 1);
    binary->right = expression(depth - 1);
    return binary;
  }

  Statement *assignConstant(Variable target) {
    auto *assignment = create<Assignment>(target);
    assignment->source = create<Constant>(between(0, 9));
    return assignment;
  }

  Statement *statement(int depth) {
    int choice = between(0, 99);
    if (choice < 15) return assignConstant(local());
    if (choice < 27) return create<Increment>(local());
    if (choice < 35) return create<Decrement>(local());
    if (choice < 37) return create<EmptyStatement>();
    if (choice < 52 && depth > 0) {
      auto *branch = create<If>();
      branch->condition = binary(chance(50) ? BinaryOperator::Less : BinaryOperator::Equal, 1);
      branch->assigned = block(&branch->whenTrue, between(1, 3), depth - 1);
      branch->assigned |= block(&branch->whenFalse, between(0, 2), depth - 1);
      return branch;
    }
    auto *assignment = create<Assignment>(local());
    assignment->source = expression(2);
    return assignment;
  }

  // Returns the variables that the new statement may change.
  VariableSet addStatement(StatementList **&tail, int depth) {
    auto *cell = append(tail, create<StatementListInner>());
    cell->statement = statement(depth);
    return cell->statement->assigned;
  }

  VariableSet block(StatementList **tail, int statements, int depth) {
    VariableSet assigned = 0;
    while (statements-- > 0) assigned |= addStatement(tail, depth);
    *tail = create<StatementListEnd>();
    return assigned;
  }

  Function *function() {
    auto *function = create<Function>();
    StatementList **tail = &function->body;
    if (shape == SmallFunctions) {
      block(tail, between(6, 14), 2);
      return function;
    }
    size_t total = nodes;
    if (shape == LongRanges) {
      if (heap.nodes + LongFunctionNodes < nodes) total = heap.nodes + LongFunctionNodes;
      for (int i = 0; i < Settings; i++) {
        auto *cell = append(tail, create<StatementListInner>());
        cell->statement = assignConstant(Locals + i);
      }
    }
    while (heap.nodes < total) addStatement(tail, 2);
    *tail = create<StatementListEnd>();
    return function;
  }
};

template <class Run> int runStudy(int argc, char **argv, Run run) {
  static const char *const kinds[] = {"small-functions", "large-function", "long-ranges", nullptr};
  Study study = study_begin(argc, argv, kinds);
  return measureRewrite(
      study, [&] { return ProgramBuilder(ProgramBuilder::Shape(study.kind), study.nodes).program(); }, run,
      [](const Program *program) { return program->checksum(0); });
}
