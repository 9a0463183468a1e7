// Each equation manually fused into one walk, with a leaf's coefficients in registers and its
// loops unrolled for the usual degree. Any other leaf, or one that must split, runs the original.
#include "equations.h"

#include "../common/twin.hpp"

namespace {

// Adds up `onLeaf` over the leaves in the order in which `integrate` does.
template <auto onLeaf> double walk(Inner *inner) {
  Node *left = inner->left, *right = inner->right;
  __builtin_prefetch(right);
  double lower = is<Inner>(left) ? walk<onLeaf>(static_cast<Inner *>(left)) : onLeaf(static_cast<Leaf *>(left));
  double upper = is<Inner>(right) ? walk<onLeaf>(static_cast<Inner *>(right)) : onLeaf(static_cast<Leaf *>(right));
  return lower + upper;
}

template <auto onLeaf> double sumOverLeaves(Node *f) {
  return is<Inner>(f) ? walk<onLeaf>(static_cast<Inner *>(f)) : onLeaf(static_cast<Leaf *>(f));
}

// The same walk for equations without a sum, where the second call is a jump.
template <auto onLeaf> void forEachLeaf(Node *node) {
  while (auto *inner = as<Inner>(node)) {
    Node *left = inner->left;
    node = inner->right;
    __builtin_prefetch(node);
    if (is<Inner>(left))
      forEachLeaf<onLeaf>(left);
    else
      onLeaf(static_cast<Leaf *>(left));
  }
  onLeaf(static_cast<Leaf *>(node));
}

bool isUsual(const Leaf *leaf, int terms) { return !leaf->pieces && leaf->polynomial.terms == terms; }

template <int Terms> [[gnu::always_inline]] inline void store(Leaf *leaf, const double (&coefficients)[Terms]) {
  leaf->polynomial.terms = Terms;
  std::copy_n(coefficients, Terms, leaf->polynomial.coefficients);
}

[[gnu::always_inline]] inline void polynomialAt(Leaf *leaf) {
  if (!isUsual(leaf, CubicTerms) || !leaf->isInside(Low, High)) return void(polynomial(leaf));
  const double *c = leaf->polynomial.coefficients;
  double a = c[2] * 2, b = c[3] * 3 * 2;
  // Adding to 0 turns -0 into +0, as `square` does.
  store(leaf, {1, 1, 1, 1, 0 + a * a, 0 + a * b + b * a, 0 + b * b});
}

[[gnu::always_inline]] inline void derivativeAt(Leaf *leaf) {
  if (!isUsual(leaf, SmoothTerms)) return void(derivative(leaf));
  const double *c = leaf->polynomial.coefficients;
  store(leaf, {c[5] * 5 * 4 * 3 * 2, c[6] * 6 * 5 * 4 * 3 * 2, c[7] * 7 * 6 * 5 * 4 * 3});
}

template <int Terms> [[gnu::always_inline]] inline double integralOver(const Leaf *leaf, const double (&c)[Terms]) {
  double lower = 0, upper = 0;
#pragma unroll
  for (int i = Terms - 1; i >= 0; i--) {
    double coefficient = c[i] / (i + 1);
    lower = (lower + coefficient) * leaf->low;
    upper = (upper + coefficient) * leaf->high;
  }
  return upper - lower;
}

[[gnu::always_inline]] inline double integralAt(Leaf *leaf) {
  bool outside = leaf->isOutside(0, High);
  if (!isUsual(leaf, CubicTerms) || !(outside || leaf->isInside(0, High))) return integral(leaf);
  const double *c = leaf->polynomial.coefficients;
  const double f[] = {c[0] + 0.5, c[1], c[2], c[3]};
  double s[7] = {};
#pragma unroll
  for (int i = 0; i < CubicTerms; i++)
#pragma unroll
    for (int j = 0; j < CubicTerms; j++) s[i + j] += f[i] * f[j];
  if (outside) {
    store(leaf, s);
    return 0;
  }
  const double shifted[] = {0, 0, 0, s[0], s[1], s[2], s[3], s[4], s[5], s[6]};
  store(leaf, shifted);
  return integralOver(leaf, shifted);
}

[[gnu::always_inline]] inline double rangesAt(Leaf *leaf) {
  bool step = leaf->isInside(Step.from, Step.to), ramp = leaf->isInside(Ramp.from, Ramp.to);
  bool whole = (step || leaf->isOutside(Step.from, Step.to)) && (ramp || leaf->isOutside(Ramp.from, Ramp.to));
  if (!isUsual(leaf, CubicTerms) || !whole || !leaf->isInside(Low, High)) return ranges(leaf);
  const double *c = leaf->polynomial.coefficients;
  double f[] = {c[0] * 3, c[1] * 3, c[2] * 3, c[3] * 3};
  if (step) f[0] += 2;
  if (ramp) f[1] += 1;
  store(leaf, f);
  return integralOver(leaf, f);
}

double fusedPolynomial(Node *f) {
  forEachLeaf<polynomialAt>(f);
  return 0;
}

double fusedDerivative(Node *f) {
  forEachLeaf<derivativeAt>(f);
  return f->project(0);
}

} // namespace

int main(int argc, char **argv) {
  return runStudy(argc, argv, {fusedPolynomial, fusedDerivative, sumOverLeaves<integralAt>, sumOverLeaves<rangesAt>});
}
