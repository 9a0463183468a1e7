// Passes that meet in memory, by ways that are easy to miss.
// RUN: %S/../idioms/Inputs/run-cases %grafter %s -O2
#pragma clang diagnostic ignored "-Winvalid-offsetof"
#include "trees.h"
#include <cerrno>
#include <cmath>
#include <cstddef>
#include <cstring>
#include <forward_list>
#include <list>
#include <map>
#include <memory>
#include <string>
#include <unordered_map>
#include <vector>

#define OUT_OF_LINE __attribute__((noinline))
#define BINARY(Node)                                                                                                   \
  DATA;                                                                                                                \
  Node *parent = nullptr;                                                                                              \
  GRAFTER_CHILD Node *left = nullptr;                                                                                  \
  GRAFTER_CHILD Node *right = nullptr
#define BOTH(call) (left ? left->call : void()), (right ? right->call : void())

// The first pass works on its way up and the second on its way down, so that a missed dependence shows.
#define MEET(Node, members, first, ...)                                                                                \
  struct GRAFTER_TREE Node {                                                                                           \
    BINARY(Node);                                                                                                      \
    members;                                                                                                           \
    GRAFTER_TRAVERSAL void one() {                                                                                     \
      BOTH(one());                                                                                                     \
      first;                                                                                                           \
    }                                                                                                                  \
    GRAFTER_TRAVERSAL void two() {                                                                                     \
      __VA_ARGS__;                                                                                                     \
      BOTH(two());                                                                                                     \
    }                                                                                                                  \
  };                                                                                                                   \
  ONE_THEN_TWO(Node)

using Numbers = std::vector<unsigned>;
using Table = std::map<std::string, unsigned>;
using Hashed = std::unordered_map<unsigned, unsigned *>;
static unsigned global;
static Numbers global_numbers(1);
static const auto common = std::make_shared<unsigned>();

MEET(ReadAfterWrite, , a = v, if (left) left->b = left->a; if (right) right->v = a)
MEET(WriteAfterRead, , a = left ? left->v : 0, if (left) left->v++)
MEET(WriteAfterWrite, , if (left) left->a = 1, a = 2)
MEET(StorageReused, alignas(4) char raw[4] = {}, if (left) a = *std::launder((unsigned *)left->raw), new (raw) float(v))
union Pun {
  unsigned whole = 7;
  float real;
};
OUT_OF_LINE static unsigned read(const unsigned &whole) { return whole; }
MEET(MemberSwitched, Pun pun, if (left) a = read(left->pun.whole), new (&pun.real) float(v))
MEET(MemberSwitchedAbove, Pun pun, if (parent) a = read(parent->pun.whole), new (&pun.real) float(v))
MEET(BitsAbove, unsigned low : 4 = 0; unsigned high : 4 = 0, low = v, b = parent ? parent->low : 0)
MEET(MaskThroughPointer, unsigned *own = &a, if (left) *left->own = (*left->own & 3) | 4, b = a)
MEET(BytesOfNode, , if (parent) ((unsigned char *)parent)[offsetof(BytesOfNode, a)] |= 1 << v % 8, b = a)
MEET(MemberPointer, unsigned MemberPointer::*which = &MemberPointer::a, if (left) left->*which = v, b = a)
MEET(PointerIntoVector, Numbers all = Numbers(1); unsigned *view = all.data(), if (left) *left->view = v, b = all[0])
MEET(ViewOfString, std::string text = "abc"; const char *view = text.data(), if (left) left->text[0] = v, b = *view)
MEET(IteratorIntoList, std::list<unsigned> all{1}; decltype(all.begin()) view = all.begin(), if (left) *left->view = v,
     for (unsigned number : all) b += number)
MEET(StoredIterator, std::list<unsigned> all = std::list<unsigned>(2);
     std::vector<decltype(all.begin())> views{all.begin()},
     if (left) *++left->views[0] = v, b = all.back())
MEET(PointerInMap, Hashed table = Hashed({{1, &a}}), if (left) for (auto &entry : left->table) *entry.second = v, b = a)
MEET(KeyFromChild, Table table; std::string name, if (left) a = ++table[left->name] + table.count(""), name = "x")
MEET(KeyMovedFrom, Table table; std::string name = "a name that is too long to fit",
     if (left) table[std::move(left->name)] = 1,
     b = name.size())
MEET(RangeFromChild, Numbers all = Numbers(1), if (left) all.insert(all.end(), left->all.begin(), left->all.end());
     a = all.back(),
     all[0] = v)
