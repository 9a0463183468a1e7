// Results, parameters, counters and the code around the top-level calls.
// RUN: %S/Inputs/run-cases %grafter %s -O2
#include "trees.h"
#include <algorithm>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>
#include <vector>

#define BINARY(Node)                                                                                                   \
  DATA;                                                                                                                \
  GRAFTER_CHILD Node *left = nullptr;                                                                                  \
  GRAFTER_CHILD Node *right = nullptr
#define BOTH(call) (left ? left->call : void()), (right ? right->call : void())
#define OUT_OF_LINE __attribute__((noinline))

// Each pass folds the results of the children into its own.
#define RETURNS(Node, Result, leaf, join, number)                                                                      \
  struct GRAFTER_TREE Node {                                                                                           \
    DATA;                                                                                                              \
    GRAFTER_CHILD std::vector<std::unique_ptr<Node>> kids;                                                             \
    template <int Pass> GRAFTER_TRAVERSAL Result fold() {                                                              \
      visit(Pass);                                                                                                     \
      Result all = leaf;                                                                                               \
      for (auto &kid : kids) {                                                                                         \
        Result part = kid->fold<Pass>();                                                                               \
        join;                                                                                                          \
      }                                                                                                                \
      (Pass == 1 ? a : b) = a + unsigned(number);                                                                      \
      return all;                                                                                                      \
    }                                                                                                                  \
  };                                                                                                                   \
  CASE(Node) {                                                                                                         \
    Node *root = grow<Node>();                                                                                         \
    Result first = root->fold<1>();                                                                                    \
    Result all = root->fold<2>();                                                                                      \
    return digest(root, number);                                                                                       \
  }

struct Bounds {
  double low[3], high[3];
  void include(const Bounds &other) {
    for (int axis = 0; axis < 3; axis++)
      low[axis] = std::min(low[axis], other.low[axis]), high[axis] = std::max(high[axis], other.high[axis]);
  }
};
using Pair = std::pair<unsigned, float>;
using Triple = std::tuple<int, long, bool>;
RETURNS(ReturnsStruct, Bounds, Bounds({{}, {1. * v}}), all.include(part), all.high[0])
RETURNS(ReturnsPair, Pair, Pair(v, 1), all.first += part.first; all.second *= part.second, all.first)
RETURNS(ReturnsTuple, Triple, Triple(v, 1, true), all = std::max(all, part), std::get<0>(all))
RETURNS(ReturnsOptional, std::optional<long>, std::nullopt, if (!all) all = part.value_or(v), all.value_or(1))
RETURNS(ReturnsString, std::string, std::to_string(v), all += "," + part, all.size())
RETURNS(ReturnsVector, std::vector<int>, std::vector<int>(1, v), all.insert(all.end(), part.begin(), part.end()),
     all.size())
RETURNS(ReturnsNode, const ReturnsNode *, this, if (part->v > all->v) all = part, all->v)
RETURNS(ReturnsOwner, std::unique_ptr<long>, std::make_unique<long>(v), *all += *part, *all)

struct GRAFTER_TREE ShortCircuit {
  BINARY(ShortCircuit);
  GRAFTER_TRAVERSAL bool valid() const { return visit(1),
     v < 100 && (!left || left->valid()) && (!right || right->valid()); }
  GRAFTER_TRAVERSAL int height() const {
    visit(2);
    return 1 + std::max(left ? left->height() : 0, right ? right->height() : 0);
  }
};
CASE(ShortCircuit) {
  auto *root = grow<ShortCircuit>();
  return mix(root->valid(), root->height());
}

// Each pass updates a context of its own, in an order that matters.
#define CONTEXT(Node, Context, update)                                                                                 \
  struct GRAFTER_TREE Node {                                                                                           \
    BINARY(Node);                                                                                                      \
    GRAFTER_TRAVERSAL void one(Context &context) { visit(1), BOTH(one(context)), a = (update); }                       \
    GRAFTER_TRAVERSAL void two(Context &context) { visit(2), BOTH(two(context)), b = a + (update); }                   \
  }
#define LOCAL_CONTEXTS(Node, Context, update)                                                                          \
  CONTEXT(Node, Context, update);                                                                                      \
  CASE(Node) {                                                                                                         \
    Node *root = grow<Node>();                                                                                         \
    Context first, second;                                                                                             \
    root->one(first);                                                                                                  \
    root->two(second);                                                                                                 \
    return digest(root);                                                                                               \
  }

