// Passes that leave early, and calls whose target is not what it seems.
// RUN: %S/../idioms/Inputs/run-cases %grafter %s -O0 -O2
#include "trees.h"
#include <atomic>
#include <csetjmp>
#include <new>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#define OUT_OF_LINE __attribute__((noinline))
#define BINARY(Node)                                                                                                   \
  DATA;                                                                                                                \
  GRAFTER_CHILD Node *left = nullptr;                                                                                  \
  GRAFTER_CHILD Node *right = nullptr
#define BOTH(call) (left ? left->call : void()), (right ? right->call : void())

static unsigned trail;
static std::jmp_buf escape;

// Whoever catches must see how far each pass had got.
#define LEAVES(Node, members, first, second)                                                                           \
  struct GRAFTER_TREE Node {                                                                                           \
    BINARY(Node);                                                                                                      \
    members;                                                                                                           \
    GRAFTER_TRAVERSAL void one() {                                                                                     \
      a++;                                                                                                             \
      first;                                                                                                           \
      BOTH(one());                                                                                                     \
    }                                                                                                                  \
    GRAFTER_TRAVERSAL void two() {                                                                                     \
      b++;                                                                                                             \
      second;                                                                                                          \
      BOTH(two());                                                                                                     \
    }                                                                                                                  \
    OUT_OF_LINE void run() { one(), two(); }                                                                           \
  };                                                                                                                   \
  CASE(Node) {                                                                                                         \
    Node *root = grow<Node>();                                                                                         \
    try {                                                                                                              \
      if (!setjmp(escape))                                                                                             \
        root->run();                                                                                                   \
    } catch (...) {                                                                                                    \
    }                                                                                                                  \
    return digest(root, trail);                                                                                        \
  }

static void record(unsigned number) { trail = mix(trail, number); }
static void (*volatile hook)(unsigned) = record;
__attribute__((weak)) void replaceable(unsigned number) { record(number); }
static std::atomic<unsigned> ticket;
static volatile unsigned port;
struct Guard {
  unsigned number;
  ~Guard() { record(number); }
};

LEAVES(FirstThrows, , if (v > 90) throw 1, )
LEAVES(SecondThrows, , , if (v > 90) throw std::runtime_error("late"))
LEAVES(Jumps, , if (v > 90) std::longjmp(escape, 1), )
LEAVES(CheckedIndex, std::vector<int> all = std::vector<int>(90), a += all.at(v), )
LEAVES(CheckedAfterShrinking, std::vector<int> all = std::vector<int>(1),
       if (all.size() > 0) { if (v > 90) all.clear(); a += all.at(0); }, )
LEAVES(CheckedPosition, std::string text = std::string(90, 'x'), a += text.substr(v).size(), )
LEAVES(SecondPosition, std::string text = std::string(90, 'x'), std::string own; own.insert(0, text, v, 1), )
LEAVES(EmptyOptional, std::optional<int> known, if (v <= 90) known = 1; a += known.value(), )
LEAVES(CaughtInside, , try { if (v > 50) throw v; } catch (unsigned number) { record(number); }, record(v))
LEAVES(HandlerForAllocation, std::vector<int> all, try { all.push_back(v); } catch (const std::bad_alloc &) { a = 9;
     }, b += all[0])
LEAVES(Destructors, , Guard guard{v}, Guard guard{a})
LEAVES(ThroughPointer, , hook(v), hook(a))
LEAVES(WeakFunction, , replaceable(v), replaceable(a))
LEAVES(Atomic, , a = ticket++, b = ticket++)
LEAVES(Volatile, , port = v, b = port)
LEAVES(Assembly, , asm volatile("" ::: "memory"); record(v), record(a))

// One override among several has the dependence.
struct GRAFTER_TREE Base {
  BINARY(Base);
  GRAFTER_TRAVERSAL virtual void one() { BOTH(one()), a = v + extra(); }
  GRAFTER_TRAVERSAL virtual void two() { b += extra(), BOTH(two()); }
  virtual unsigned extra() { return 0; }
};
struct Nosy : Base {
  unsigned extra() override { return record(v), trail; }
};
CASE(OverriddenHelper) {
  Base *root = grow<Base>();
  root->left->left = new Nosy, root->right->right = new Nosy;
  root->one(), root->two();
  return digest(root);
}

struct Visitor;
struct GRAFTER_TREE Visited {
  BINARY(Visited);
  GRAFTER_TRAVERSAL void accept(Visitor &visitor);
};
struct Visitor {
  OUT_OF_LINE Visitor() {}
  GRAFTER_TRAVERSAL virtual void on(Visited &node) { node.a++; }
};
void Visited::accept(Visitor &visitor) { visitor.on(*this), BOTH(accept(visitor)); }
struct Recorder : Visitor {
  void on(Visited &node) override { record(node.v), node.b = trail; }
};
struct Fickle : Visitor {
  void on(Visited &node) override { node.a += 2; }
};
OUT_OF_LINE void replace(Visitor *visitor) { new (visitor) Recorder; }
CASE(DerivedFromOutOfLineConstructor) {
  Visited *root = grow<Visited>();
  Recorder first, second;
  root->accept(first), root->accept(second);
  return digest(root);
}
CASE(VisitorChosenLate) {
  Visited *root = grow<Visited>();
  Recorder recorder;
  Fickle fickle;
  Visitor &chosen = draw() < 100 ? (Visitor &)recorder : fickle;
  root->accept(chosen), root->accept(recorder);
  return digest(root);
}
CASE(VisitorReplaced) {
  Visited *root = grow<Visited>();
  Visitor *first = new Fickle, *second = new Fickle;
  replace(first), replace(second);
  root->accept(*std::launder(first)), root->accept(*std::launder(second));
  return digest(root);
}

// What one call site knows of an argument says nothing of the others.
struct GRAFTER_TREE Optional {
  BINARY(Optional);
  GRAFTER_TRAVERSAL void one(const unsigned *scale) {
    a = scale ? *scale : 5;
    if (left && v % 2)
      left->one(nullptr);
  }
  GRAFTER_TRAVERSAL void two() {
    b++;
    if (left && v % 3)
      left->two();
  }
  void start(const unsigned &scale) { one(&scale); }
};
CASE(ArgumentKnownOnce) {
  Optional *root = grow<Optional>();
  for (Optional *node = root; node; node = node->right)
    node->start(3), node->two();
  return digest(root);
}
