// Builds and digests trees of any class that has the data `v`, `a` and `b`, and the children `left` and `right`,
// `first` and `next`, or `kids`.
#pragma once
#include "cases.h"

#define DATA unsigned v = draw(), a = 0, b = 0

template <class Node> void fill(Node &node, int depth);

template <class Node, class Slot> void hang(Node &parent, Slot &slot, int depth) {
  Node *child;
  if constexpr (__is_same(Slot, Node))
    child = &slot;
  else
    slot = Slot(child = new Node);
  if constexpr (requires { child->parent; })
    child->parent = &parent;
  fill(*child, depth - 1);
}

template <class Node> void fill(Node &node, int depth) {
  if (depth == 0)
    return;
  if constexpr (requires { node.left; }) {
    hang(node, node.left, depth);
    if (depth > 2 || draw() % 4)
      hang(node, node.right, depth);
  } else if constexpr (requires { node.first; }) {
    auto *slot = &node.first;
    for (int count = 2 + draw() % 2; count--; slot = &(*slot)->next)
      hang(node, *slot, depth);
  } else {
    if constexpr (requires { node.kids.resize(0); })
      node.kids.resize(2 + draw() % 2);
    if constexpr (requires { node.count; })
      node.count = 2 + draw() % 2;
    int index = 0;
    for (auto &slot : node.kids) {
      if constexpr (requires { node.count; })
        if (index++ == node.count)
          break;
      hang(node, slot, depth);
    }
  }
}

template <class Node> __attribute__((noinline)) Node *grow() {
  Node *root = new Node;
  fill(*root, requires { root->left; } ? 7 : 5);
  return root;
}

template <class Slot> __attribute__((noinline)) unsigned digest(const Slot &slot, unsigned sum = 0) {
  if constexpr (requires { *slot; }) {
    return slot ? digest(*slot, sum) : sum;
  } else {
    sum = mix(mix(mix(sum, slot.v), slot.a), slot.b);
    if constexpr (requires { slot.left; })
      return digest(slot.right, digest(slot.left, sum));
    else if constexpr (requires { slot.first; })
      return digest(slot.next, digest(slot.first, sum));
    else {
      for (auto &kid : slot.kids)
        sum = digest(kid, sum);
      return sum;
    }
  }
}

// The usual case: two passes without arguments.
#define ONE_THEN_TWO(Node)                                                                                             \
  CASE(Node) {                                                                                                         \
    Node *root = grow<Node>();                                                                                         \
    root->one();                                                                                                       \
    root->two();                                                                                                       \
    return digest(root);                                                                                               \
  }