MEET(LettersFromChild, std::string text = "a", if (left) text.append(left->text.begin(), left->text.end());
     a = text.back(),
     text[0] = v)
MEET(BufferTaken, Numbers all = Numbers(1); Numbers taken = Numbers(1), if (left) {
  unsigned *held = all.data();
  left->taken = std::move(all);
  all.assign(1, 0);
  *held = v;
}, b = taken[0])
MEET(BufferSwapped, Numbers all = Numbers(1), if (left) {
  Numbers own(1);
  unsigned *held = own.data();
  own.swap(left->all);
  *held = v;
}, b = all[0])
MEET(RowTaken, std::vector<Numbers> rows, if (left) {
  Numbers own(1);
  unsigned *held = own.data();
  left->rows.push_back(std::move(own));
  *held = v;
}, b = rows.empty() ? 0 : rows[0][0])
MEET(VectorAbove, Numbers all = Numbers(1), all[0] = v, b = parent ? parent->all[0] : 0)
MEET(MembersSwapped, Numbers all = Numbers(1); Numbers other = Numbers(1),
     unsigned *held = all.data(); all.swap(other); *held = v, b = parent ? parent->other[0] : 0)
MEET(ScratchSwapped, Numbers all = Numbers(1), all.swap(global_numbers); all[0] = v, b = global_numbers[0])
MEET(SharedData, std::shared_ptr<unsigned> data = common, *data = v, b = *data)
static long errors;
MEET(ErrorNumber, double real = draw(), real = std::log(real - 50), errors = errors % 1009 * 3 + errno; errno = 0)
MEET(OwnErrorNumber, double real = draw(), real = std::sqrt(real - 50), errno = 0; real = std::exp(real * 200);
     errors += errno)
CASE(ErrorNumbers) { return errors; }
MEET(CounterRead, , global += v, b = global)
MEET(CounterResult, , a = ++global, b = ++global)
MEET(CounterNegated, , global = v - global, global += v; if (!parent) b = 1)
MEET(CounterDoubled, , global = global + v + global, global += v)
MEET(CounterOfOtherCell, unsigned cells[2] = {}, if (left) left->cells[0] = left->cells[1] + 1, cells[1] += v;
     b = cells[0])
MEET(CounterNarrowed, , global = (unsigned char)(global + v), global += v)
CASE(Counters) { return global; }

GRAFTER_WRITES("dice") OUT_OF_LINE static unsigned roll() { return rand(); }
GRAFTER_WRITES("log") OUT_OF_LINE static void note(unsigned number) { printf("%u ", number); }
GRAFTER_READS("total") OUT_OF_LINE static unsigned total() { return global; }
GRAFTER_WRITES("total") OUT_OF_LINE static void add(unsigned number) { global += number; }
GRAFTER_PURE OUT_OF_LINE static unsigned front(const Numbers &all) { return all[0]; }
MEET(LibraryState, , a = rand(), b = rand())
MEET(DeclaredAndLibraryState, , a = roll(), b = rand())
MEET(DeclaredAndLibraryOutput, , if (v < 9) note(v), if (v < 9) printf("[%u]", v))
MEET(DeclaredResource, , add(v), b = total())
MEET(PureReadsBuffer, Numbers all = Numbers(1), if (left) left->all[0] = v, b = front(all))

struct GRAFTER_TREE Node {
  BINARY(Node);
  Numbers all;
  struct Context {
    unsigned *target;
  };
  GRAFTER_TRAVERSAL void one() { BOTH(one()), a = mix(a, v); }
  GRAFTER_TRAVERSAL void write(unsigned *target) { BOTH(write(target)), *target = mix(*target, v); }
  GRAFTER_TRAVERSAL void write(Context &context) { BOTH(write(context)), *context.target = mix(*context.target, v); }
  GRAFTER_TRAVERSAL void aim(Context &context) { BOTH(aim(context)), ++*context.target, context.target = &a; }
  GRAFTER_TRAVERSAL void read(const unsigned &source) { b = source, BOTH(read(source)); }
  GRAFTER_TRAVERSAL void read(Context context, int) { b = *context.target, BOTH(read(context, 0)); }
  GRAFTER_TRAVERSAL void read_own() { BOTH(read_own()), b = a + (all.empty() ? 0 : all[0]); }
  GRAFTER_TRAVERSAL void read_early() { b = all.empty() ? 0 : all[0], BOTH(read_early()); }
  GRAFTER_TRAVERSAL void nest(Context &context) {
    unsigned own = 1, *outer = context.target;
    context.target = &own;
    BOTH(nest(context));
    a = own, *outer += own, context.target = outer;
  }
  GRAFTER_TRAVERSAL void each(auto &&action) { BOTH(each(action)), action(*this); }
};
#define CALLS(name, ...)                                                                                               \
  CASE(name) {                                                                                                         \
    Node *root = grow<Node>();                                                                                         \
    unsigned cells[2] = {};                                                                                            \
    __VA_ARGS__;                                                                                                       \
    return digest(root, cells[0] + cells[1]);                                                                          \
  }
