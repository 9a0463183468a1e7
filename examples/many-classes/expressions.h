// Builds an expression from classes drawn at random. -DCLASSES=N sets how many there are.
#pragma once

#include <array>

#include "../common/study.hpp"
#include "nodes.h"

#ifndef CLASSES
#define CLASSES 50
#endif
static_assert(CLASSES >= 4, "each arity needs a class");

using AllClasses = std::make_integer_sequence<int, CLASSES>;

constexpr int arityOf(int id) { return id % 4; }

constexpr uint32_t OuterScope = 1, Input = 42;

class ExpressionBuilder {
public:
  Node *expression(size_t nodes) {
    static const auto makers = makersOf(AllClasses());
    size_t id, arity;
    do arity = arityOf(id = random_below(&random, CLASSES));
    while (arity >= nodes || (arity == 0 && nodes > 1));
    return (this->*makers[id])(nodes - 1);
  }

private:
  using Maker = Node *(ExpressionBuilder::*)(size_t);

  Random random{5};

  // Spends some of `nodes`, and leaves at least one for each later operand.
  Node *operand(size_t &nodes, int later) {
    size_t share = later ? 1 + random_below(&random, nodes - later) : nodes;
    nodes -= share;
    return expression(share);
  }

  template <int Id> Node *make(size_t below) {
    if constexpr (arityOf(Id) == 0) {
      auto *node = create<Leaf<Id>>();
      node->literal = random_bits(&random);
      return node;
    } else if constexpr (arityOf(Id) == 1) {
      auto *node = create<Unary<Id>>();
      node->operand = operand(below, 0);
      return node;
    } else if constexpr (arityOf(Id) == 2) {
      auto *node = create<Binary<Id>>();
      node->left = operand(below, 1);
      node->right = operand(below, 0);
      return node;
    } else {
      auto *node = create<Ternary<Id>>();
      node->first = operand(below, 2);
      node->second = operand(below, 1);
      node->third = operand(below, 0);
      return node;
    }
  }

  template <int... Ids> static constexpr std::array<Maker, CLASSES> makersOf(std::integer_sequence<int, Ids...>) {
    return {&ExpressionBuilder::make<Ids>...};
  }
};

template <class Run> int runStudy(int argc, char **argv, Run run) {
  static const char *const kinds[] = {"random", nullptr};
  Study study = study_begin(argc, argv, kinds);
  return measure(
      study, [&] { return ExpressionBuilder().expression(study.nodes); }, run,
      [](const Node *root) { return root->checksum(0); });
}
