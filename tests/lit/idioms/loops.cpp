// Loops over children, spelt differently in the two passes.
// RUN: %S/Inputs/run-cases %grafter %s -O1
#include "trees.h"
#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <numeric>
#include <span>
#include <vector>

// The first pass sums upwards, and the second uses the sum of the child that it has just visited.
#define LOOPS(Node, members, first_loop, second_loop)                                                                  \
  struct GRAFTER_TREE Node {                                                                                           \
    DATA;                                                                                                              \
    members;                                                                                                           \
    void up(Node &kid) { kid.one(), a += kid.a; }                                                                      \
    void down(Node &kid) { kid.two(), b = mix(b, kid.a + kid.b); }                                                     \
    GRAFTER_TRAVERSAL void one() {                                                                                     \
      visit(1), a = v;                                                                                                 \
      first_loop;                                                                                                      \
    }                                                                                                                  \
    GRAFTER_TRAVERSAL void two() {                                                                                     \
      visit(2);                                                                                                        \
      second_loop;                                                                                                     \
    }                                                                                                                  \
  };                                                                                                                   \
  ONE_THEN_TWO(Node)
#define VECTOR(Node, ...) LOOPS(Node, GRAFTER_CHILD std::vector<Node *> kids, __VA_ARGS__)
#define RANGE for (auto &kid : kids) up(*kid)

VECTOR(IntIndex, RANGE, for (int i = 0; i < (int)kids.size(); i++) down(*kids[i]))
VECTOR(IntAgainstSize, RANGE, for (int i = 0; i < kids.size(); i++) down(*kids[i]))
VECTOR(UnsignedIndex, RANGE, for (unsigned i = 0; i < kids.size(); ++i) down(*kids[i]))
VECTOR(UnsignedCount, RANGE, for (unsigned i = 0, n = kids.size(); i != n; ++i) down(*kids[i]))
VECTOR(SignedSize, RANGE, for (long i = 0; i < std::ssize(kids); ++i) down(*kids[i]))
VECTOR(IteratorBelow, RANGE, for (auto at = kids.begin(); at < kids.end(); at++) down(**at))
VECTOR(RawPointers, RANGE, for (auto **at = kids.data(), **end = at + kids.size(); at != end; ++at) down(**at))
VECTOR(While, RANGE, size_t i = 0; while (i < kids.size()) down(*kids[i++]))
VECTOR(Break, RANGE, for (size_t i = 0;; i++) { if (i >= kids.size()) break; down(*kids[i]); })
VECTOR(TestedForEmpty, RANGE, if (kids.empty()) return; for (auto *kid : kids) down(*kid))
VECTOR(DoWhile, RANGE, if (!kids.empty()) { size_t i = 0; do down(*kids[i]); while (++i < kids.size()); })
VECTOR(Countdown, RANGE, auto at = kids.begin(); for (size_t n = kids.size(); n > 0; --n) down(**at++))
VECTOR(At, RANGE, for (size_t i = 0; i < kids.size(); i++) down(*kids.at(i)))
VECTOR(ForEach, RANGE, std::for_each(kids.begin(), kids.end(), [this](ForEach *kid) { down(*kid); }))
VECTOR(RangesForEach, RANGE, std::ranges::for_each(kids, [this](auto *kid) { down(*kid); }))
VECTOR(Accumulate, RANGE, b += std::accumulate(kids.begin(), kids.end(), 0u, [](unsigned sum, auto *kid) {
         return kid->two(), sum + kid->a;
       }))
VECTOR(Span, RANGE, for (auto *kid : std::span(kids)) down(*kid))
VECTOR(Backwards, for (auto at = kids.rbegin(); at != kids.rend(); ++at) up(**at),
       for (size_t i = kids.size(); i-- > 0;) down(*kids[i]))
VECTOR(BackwardsByInt, for (int i = (int)kids.size() - 1; i >= 0; i--) up(*kids[i]),
       for (int i = (int)kids.size() - 1; i >= 0; i--) down(*kids[i]))
VECTOR(PreviousSibling, RANGE, for (size_t i = 0; i < kids.size(); i++) {
  if (i > 0)
    kids[i]->b = kids[i - 1]->a;
  down(*kids[i]);
})
VECTOR(PreviousPointer, RANGE, PreviousPointer *previous = nullptr; for (auto *kid : kids) {
  kid->b = previous ? previous->a : 0;
  down(*kid);
  previous = kid;
})
VECTOR(TwoLoops, RANGE, for (auto *kid : kids) kid->b = v; for (auto *kid : kids) down(*kid))
VECTOR(Skipping, for (auto *kid : kids) if (kid->v % 16) up(*kid), for (auto *kid : kids) {
  if (__builtin_expect(kid->v % 15 == 0, 0))
    continue;
  down(*kid);
})
VECTOR(StoppingEarly, RANGE, for (auto *kid : kids) {
  down(*kid);
  if (kid->v == 5)
    return;
})

