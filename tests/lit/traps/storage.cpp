// Storage that holds more, or is reached in other ways, than its type suggests.
// RUN: %S/../idioms/Inputs/run-cases %grafter %s -O2
#pragma clang diagnostic ignored "-Wvla-cxx-extension"
#include "trees.h"
#include <alloca.h>
#include <cstring>
#include <map>
#include <memory>
#include <new>
#include <unordered_map>
#include <vector>

#define OUT_OF_LINE __attribute__((noinline))
#define BINARY(Node)                                                                                                   \
  DATA;                                                                                                                \
  GRAFTER_CHILD Node *left = nullptr;                                                                                  \
  GRAFTER_CHILD Node *right = nullptr
#define BOTH(call) (left ? left->call : void()), (right ? right->call : void())

constexpr int count = 31, words = count * 4;
static long global_pool[words];
static std::vector<char> global_bytes(words * 8);

// The second pass reads the last node, which the first writes last.
struct GRAFTER_TREE Pooled {
  BINARY(Pooled);
  GRAFTER_TRAVERSAL void one() { a = v + 1, BOTH(one()); }
  GRAFTER_TRAVERSAL void by_node(const Pooled *last) { b = last->a, BOTH(by_node(last)); }
  GRAFTER_TRAVERSAL void by_field(const unsigned *last) { b = *last, BOTH(by_field(last)); }
  GRAFTER_TRAVERSAL void by_name() { b = std::launder((Pooled *)global_pool)[count - 1].a, BOTH(by_name()); }
};

OUT_OF_LINE static Pooled *plant(void *storage) {
  Pooled *all = new (storage) Pooled[count];
  for (int index = 0; index < count / 2; index++)
    all[index].left = &all[2 * index + 1], all[index].right = &all[2 * index + 2];
  return all;
}
static Pooled *(*volatile plant_unseen)(void *) = plant;

#define POOL(Name, declaration, storage)                                                                               \
  CASE(Name##ByNode) {                                                                                                 \
    declaration;                                                                                                       \
    Pooled *root = plant_unseen(storage), *last = std::launder((Pooled *)storage) + count - 1;                         \
    root->one(), root->by_node(last);                                                                                  \
    return digest(root);                                                                                               \
  }                                                                                                                    \
  CASE(Name##ByField) {                                                                                                \
    declaration;                                                                                                       \
    Pooled *root = plant_unseen(storage), *last = std::launder((Pooled *)storage) + count - 1;                         \
    root->one(), root->by_field(&last->a);                                                                             \
    return digest(root);                                                                                               \
  }                                                                                                                    \
  CASE(Name##Copied) {                                                                                                 \
    declaration;                                                                                                       \
    Pooled *root = plant_unseen(storage), *last = std::launder((Pooled *)storage) + count - 1;                         \
    root->by_field(&root->v);                                                                                          \
    Pooled copy = *last;                                                                                               \
    root->one();                                                                                                       \
    return digest(root, mix(copy.a, copy.b));                                                                          \
  }

struct Arena {
  double cells[words];
};
static volatile int size = words * 8;
POOL(GlobalWords, , global_pool)
POOL(GlobalVector, , global_bytes.data())
POOL(LocalWords, void *pool[words], pool)
POOL(LocalArena, Arena arena, arena.cells)
POOL(LocalVector, std::vector<char> pool(size), pool.data())
POOL(LocalOwner, std::unique_ptr<char[]> pool(new char[size]), pool.get())
POOL(OnStack, void *pool = alloca(size), pool)
POOL(VariableLength, alignas(8) char pool[size], pool)

CASE(PoolByName) {
  Pooled *root = plant_unseen(global_pool);
  root->one(), root->by_name();
  return digest(root);
}

OUT_OF_LINE static void run(Pooled *root, Pooled *last) { root->one(), root->by_node(last); }
CASE(PoolFromCaller) {
  Pooled *root = plant_unseen(global_pool);
  run(root, (Pooled *)(global_pool + words - 4));
  return digest(root);
}

struct Visited;
struct Visitor {
  GRAFTER_TRAVERSAL virtual void visit(Visited &node);
};
struct GRAFTER_TREE Visited {
  BINARY(Visited);
  GRAFTER_TRAVERSAL void accept(Visitor &visitor) { visitor.visit(*this), BOTH(accept(visitor)); }
  GRAFTER_TRAVERSAL void two() { b++, BOTH(two()); }
};
void Visitor::visit(Visited &node) { node.a += 1; }
struct Doubler : Visitor {
  void visit(Visited &node) override { node.a += 2; }
};
OUT_OF_LINE static void remake(Visitor &visitor) { new (&visitor) Doubler; }
static Visitor global_visitor, *current;
OUT_OF_LINE static void remake_current() { new (current) Doubler; }

#define REMADE(Name, ...)                                                                                              \
  CASE(Name) {                                                                                                         \
    Visited *root = grow<Visited>();                                                                                   \
    __VA_ARGS__;                                                                                                       \
    root->accept(*std::launder<Visitor>(&visitor)), root->two();                                                       \
    return digest(root);                                                                                               \
  }
REMADE(ByReference, Visitor visitor; remake(visitor))
REMADE(ByStoredPointer, Visitor visitor; current = &visitor; remake_current())
REMADE(GlobalVisitor, Visitor &visitor = global_visitor; new (&visitor) Doubler)
REMADE(SometimesAsBase, Doubler visitor; if (size) new (&visitor) Visitor)

// The last call must not give up the frame that its argument points into.
struct GRAFTER_TREE Stacked {
  BINARY(Stacked);
  GRAFTER_TRAVERSAL void one(const unsigned *above) {
    unsigned *own = (unsigned *)alloca(4 * (v % 4 + 1));
    *own = v, a = *above;
    if (left)
      left->one(own);
  }
  GRAFTER_TRAVERSAL void two() { b++, left ? left->two() : void(); }
};
CASE(Stacked) {
  Stacked *root = grow<Stacked>();
  root->one(&root->v), root->two();
  return digest(root);
}

// These operators are friends, and reach the elements without the container's methods.
struct GRAFTER_TREE Comparing {
  BINARY(Comparing);
  GRAFTER_TRAVERSAL void one(auto &table) { BOTH(one(table)), table.begin()->second = v; }
  GRAFTER_TRAVERSAL void two(auto &table, auto &other) { b = table == other, BOTH(two(table, other)); }
};
template <class Table> OUT_OF_LINE unsigned compare() {
  Comparing *root = grow<Comparing>();
  Table table{{1, 999}}, other{{1, 999}};
  root->one(table), root->two(table, other);
  return digest(root);
}
CASE(MapsCompared) { return compare<std::map<int, unsigned>>(); }
CASE(HashedMapsCompared) { return compare<std::unordered_map<int, unsigned>>(); }
