// Builds a balanced kd-tree over a uniform partition of the domain.
#pragma once

#include <array>

#include "../common/study.hpp"
#include "nodes.h"

struct Range {
  double from, to;
};

constexpr double Low = -1e5, High = 1e5;
constexpr Range Step = {-61803.4, 31415.9}, Ramp = {-27182.8, 70710.7};
// The pieces are cubic, except where five derivatives would leave nothing.
constexpr int CubicTerms = 4, SmoothTerms = 8;

class FunctionBuilder {
public:
  // An odd number of leaves puts 0 inside one, which a range from 0 then has to split.
  FunctionBuilder(size_t nodes, int terms) : leaves(nodes / 2 | 1), terms(terms) {}

  Node *function() { return span(0, leaves); }

private:
  size_t leaves;
  int terms;
  Random random{3};

  double boundary(size_t index) const { return Low + (High - Low) * index / leaves; }

  Node *span(size_t first, size_t last) {
    if (last - first == 1) {
      Polynomial piece;
      piece.terms = terms;
      for (int i = 0; i < terms; i++) piece.coefficients[i] = random_unit(&random) - 0.5;
      return create<Leaf>(boundary(first), boundary(last), piece);
    }
    size_t middle = (first + last) / 2;
    auto *inner = create<Inner>(boundary(first), boundary(middle), boundary(last));
    inner->left = span(first, middle);
    inner->right = span(middle, last);
    return inner;
  }
};

using Equation = double (*)(Node *);

inline int runStudy(int argc, char **argv, std::array<Equation, 4> equations) {
  static const char *const kinds[] = {"polynomial", "derivative", "integral", "ranges", nullptr};
  static const int terms[] = {CubicTerms, SmoothTerms, CubicTerms, CubicTerms};
  Study study = study_begin(argc, argv, kinds);
  double result = 0;
  return measureRewrite(
      study, [&] { return FunctionBuilder(study.nodes, terms[study.kind]).function(); },
      [&](Node *f) { result = equations[study.kind](f); },
      [&](const Node *f) { return f->checksum(mix_real(0, result)); });
}
