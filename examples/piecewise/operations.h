// The nine operations on a piecewise function.
#pragma once

#include <algorithm>

#include "nodes.h"

inline void Inner::scale(double factor) {
  left->scale(factor);
  right->scale(factor);
}

inline void Leaf::scale(double factor) {
  if (pieces) return pieces->scale(factor);
  polynomial.scale(factor);
}

inline void Inner::add(double constant) {
  left->add(constant);
  right->add(constant);
}

inline void Leaf::add(double constant) {
  if (pieces) return pieces->add(constant);
  polynomial.add(constant);
}

inline void Inner::square() {
  left->square();
  right->square();
}

inline void Leaf::square() {
  if (pieces) return pieces->square();
  polynomial.square();
}

inline void Inner::differentiate() {
  left->differentiate();
  right->differentiate();
}

inline void Leaf::differentiate() {
  if (pieces) return pieces->differentiate();
  polynomial.differentiate();
}

// Splits at one end of an overlapping range. If the other is here too, a piece splits in its turn.
inline void Leaf::splitAtEnds(double from, double to) {
  if (pieces || isInside(from, to)) return;
  double cut = from > low ? from : to;
  auto *halves = new Inner(low, cut, high);
  halves->left = new Leaf(low, cut, polynomial);
  halves->right = new Leaf(cut, high, polynomial);
  pieces = halves;
}

inline void Inner::addRange(double constant, double from, double to) {
  if (isOutside(from, to)) return;
  left->addRange(constant, from, to);
  right->addRange(constant, from, to);
}

inline void Leaf::addRange(double constant, double from, double to) {
  if (isOutside(from, to)) return;
  splitAtEnds(from, to);
  if (pieces) return pieces->addRange(constant, from, to);
  polynomial.add(constant);
}

inline void Inner::multXRange(double from, double to) {
  if (isOutside(from, to)) return;
  left->multXRange(from, to);
  right->multXRange(from, to);
}

inline void Leaf::multXRange(double from, double to) {
  if (isOutside(from, to)) return;
  splitAtEnds(from, to);
  if (pieces) return pieces->multXRange(from, to);
  polynomial.multiplyByX();
}

inline void Inner::addXRange(double from, double to) {
  if (isOutside(from, to)) return;
  left->addXRange(from, to);
  right->addXRange(from, to);
}

inline void Leaf::addXRange(double from, double to) {
  if (isOutside(from, to)) return;
  splitAtEnds(from, to);
  if (pieces) return pieces->addXRange(from, to);
  polynomial.addX();
}

inline double Inner::integrate(double from, double to) const {
  if (isOutside(from, to)) return 0;
  double lower = left->integrate(from, to);
  return lower + right->integrate(from, to);
}

inline double Leaf::integrate(double from, double to) const {
  if (isOutside(from, to)) return 0;
  if (pieces) return pieces->integrate(from, to);
  return polynomial.integral(std::max(low, from), std::min(high, to));
}

inline double Inner::project(double x) const { return x < middle ? left->project(x) : right->project(x); }

inline double Leaf::project(double x) const { return pieces ? pieces->project(x) : polynomial.at(x); }