LOOPS(Accessors, GRAFTER_CHILD std::vector<std::unique_ptr<Accessors>> kids;
      const auto &children() const { return kids; } int size() const { return kids.size(); }
      Accessors &child(int i) { return *kids[i]; },
      for (const auto &kid : children()) up(*kid), for (int i = 0; i < size(); i++) down(child(i)))
LOOPS(Callback, GRAFTER_CHILD std::vector<std::unique_ptr<Callback>> kids;
      void each(auto &&action) { for (auto &kid : kids) action(*kid); },
      each([&](Callback &kid) { up(kid); }), each([this](auto &kid) { down(kid); }))
LOOPS(Shared, GRAFTER_CHILD std::vector<std::shared_ptr<Shared>> kids, RANGE,
      for (size_t i = 0; i < kids.size(); i++) down(*kids[i].get()))
LOOPS(ByValue, GRAFTER_CHILD std::vector<ByValue> kids, for (auto &kid : kids) up(kid),
      for (unsigned i = 0; i < kids.size(); i++) down(kids[i]))

#define ARRAY(Node, Count, ...) LOOPS(Node, GRAFTER_CHILD Node *kids[4] = {}; Count count = 0, __VA_ARGS__)
ARRAY(ByteCounter, uint8_t, for (uint8_t i = 0; i < count; i++) up(*kids[i]),
      for (uint8_t i = 0; i < count; i++) down(*kids[i]))
ARRAY(ShortCounter, short, for (short i = 0; i < count; i++) up(*kids[i]),
      for (int i = 0; i < count; i++) down(*kids[i]))
ARRAY(MixedCounters, uint16_t, for (size_t i = 0; i < count; i++) up(*kids[i]),
      for (uint16_t i = 0; i < count; i++) down(*kids[i]))
ARRAY(PointerAndIndex, int, for (auto **at = kids; at < kids + count; at++) up(**at),
      for (int i = 0; i < count; i++) down(*kids[i]))
ARRAY(UntilNull, int, for (auto **at = kids; *at; at++) up(**at), for (int i = 0; i < 4 && kids[i]; i++) down(*kids[i]))
ARRAY(FromOne, int, for (int i = 1; i <= count; i++) up(*kids[i - 1]), for (int i = 0; i < count; i++) down(*kids[i]))
#define THREE(Node) std::array<std::unique_ptr<Node>, 3>
LOOPS(StandardArray, GRAFTER_CHILD THREE(StandardArray) kids, for (auto &kid : kids) if (kid) up(*kid),
      for (uint8_t i = 0; i < kids.size(); i++) if (kids[i] != nullptr) down(*kids[i]))

#define PAIR(Node, ...)                                                                                                \
  LOOPS(Node, GRAFTER_CHILD Node *left = nullptr; GRAFTER_CHILD Node *right = nullptr, __VA_ARGS__)
PAIR(BracedList, for (auto *kid : {left, right}) if (kid) up(*kid), for (auto *kid : {left, right}) if (kid) down(*kid))
PAIR(BracedListInOne, if (left) up(*left); if (right) up(*right), for (auto *kid : {left, right}) if (kid) down(*kid))

#define CHAIN(Node, ...)                                                                                               \
  LOOPS(Node, GRAFTER_CHILD Node *first = nullptr; GRAFTER_CHILD Node *next = nullptr, __VA_ARGS__)
#define ALONG for (auto *kid = first; kid; kid = kid->next) up(*kid)
CHAIN(SavedNext, ALONG, auto *kid = first; while (kid != nullptr) {
  auto *following = kid->next;
  down(*kid);
  kid = following;
})
CHAIN(ChainDoWhile, ALONG, if (auto *kid = first) do down(*kid); while ((kid = kid->next)))
LOOPS(OwningChain, GRAFTER_CHILD std::unique_ptr<OwningChain> first; GRAFTER_CHILD std::unique_ptr<OwningChain> next,
      for (auto *kid = first.get(); kid; kid = kid->next.get()) up(*kid),
      for (auto *kid = first.get(); kid; kid = kid->next.get()) down(*kid))
