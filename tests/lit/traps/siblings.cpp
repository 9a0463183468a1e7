// Loops over children that must not go round together.
// RUN: %S/../idioms/Inputs/run-cases %grafter %s -O2
#include "trees.h"
#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#define LOOPS(Node, members, first_loop, ...)                                                                          \
  struct GRAFTER_TREE Node {                                                                                           \
    DATA;                                                                                                              \
    Node *parent = nullptr;                                                                                            \
    members;                                                                                                           \
    void up(Node *kid) { kid->one(), a += kid->a; }                                                                    \
    void down(Node *kid) { kid->two(), b = mix(b, kid->a + kid->b); }                                                  \
    void look(const Node *kid) { b = mix(b, kid ? kid->a : 1); }                                                       \
    GRAFTER_TRAVERSAL void one() {                                                                                     \
      a += v;                                                                                                          \
      first_loop;                                                                                                      \
    }                                                                                                                  \
    GRAFTER_TRAVERSAL void two() { __VA_ARGS__; }                                                                      \
  };                                                                                                                   \
  ONE_THEN_TWO(Node)
#define VECTOR(Node, ...) LOOPS(Node, GRAFTER_CHILD std::vector<Node *> kids, __VA_ARGS__)
#define RANGE for (auto *kid : kids) up(kid)
#define INDICES for (int i = 0; i < (int)kids.size(); i++)

VECTOR(NextSibling, RANGE, INDICES down(kids[i]), look(i + 1 < (int)kids.size() ? kids[i + 1] : nullptr))
VECTOR(LastSibling, RANGE, for (auto *kid : kids) down(kid), look(kids.back()))
VECTOR(MirroredSibling, RANGE, INDICES down(kids[i]), look(kids[kids.size() - 1 - i]))
VECTOR(PreviousWhenGoingBack, for (size_t i = kids.size(); i-- > 0;) up(kids[i]),
       for (size_t i = kids.size(); i-- > 0;) down(kids[i]), look(i ? kids[i - 1] : nullptr))
VECTOR(FirstWritesPrevious, INDICES { up(kids[i]); if (i) kids[i - 1]->a++; }, INDICES down(kids[i]))
VECTOR(FirstWritesTrailing, FirstWritesTrailing *previous = nullptr; for (auto *kid : kids) {
  up(kid);
  if (previous)
    previous->a++;
  previous = kid;
}, for (auto *kid : kids) down(kid))
VECTOR(TrailingStartsAtTheEnd, RANGE, auto *previous = kids.empty() ? nullptr : kids.back(); for (auto *kid : kids) {
  down(kid), look(previous);
  previous = kid;
})
VECTOR(TrailingRunsAhead, RANGE, TrailingRunsAhead *ahead = nullptr; INDICES {
  down(kids[i]), look(ahead);
  ahead = kids[(i + 2) % kids.size()];
})
VECTOR(FoundByEarlierLoop, RANGE, FoundByEarlierLoop *found = nullptr; for (auto *kid : kids) if (kid->v > 50) {
  found = kid;
  break;
} for (auto *kid : kids) down(kid), look(found))
VECTOR(IndexFromEarlierLoop, RANGE, size_t found = 0; while (found + 1 < kids.size() && kids[found]->v < 50) found++;
       for (auto *kid : kids) down(kid), look(kids[found]))
VECTOR(EveryPair, RANGE, for (auto *kid : kids) {
  down(kid);
  for (auto *other : kids)
    look(other);
})
VECTOR(StartsAtSecond, RANGE, for (size_t i = 1; i < kids.size(); i++) down(kids[i]))
VECTOR(NeedsTotal, RANGE, for (auto *kid : kids) kid->v = a, down(kid), b += kid->v)
VECTOR(ThroughParent, RANGE, for (auto *kid : kids) down(kid); look(parent ? parent->kids.back() : nullptr))
VECTOR(WritesParent, RANGE, if (parent) parent->a++; for (auto *kid : kids) down(kid))
VECTOR(SwappedAfterwards, RANGE; if (!kids.empty()) std::swap(kids[0], kids[1]), for (auto *kid : kids) down(kid))
VECTOR(SwappedOnTheWay, INDICES { up(kids[i]); if (i) std::swap(kids[i - 1], kids[i]); },
       for (auto *kid : kids) down(kid))
