// The cheapest test of a node's class, for the manually fused twins.
#pragma once

#include <cstring>

inline const void *vtableOf(const void *object) {
  const void *vtable;
  std::memcpy(&vtable, object, sizeof vtable);
  return vtable;
}

template <class T>
inline const void *const vtable = [] {
  const T prototype{};
  return vtableOf(&prototype);
}();

template <class T, class Base> bool is(const Base *node) { return vtableOf(node) == vtable<T>; }

// The node as a T, or null.
template <class T, class Base> T *as(Base *node) {
  if (!is<T>(node)) return nullptr;
  __builtin_assume(node != nullptr);
  return static_cast<T *>(node);
}