struct Trail {
  unsigned sum = 0;
};
struct Scopes {
  std::vector<unsigned> stack;
  std::string log;
  std::map<unsigned, unsigned> uses;
};
struct Buffer {
  unsigned char bytes[64] = {};
  unsigned used = 0;
};
LOCAL_CONTEXTS(OutputVectors, std::vector<unsigned>, (context.push_back(v), context.size()))
LOCAL_CONTEXTS(OutputNodes, std::vector<const void *>, (context.push_back(this), context.size()))
LOCAL_CONTEXTS(OutputStrings, std::string, (context += char(v)).size())
LOCAL_CONTEXTS(OutputBytes, Buffer, context.bytes[context.used++ % 64] += v)
LOCAL_CONTEXTS(ContainersInContexts, Scopes, (context.stack.push_back(v), context.log += "x", ++context.uses[v]))

CONTEXT(Listed, std::vector<unsigned>, (context.push_back(v), context.size()));
struct Lister {
  Listed *root = grow<Listed>();
  std::vector<unsigned> first, second;
  OUT_OF_LINE void run() { root->one(first), root->two(second); }
};
CASE(MemberContainers) {
  Lister lister;
  lister.run();
  return digest(lister.root);
}

CONTEXT(Walked, Trail, context.sum = mix(context.sum, v));
static Trail first_trail, second_trail;
CASE(GlobalContexts) {
  auto *root = grow<Walked>();
  root->one(first_trail);
  root->two(second_trail);
  return digest(root);
}
CASE(HeapContexts) {
  auto *root = grow<Walked>();
  auto first = std::make_unique<Trail>(), second = std::make_unique<Trail>();
  root->one(*first);
  root->two(*second);
  return digest(root, first->sum);
}
CASE(ArrayOfContexts) {
  auto *root = grow<Walked>();
  Trail trails[2];
  root->one(trails[0]);
  root->two(trails[1]);
  return digest(root);
}
struct Engine {
  std::unique_ptr<Walked> root{grow<Walked>()};
  Trail first, second;
  unsigned frames = 0;
  OUT_OF_LINE void frame() {
    root->one(first);
    frames++;
    root->two(second);
  }
};
CASE(MemberContexts) {
  Engine engine;
  engine.frame();
  return digest(engine.root);
}
OUT_OF_LINE void walk_with(Walked &root, Trail &first, Trail &second) {
  root.one(first);
  root.two(second);
}
CASE(ParameterContexts) {
  Trail first, second;
  auto *root = grow<Walked>();
  walk_with(*root, first, second);
  return digest(root);
}

struct Forwarder {
  const unsigned *scale;
  Trail &trail;
};
CONTEXT(Indirect, Forwarder, context.trail.sum = mix(context.trail.sum, v * *context.scale));
CASE(ContextsWithReferences) {
  auto *root = grow<Indirect>();
  Trail one, two;
  unsigned scale = 3;
  Forwarder first{&scale, one}, second{&scale, two};
  root->one(first);
  root->two(second);
  return digest(root);
}

struct GRAFTER_TREE HandedDown {
  BINARY(HandedDown);
  struct Scope {
    const Scope *outer;
    unsigned depth;
  };
  GRAFTER_TRAVERSAL void one(const Scope &outer) {
    Scope own{&outer, outer.depth + v};
    visit(1), BOTH(one(own));
    for (const Scope *scope = &own; scope; scope = scope->outer)
      a += scope->depth;
  }
  GRAFTER_TRAVERSAL void two(unsigned &total, const std::string &prefix) {
    unsigned below = 0;
    std::string path = prefix + "/x";
    visit(2), BOTH(two(below, path));
    total += b = mix(below, a + path.size());
  }
  GRAFTER_TRAVERSAL void three(std::string prefix) { visit(3), BOTH(three(prefix + "y")), b += prefix.size(); }
  GRAFTER_TRAVERSAL void four(const HandedDown *above) { visit(4), BOTH(four(this)), b += above ? above->v : 0; }
  template <class Action> GRAFTER_TRAVERSAL void each(Action &&action) { action(*this), BOTH(each(action)); }
};
CASE(ScopeChain) {
  auto *root = grow<HandedDown>();
  root->one({nullptr, 1});
  root->four(nullptr);
  return digest(root);
}
CASE(HandedDown) {
  auto *root = grow<HandedDown>();
  unsigned total = 0;
  root->two(total, "");
  root->three("z");
  root->four(nullptr);
  return digest(root, total);
}
CASE(Lambdas) {
  auto *root = grow<HandedDown>();
  unsigned first = 0, second = 0;
  root->each([&](HandedDown &node) { visit(1), node.a = first = mix(first, node.v); });
  root->each([&](HandedDown &node) { visit(2), node.b = second = mix(second, node.a); });
  return digest(root, first + second);
}

