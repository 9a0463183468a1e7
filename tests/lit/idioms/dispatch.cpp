// Ways to pick the code for a node, and passes that change the tree.
// RUN: %S/Inputs/run-cases %grafter %s -O3 '-Os -fno-exceptions'
#include "cases.h"
#include <memory>
#include <string>
#include <vector>

#define OUT_OF_LINE __attribute__((noinline))

template <class Base, class Leaf, class Fork> OUT_OF_LINE Base *grow(int depth = 6) {
  if (depth == 0)
    return new Leaf;
  Fork *fork = new Fork;
  fork->left = decltype(fork->left)(grow<Base, Leaf, Fork>(depth - 1));
  fork->right = decltype(fork->right)(grow<Base, Leaf, Fork>(depth - 1));
  return fork;
}

namespace visitors {
struct Leaf;
struct Fork;
struct Visitor {
  virtual ~Visitor() = default;
  GRAFTER_TRAVERSAL virtual void on(Leaf &) {}
  GRAFTER_TRAVERSAL virtual void on(Fork &fork);
};
struct GRAFTER_TREE Node {
  unsigned value = draw();
  virtual ~Node() = default;
  GRAFTER_TRAVERSAL virtual void accept(Visitor &visitor) = 0;
};
template <class Self> struct Visitable : Node {
  void accept(Visitor &visitor) override { visitor.on(static_cast<Self &>(*this)); }
};
struct Leaf : Visitable<Leaf> {};
struct Fork : Visitable<Fork> {
  GRAFTER_CHILD std::unique_ptr<Node> left, right;
};
void Visitor::on(Fork &fork) { fork.left->accept(*this), fork.right->accept(*this); }

struct Evaluator : Visitor {
  std::vector<unsigned> stack;
  unsigned pop() {
    unsigned top = stack.back();
    return stack.pop_back(), top;
  }
  void on(Leaf &leaf) override { visit(1), stack.push_back(leaf.value); }
  void on(Fork &fork) override { visit(1), Visitor::on(fork), stack.push_back(fork.value = pop() + pop()); }
};
struct Printer : Visitor {
  std::string text;
  OUT_OF_LINE explicit Printer(const char *start) : text(start) {}
  void run(Node &root) { root.accept(*this); }
  void on(Leaf &leaf) override { visit(2), text += std::to_string(leaf.value); }
  void on(Fork &fork) override { visit(2), text += '(', Visitor::on(fork), text += char('a' + fork.value % 26); }
};
struct Counter final : Visitor {
  unsigned trail = 0;
  void on(Leaf &leaf) override { visit(3), trail = mix(trail, leaf.value); }
};
struct Scaler final : Visitor {
  void on(Leaf &leaf) override { visit(4), leaf.value *= 3; }
};
const auto tree = grow<Node, Leaf, Fork>;

CASE(VisitorsWithContainers) {
  Node *root = tree(6);
  Evaluator evaluator;
  Printer printer("=");
  root->accept(evaluator);
  printer.run(*root);
  return mix(evaluator.pop(), printer.text.size());
}
CASE(VisitorsOnTheHeap) {
  Node *root = tree(6);
  auto scaler = std::make_unique<Scaler>();
  auto counter = std::make_unique<Counter>();
  root->accept(*scaler);
  root->accept(*counter);
  return counter->trail;
}
Scaler global_scaler;
Counter global_counter;
CASE(GlobalVisitors) {
  Node *root = tree(6);
  root->accept(global_scaler);
  root->accept(global_counter);
  return global_counter.trail;
}
CASE(VisitorsMadeInTurn) {
  Node *root = tree(6);
  Scaler scaler;
  root->accept(scaler);
  Evaluator evaluator;
  root->accept(evaluator);
  return evaluator.pop();
}
} // namespace visitors

// Here accept() walks, and the visitor is told of each node.
namespace listeners {
struct Node;
struct Listener {
  GRAFTER_TRAVERSAL virtual bool enter(Node &) { return true; }
  GRAFTER_TRAVERSAL virtual void leave(Node &) {}
};
struct GRAFTER_TREE Node {
  unsigned value = draw();
  GRAFTER_CHILD Node *left = nullptr, *right = nullptr;
  GRAFTER_TRAVERSAL void accept(Listener *listener) {
    if (listener->enter(*this) && left)
      left->accept(listener), right->accept(listener);
    listener->leave(*this);
  }
};
struct Depths : Listener {
  unsigned depth = 0;
  bool enter(Node &node) override { return visit(1), node.value += ++depth; }
  void leave(Node &) override { depth--; }
};
struct Trail : Listener {
  unsigned trail = 0;
  void leave(Node &node) override { visit(2), trail = mix(trail, node.value); }
};
CASE(Listeners) {
  Node *root = grow<Node, Node, Node>();
  Depths depths;
  Trail trail;
  root->accept(&depths);
  root->accept(&trail);
  return trail.trail;
}
} // namespace listeners

