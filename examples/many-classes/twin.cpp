// The five passes manually fused: one indirect call for each node, and results in registers.
#include "expressions.h"

namespace {

struct Results {
  uint32_t value, hash, latency;
  int registers;
};

using Visitor = Results (*)(Node *, uint32_t scope);

[[gnu::always_inline]] inline Results visit(Node *node, uint32_t scope);

template <int Id> Results visitAs(Node *node, uint32_t scope) {
  using Op = Operator<Id>;
  node->scope = scope;
  Results results;
  if constexpr (arityOf(Id) == 0) {
    uint32_t literal = static_cast<Leaf<Id> *>(node)->literal;
    results = {Op::apply(literal, Input + scope), Op::hash(literal, Id), Op::Latency, 1 + Op::Scratch};
  } else if constexpr (arityOf(Id) == 1) {
    Results a = visit(static_cast<Unary<Id> *>(node)->operand, Op::enter(scope, 0));
    results = {Op::apply(a.value, scope), Op::hash(a.hash, Id), a.latency + Op::Latency,
               std::max(a.registers, 1 + Op::Scratch)};
  } else if constexpr (arityOf(Id) == 2) {
    auto *binary = static_cast<Binary<Id> *>(node);
    __builtin_prefetch(binary->right);
    Results a = visit(binary->left, Op::enter(scope, 0));
    Results b = visit(binary->right, Op::enter(scope, 1));
    results = {Op::apply(a.value, b.value), Op::hash(a.hash, b.hash), std::max(a.latency, b.latency) + Op::Latency,
               std::max({a.registers, b.registers + 1, 2 + Op::Scratch})};
  } else {
    auto *ternary = static_cast<Ternary<Id> *>(node);
    __builtin_prefetch(ternary->second);
    __builtin_prefetch(ternary->third);
    Results a = visit(ternary->first, Op::enter(scope, 0));
    Results b = visit(ternary->second, Op::enter(scope, 1));
    Results c = visit(ternary->third, Op::enter(scope, 2));
    results = {Op::apply(Op::apply(a.value, b.value), c.value), Op::hash(Op::hash(a.hash, b.hash), c.hash),
               std::max({a.latency, b.latency, c.latency}) + Op::Latency,
               std::max({a.registers, b.registers + 1, c.registers + 2, 3 + Op::Scratch})};
  }
  node->value = results.value;
  node->hash = results.hash;
  node->latency = results.latency;
  node->registers = results.registers;
  return results;
}

template <int... Ids> constexpr std::array<Visitor, CLASSES> visitorsOf(std::integer_sequence<int, Ids...>) {
  return {visitAs<Ids>...};
}

constexpr auto visitors = visitorsOf(AllClasses());

inline Results visit(Node *node, uint32_t scope) { return visitors[node->opcode](node, scope); }

} // namespace

[[gnu::noinline]] static void analyse(Node *root) { visit(root, OuterScope); }

int main(int argc, char **argv) { return runStudy(argc, argv, analyse); }