CALLS(SameLocal, root->write(cells), root->read(cells[0]))
CALLS(SameGlobal, root->write(&global), root->read(global))
CALLS(UnknownCell, root->write(cells + draw() / 100), root->read(cells[0]))
CALLS(ArgumentInTree, root->one(), root->read(root->right->a))
CALLS(ContextsShareTarget, Node::Context first{cells}, second{cells}; root->write(first), root->write(second))
CALLS(ContextAndArgument, Node::Context context{cells}; root->write(context), root->read(cells[0]))
CALLS(ContextByValue, Node::Context context{cells}; root->write(cells), root->read(context, 0))
CALLS(ContextIntoTree, Node::Context context{&root->left->a}; root->write(context), root->read_own())
CALLS(ContextRetargeted, Node::Context context{cells}; root->aim(context), root->read_own())
CALLS(ContextRetargetedBetween, Node::Context first{cells}, second{cells + 1}; root->write(first), second = first,
      root->write(second))
CALLS(ContextHoldsLocals, Node::Context context{cells}; root->nest(context), root->read_own())
CALLS(HeapCellInTree, Node *extra = root->left = new Node; Node::Context context{&extra->a}; root->write(context),
     root->read_own())
CALLS(LambdasShareCapture, root->each([&](Node &node) { cells[0] = mix(cells[0], node.v); });
      root->each([&](Node &node) { node.b = cells[0]; }))
CALLS(LambdaCapturesRoot,
     root->each([&](Node &node) { root->a += node.v; }); root->each([&](Node &node) { node.b = root->a; }))

OUT_OF_LINE void give_buffer(Node *root) {
  Numbers own(1);
  unsigned *held = own.data();
  root->left->all = std::move(own);
  root->write(held);
  root->read_early();
}
CALLS(BufferGivenToTree, give_buffer(root))

// A list or a short string reaches its own bytes through the pointers that it holds.
struct GRAFTER_TREE Queued {
  BINARY(Queued);
  GRAFTER_TRAVERSAL void one(std::forward_list<unsigned> &queue) {
    queue.push_front(v), BOTH(one(queue)), a = queue.front(), queue.pop_front();
  }
  GRAFTER_TRAVERSAL void two(std::list<unsigned> &queue, std::string &text) {
    queue.push_back(v), b = queue.front(), queue.pop_front(), b += queue.empty();
    text[0] = v;
    std::string other = std::move(text);
    text = "x", b += other[0], BOTH(two(queue, text));
  }
};
CASE(ContextsPointIntoThemselves) {
  auto *root = grow<Queued>();
  std::forward_list<unsigned> first;
  std::list<unsigned> second;
  std::string text = "x";
  root->one(first);
  root->two(second, text);
  return digest(root);
}

static long *registered;
struct GRAFTER_TREE Registering {
  BINARY(Registering);
  GRAFTER_TRAVERSAL void write(long *target) { BOTH(write(target)), *target = *target % 1009 * 3 + v; }
  GRAFTER_TRAVERSAL void read() { b = *registered, BOTH(read()); }
};
OUT_OF_LINE static long *make_registered(const long &start) { return registered = new long(start); }
CASE(FactoryKeepsPointer) {
  auto *root = grow<Registering>();
  root->write(make_registered(draw()));
  root->read();
  return digest(root);
}

struct GRAFTER_TREE Inner {
  unsigned seen = 0;
  GRAFTER_TRAVERSAL void one() { seen++; }
  GRAFTER_TRAVERSAL void two();
};
struct GRAFTER_TREE Outer {
  BINARY(Outer);
  GRAFTER_CHILD Inner inner;
  GRAFTER_TRAVERSAL void one() { inner.one(), BOTH(one()), a = v; }
  GRAFTER_TRAVERSAL void two() { inner.two(), BOTH(two()), b = inner.seen; }
};
void Inner::two() { seen += ((Outer *)((char *)this - offsetof(Outer, inner)))->a; }
ONE_THEN_TWO(Outer)
