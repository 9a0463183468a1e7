// The paper's three equations, and a fourth that uses the remaining operations and splits leaves.
#pragma once

#include "functions.h"
#include "operations.h"

// x^4 f''(x)^2 + x^3 + x^2 + x + 1, by Horner's rule. The result is the function itself.
[[gnu::noinline]] inline double polynomial(Node *f) {
  f->differentiate();
  f->differentiate();
  f->square();
  f->multXRange(Low, High);
  f->add(1);
  f->multXRange(Low, High);
  f->add(1);
  f->multXRange(Low, High);
  f->multXRange(Low, High);
  f->addXRange(Low, High);
  f->add(1);
  return 0;
}

// The fifth derivative at 0.
[[gnu::noinline]] inline double derivative(Node *f) {
  f->differentiate();
  f->differentiate();
  f->differentiate();
  f->differentiate();
  f->differentiate();
  return f->project(0);
}

// The integral of x^3 (f(x) + 0.5)^2 u(0), where u(0) steps from 0 to 1 at x = 0.
[[gnu::noinline]] inline double integral(Node *f) {
  f->add(0.5);
  f->square();
  f->multXRange(0, High);
  f->multXRange(0, High);
  f->multXRange(0, High);
  return f->integrate(0, High);
}

// The integral of 3 f(x) with a step and a ramp added.
[[gnu::noinline]] inline double ranges(Node *f) {
  f->scale(3);
  f->addRange(2, Step.from, Step.to);
  f->addXRange(Ramp.from, Ramp.to);
  return f->integrate(Low, High);
}