namespace casts {
enum class Kind : char { Leaf, Fork };
struct GRAFTER_TREE Node {
  Kind kind;
  unsigned value = draw(), trail = 0;
  explicit Node(Kind kind) : kind(kind) {}
  virtual ~Node() = default;
  virtual bool is_fork() const { return false; }
  template <class To> To *as() { return kind == To::own ? static_cast<To *>(this) : nullptr; }
};
struct Leaf : Node {
  Leaf() : Node(Kind::Leaf) {}
};
struct Fork : Node {
  static constexpr Kind own = Kind::Fork;
  GRAFTER_CHILD Node *left, *right;
  Fork() : Node(own) {}
  bool is_fork() const override { return true; }
};

#define BY_CAST(name, first, second)                                                                                   \
  GRAFTER_TRAVERSAL void sum##name(Node *node) {                                                                       \
    visit(1);                                                                                                          \
    if (Fork *fork = first)                                                                                            \
      sum##name(fork->left), sum##name(fork->right), node->value += fork->left->value + fork->right->value;            \
  }                                                                                                                    \
  GRAFTER_TRAVERSAL unsigned fold##name(Node *node) {                                                                  \
    visit(2);                                                                                                          \
    Fork *fork = second;                                                                                               \
    return node->trail = fork ? mix(fold##name(fork->left), fold##name(fork->right)) + node->value : 1;                \
  }                                                                                                                    \
  CASE(name) {                                                                                                         \
    Node *root = grow<Node, Leaf, Fork>();                                                                             \
    sum##name(root);                                                                                                   \
    return fold##name(root);                                                                                           \
  }
BY_CAST(CheckedCast, node->as<Fork>(), node->kind == Kind::Leaf ? nullptr : (Fork *)node)
BY_CAST(DynamicCast, dynamic_cast<Fork *>(node), dynamic_cast<Fork *>(node))
BY_CAST(VirtualTest, node->is_fork() ? (Fork *)node : nullptr, node->is_fork() ? (Fork *)node : nullptr)
} // namespace casts

namespace mixins {
struct Named {
  virtual ~Named() = default;
  std::string name = "node";
};
struct GRAFTER_TREE Node {
  unsigned size = draw(), offset = 0;
  Node *parent = nullptr;
  virtual ~Node() = default;
  GRAFTER_TRAVERSAL void measure() { visit(1), size += content(); }
  GRAFTER_TRAVERSAL virtual unsigned content() = 0;
  GRAFTER_TRAVERSAL virtual unsigned place(unsigned at) { return visit(2), (offset = at) + size; }
};
struct Leaf final : Named, Node {
  unsigned content() override { return name.size(); }
};
template <class Child> struct Pair : Named, Node {
  GRAFTER_CHILD std::shared_ptr<Child> left, right;
  unsigned content() override { return left->measure(), right->measure(), left->size + right->size; }
  unsigned place(unsigned at) override { return right->place(left->place(at)), Node::place(at); }
};
CASE(Mixins) {
  Node *root = grow<Node, Leaf, Pair<Node>>();
  root->measure();
  return root->place(3);
}
} // namespace mixins

// A parent replaces its children in one pass, and the next visits the new ones.
namespace rewriting {
struct GRAFTER_TREE Node {
  unsigned value = draw();
  virtual ~Node() = default;
  virtual bool is_leaf() const { return true; }
  GRAFTER_TRAVERSAL virtual void expand() { visit(1); }
  GRAFTER_TRAVERSAL virtual unsigned fold() { return visit(2), value; }
};
struct Leaf : Node {};
struct Fork : Node {
  GRAFTER_CHILD std::unique_ptr<Node> left, right;
  bool is_leaf() const override { return false; }
  void expand() override {
    visit(1);
    if (left->is_leaf() && left->value % 2) {
      auto twin = std::make_unique<Leaf>();
      twin->value = left->value + 1;
      left = std::move(twin);
    }
    if (value % 3 == 0)
      std::swap(left, right);
    left->expand(), right->expand();
  }
  unsigned fold() override { return visit(2), mix(left->fold(), right->fold()); }
};
CASE(Rewriting) {
  Node *root = grow<Node, Leaf, Fork>();
  root->expand();
  return root->fold();
}

struct GRAFTER_TREE Pruned {
  unsigned value = draw();
  GRAFTER_CHILD std::vector<std::unique_ptr<Pruned>> kids;
  Pruned(int depth) {
    for (int count = depth ? 3 : 0; count--;)
      kids.push_back(std::make_unique<Pruned>(depth - 1));
  }
  GRAFTER_TRAVERSAL void prune() {
    visit(1);
    std::erase_if(kids, [](auto &kid) { return kid->value < 9; });
    for (auto &kid : kids)
      kid->prune();
  }
  GRAFTER_TRAVERSAL unsigned fold() {
    visit(2);
    for (auto &kid : kids)
      value = mix(value, kid->fold());
    return value;
  }
};
CASE(Pruning) {
  auto root = std::make_unique<Pruned>(5);
  root->prune();
  return root->fold();
}
} // namespace rewriting
