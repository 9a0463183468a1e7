// An expression tree with a wide, flat hierarchy: one class for each operator, and five passes.
#pragma once

#include <grafter.h>

#include "../common/random.h"
#include "arithmetic.h"

struct GRAFTER_TREE Node {
  uint16_t opcode;
  uint16_t registers = 0;
  uint32_t scope = 0, value = 0, hash = 0, latency = 0;

  explicit Node(int opcode) : opcode(opcode) {}
  virtual ~Node() = default;
  GRAFTER_TRAVERSAL virtual void assignScopes(uint32_t outer) = 0;
  GRAFTER_TRAVERSAL virtual void evaluate(uint32_t input) = 0;
  GRAFTER_TRAVERSAL virtual void computeHashes() = 0;
  GRAFTER_TRAVERSAL virtual void estimateLatency() = 0;
  GRAFTER_TRAVERSAL virtual void countRegisters() = 0;

  virtual uint64_t checksum(uint64_t sum) const {
    return mix(mix(mix(mix(mix(mix(sum, opcode), registers), scope), value), hash), latency);
  }
};

template <int Id> struct Leaf final : Node {
  using Op = Operator<Id>;
  uint32_t literal = 0;

  Leaf() : Node(Id) {}
  void assignScopes(uint32_t outer) override { scope = outer; }
  void evaluate(uint32_t input) override { value = Op::apply(literal, input + scope); }
  void computeHashes() override { hash = Op::hash(literal, Id); }
  void estimateLatency() override { latency = Op::Latency; }
  void countRegisters() override { registers = 1 + Op::Scratch; }
};

template <int Id> struct Unary final : Node {
  using Op = Operator<Id>;
  GRAFTER_CHILD Node *operand = nullptr;

  Unary() : Node(Id) {}
  ~Unary() override { delete operand; }

  void assignScopes(uint32_t outer) override {
    scope = outer;
    operand->assignScopes(Op::enter(outer, 0));
  }

  void evaluate(uint32_t input) override {
    operand->evaluate(input);
    value = Op::apply(operand->value, scope);
  }

  void computeHashes() override {
    operand->computeHashes();
    hash = Op::hash(operand->hash, Id);
  }

  void estimateLatency() override {
    operand->estimateLatency();
    latency = operand->latency + Op::Latency;
  }

  void countRegisters() override {
    operand->countRegisters();
    registers = std::max<int>(operand->registers, 1 + Op::Scratch);
  }

  uint64_t checksum(uint64_t sum) const override { return operand->checksum(Node::checksum(sum)); }
};

template <int Id> struct Binary final : Node {
  using Op = Operator<Id>;
  GRAFTER_CHILD Node *left = nullptr;
  GRAFTER_CHILD Node *right = nullptr;

  Binary() : Node(Id) {}
  ~Binary() override { delete left, delete right; }

  void assignScopes(uint32_t outer) override {
    scope = outer;
    left->assignScopes(Op::enter(outer, 0));
    right->assignScopes(Op::enter(outer, 1));
  }

  void evaluate(uint32_t input) override {
    left->evaluate(input);
    right->evaluate(input);
    value = Op::apply(left->value, right->value);
  }

  void computeHashes() override {
    left->computeHashes();
    right->computeHashes();
    hash = Op::hash(left->hash, right->hash);
  }

  void estimateLatency() override {
    left->estimateLatency();
    right->estimateLatency();
    latency = std::max(left->latency, right->latency) + Op::Latency;
  }

  void countRegisters() override {
    left->countRegisters();
    right->countRegisters();
    registers = std::max<int>({left->registers, right->registers + 1, 2 + Op::Scratch});
  }

  uint64_t checksum(uint64_t sum) const override { return right->checksum(left->checksum(Node::checksum(sum))); }
};

template <int Id> struct Ternary final : Node {
  using Op = Operator<Id>;
  GRAFTER_CHILD Node *first = nullptr;
  GRAFTER_CHILD Node *second = nullptr;
  GRAFTER_CHILD Node *third = nullptr;

  Ternary() : Node(Id) {}
  ~Ternary() override { delete first, delete second, delete third; }

  void assignScopes(uint32_t outer) override {
    scope = outer;
    first->assignScopes(Op::enter(outer, 0));
    second->assignScopes(Op::enter(outer, 1));
    third->assignScopes(Op::enter(outer, 2));
  }

  void evaluate(uint32_t input) override {
    first->evaluate(input);
    second->evaluate(input);
    third->evaluate(input);
    value = Op::apply(Op::apply(first->value, second->value), third->value);
  }

  void computeHashes() override {
    first->computeHashes();
    second->computeHashes();
    third->computeHashes();
    hash = Op::hash(Op::hash(first->hash, second->hash), third->hash);
  }

  void estimateLatency() override {
    first->estimateLatency();
    second->estimateLatency();
    third->estimateLatency();
    latency = std::max({first->latency, second->latency, third->latency}) + Op::Latency;
  }

  void countRegisters() override {
    first->countRegisters();
    second->countRegisters();
    third->countRegisters();
    registers = std::max<int>({first->registers, second->registers + 1, third->registers + 2, 3 + Op::Scratch});
  }

  uint64_t checksum(uint64_t sum) const override {
    return third->checksum(second->checksum(first->checksum(Node::checksum(sum))));
  }
};