VECTOR(HeldAcrossSwap, if (kids.empty()) return; auto *held = kids[0]; std::swap(kids[0], kids[1]); RANGE; held->a++,
       for (auto *kid : kids) down(kid))
VECTOR(Shrunk, RANGE; if (a % 2 && !kids.empty()) kids.pop_back(), for (auto *kid : kids) down(kid))
VECTOR(Erased, RANGE; if (a % 2 && !kids.empty()) kids.erase(kids.begin()), for (auto *kid : kids) down(kid))
VECTOR(HiddenOnTheWay, for (auto *kid : kids) if (kid->v % 2) (up(kid), kid->v++),
       for (auto *kid : kids) if (kid->v % 2) down(kid))

#define WIDE(Node, ...) LOOPS(Node, GRAFTER_CHILD Node *kids[3] = {}, __VA_ARGS__)
// The counter goes round twice.
#define TWICE(action)                                                                                                  \
  int rounds = 0;                                                                                                      \
  for (uint8_t i = 0; i < v + 256 && rounds++ < 258; i++)                                                              \
    if (i < 2 && kids[i] && (rounds < 3 || kids[i]->v % 2))                                                            \
  action(kids[i])
WIDE(CounterWraps, TWICE(up), TWICE(down))
WIDE(ChosenIndex, for (int i = 0; i < 3; i++) if (kids[i]) up(kids[i]),
     for (int i = 0; i < 3; i++) if (auto *kid = kids[v % 2 ? i : 0]) down(kid))

#define CHAIN(Node, ...)                                                                                               \
  LOOPS(Node, GRAFTER_CHILD Node *first = nullptr; GRAFTER_CHILD Node *next = nullptr, __VA_ARGS__)
#define ALONG for (auto *kid = first; kid; kid = kid->next)
CHAIN(NextInChain, ALONG up(kid), ALONG down(kid), look(kid->next))
CHAIN(ChildLooksAhead, ALONG up(kid), look(next); ALONG down(kid))
CHAIN(FoundInChain, ALONG up(kid), auto *found = first; while (found && found->v < 50) found = found->next;
      ALONG down(kid), look(found))
CHAIN(Unlinked, ALONG { up(kid); if (kid->a % 2 && kid->next) kid->next = kid->next->next; }, ALONG down(kid))

#define PAIR(Node, ...)                                                                                                \
  LOOPS(Node, GRAFTER_CHILD Node *left = nullptr; GRAFTER_CHILD Node *right = nullptr, __VA_ARGS__)
#define BOTH(action) for (auto *kid : {left, right}) if (kid) action(kid)
PAIR(ListedBeforeSwap,
     auto all = std::to_array({left, right}); std::swap(left, right); for (auto *kid : all) if (kid) up(kid),
     BOTH(down))
PAIR(SwappedBetweenCalls, if (left) up(left); std::swap(left, right); if (left) up(left), BOTH(down))
PAIR(HeldAcrossMirroring, auto *held = left; std::swap(left, right); BOTH(up); if (held) held->a++, BOTH(down))

struct GRAFTER_TREE Row {
  DATA;
  GRAFTER_CHILD std::vector<Row> kids;
  bool has_next = false;
  GRAFTER_TRAVERSAL void one() {
    a = v;
    for (Row &kid : kids)
      kid.has_next = &kid != &kids.back(), kid.one();
  }
  GRAFTER_TRAVERSAL void two() {
    b = has_next ? this[1].a : 0;
    for (Row &kid : kids)
      kid.two();
  }
};
ONE_THEN_TWO(Row)