#define COUNTS(Node, ...)                                                                                              \
  struct GRAFTER_TREE Node {                                                                                           \
    BINARY(Node);                                                                                                      \
    GRAFTER_TRAVERSAL void one(Counters *shared) { visit(1), __VA_ARGS__, BOTH(one(shared)), a = v; }                  \
    GRAFTER_TRAVERSAL void two(Counters *shared) { visit(2), BOTH(two(shared)), __VA_ARGS__, b = a; }                  \
  };                                                                                                                   \
  CASE(Node) {                                                                                                         \
    Node *root = grow<Node>();                                                                                         \
    Counters own;                                                                                                      \
    root->one(&own);                                                                                                   \
    root->two(&own);                                                                                                   \
    return digest(root, own.sum() + global.sum());                                                                     \
  }
static struct Counters {
  uint8_t byte = 0;
  short half = 0;
  int word = 0, kinds[4] = {};
  size_t wide = 0;
  Counters *self = this;
  OUT_OF_LINE void add(size_t amount) { wide += amount; }
  unsigned sum() const { return mix(mix(mix(byte, half), word), wide + kinds[1]); }
} global;
COUNTS(NarrowCounters, shared->byte += v, global.half -= 2, shared->half++)
COUNTS(WideAmount, shared->word += sizeof(long) * v)
COUNTS(LongSum, global.word = global.word + v + 1, shared->wide = v + shared->wide - 1)
COUNTS(Histogram, shared->kinds[v % 4]++, global.kinds[v % 4] = global.kinds[v % 4] + 1)
COUNTS(CounterInHelper, shared->add(v), v % 2 ? global.add(1) : void())

struct GRAFTER_TREE Plain {
  BINARY(Plain);
  GRAFTER_TRAVERSAL void one() { visit(1), BOTH(one()), a += v; }
  GRAFTER_TRAVERSAL void two(unsigned by = 1) { visit(2), BOTH(two(by)), b += a * by; }
};
static std::shared_ptr<Plain> global_root;
CASE(RootInGlobal) {
  global_root.reset(grow<Plain>());
  global_root->one();
  global_root->two();
  return digest(global_root);
}
CASE(Forest) {
  std::vector<std::unique_ptr<Plain>> forest;
  forest.emplace_back(grow<Plain>());
  for (size_t i = 0; i < forest.size(); i++) {
    forest[i]->one();
    forest[i]->two(i + 1);
  }
  return digest(forest[0]);
}
CASE(RootOnTheStack) {
  Plain root;
  fill(root, 6);
  root.one();
  root.two();
  return digest(root);
}
CASE(EachCallTested) {
  std::unique_ptr<Plain> root(grow<Plain>());
  bool wanted = draw() < 100;
  if (root)
    root->one();
  if (root && wanted)
    root->two();
  return digest(root);
}
CASE(ContainersBetweenCalls) {
  auto root = std::shared_ptr<Plain>(grow<Plain>());
  std::vector<std::string> log;
  for (int frame = 0; frame < 2; frame++) {
    try {
      std::string label = "frame " + std::to_string(frame);
      root->one();
      log.push_back(label);
      root->two(label.size());
      if (frame)
        throw std::runtime_error(label);
    } catch (const std::exception &problem) {
      log.push_back(problem.what());
    }
  }
  return digest(root, log.size());
}
CASE(PrintBetweenCalls) {
  auto *root = grow<Plain>();
  root->one();
  printf("the first pass gave %u\n", root->a);
  root->two();
  return digest(root);
}
struct Phase {
  static inline unsigned entered, left;
  Phase() { entered++; }
  ~Phase() { left = mix(left, entered); }
};
CASE(ScopesAroundCalls) {
  auto *root = grow<Plain>();
  {
    Phase phase;
    root->one();
  }
  {
    Phase phase;
    root->two();
  }
  return digest(root, Phase::left);
}
struct Document {
  Plain *root() const { return top.get(); }
  void measure() { root()->one(); }
  void place() { root()->two(scale); }
  OUT_OF_LINE void update() { measure(), dirty = false, place(); }
  std::unique_ptr<Plain> top{grow<Plain>()};
  unsigned scale = 2;
  bool dirty = true;
};
CASE(Wrappers) {
  Document document;
  document.update();
  return digest(document.top);
}
