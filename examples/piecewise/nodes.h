// A function of one variable as a kd-tree: inner nodes divide the domain, leaves hold polynomials.
#pragma once

#include <cstdint>
#include <grafter.h>

#include "../common/random.h"
#include "polynomial.h"

struct GRAFTER_TREE Node {
  double low, high;

  Node(double low, double high) : low(low), high(high) {}
  virtual ~Node() = default;

  GRAFTER_TRAVERSAL virtual void scale(double factor) = 0;
  GRAFTER_TRAVERSAL virtual void add(double constant) = 0;
  GRAFTER_TRAVERSAL virtual void square() = 0;
  GRAFTER_TRAVERSAL virtual void differentiate() = 0;
  // These three change the function between `from` and `to` only.
  GRAFTER_TRAVERSAL virtual void addRange(double constant, double from, double to) = 0;
  GRAFTER_TRAVERSAL virtual void multXRange(double from, double to) = 0;
  GRAFTER_TRAVERSAL virtual void addXRange(double from, double to) = 0;
  GRAFTER_TRAVERSAL virtual double integrate(double from, double to) const = 0;
  GRAFTER_TRAVERSAL virtual double project(double x) const = 0;
  virtual uint64_t checksum(uint64_t sum) const = 0;

  bool isOutside(double from, double to) const { return high <= from || to <= low; }
  bool isInside(double from, double to) const { return from <= low && high <= to; }
};

struct Inner final : Node {
  double middle;
  GRAFTER_CHILD Node *left = nullptr;
  GRAFTER_CHILD Node *right = nullptr;

  explicit Inner(double low = 0, double middle = 0, double high = 0) : Node(low, high), middle(middle) {}
  ~Inner() override { delete left, delete right; }

  void scale(double factor) override;
  void add(double constant) override;
  void square() override;
  void differentiate() override;
  void addRange(double constant, double from, double to) override;
  void multXRange(double from, double to) override;
  void addXRange(double from, double to) override;
  double integrate(double from, double to) const override;
  double project(double x) const override;
  uint64_t checksum(uint64_t sum) const override { return right->checksum(left->checksum(mix_real(sum, middle))); }
};

struct Leaf final : Node {
  // Null until the end of a range splits this leaf; then it stands in for the polynomial.
  GRAFTER_CHILD Node *pieces = nullptr;
  Polynomial polynomial;

  Leaf(double low, double high, const Polynomial &polynomial) : Node(low, high), polynomial(polynomial) {}
  ~Leaf() override { delete pieces; }

  void scale(double factor) override;
  void add(double constant) override;
  void square() override;
  void differentiate() override;
  void addRange(double constant, double from, double to) override;
  void multXRange(double from, double to) override;
  void addXRange(double from, double to) override;
  double integrate(double from, double to) const override;
  double project(double x) const override;

  uint64_t checksum(uint64_t sum) const override {
    if (pieces) return pieces->checksum(sum);
    for (int i = 0; i < polynomial.terms; i++) sum = mix_real(sum, polynomial.coefficients[i]);
    return sum;
  }

private:
  void splitAtEnds(double from, double to);
};
