#pragma once

#include <cassert>

// A polynomial in x with at least one term, the constant one first.
struct Polynomial {
  static constexpr int Capacity = 10;

  int terms = 1;
  double coefficients[Capacity] = {};

  void scale(double factor) {
    for (int i = 0; i < terms; i++) coefficients[i] *= factor;
  }

  void add(double constant) { coefficients[0] += constant; }

  void addX() {
    if (terms == 1) coefficients[terms++] = 0;
    coefficients[1] += 1;
  }

  void multiplyByX() {
    assert(terms < Capacity);
    for (int i = terms++; i > 0; i--) coefficients[i] = coefficients[i - 1];
    coefficients[0] = 0;
  }

  void square() {
    assert(2 * terms - 1 <= Capacity);
    Polynomial product;
    product.terms = 2 * terms - 1;
    for (int i = 0; i < terms; i++)
      for (int j = 0; j < terms; j++) product.coefficients[i + j] += coefficients[i] * coefficients[j];
    *this = product;
  }

  void differentiate() {
    if (terms == 1) {
      coefficients[0] = 0;
      return;
    }
    terms--;
    for (int i = 0; i < terms; i++) coefficients[i] = coefficients[i + 1] * (i + 1);
  }

  double at(double x) const {
    double value = 0;
    for (int i = terms - 1; i >= 0; i--) value = value * x + coefficients[i];
    return value;
  }

  double integral(double from, double to) const {
    double lower = 0, upper = 0;
    for (int i = terms - 1; i >= 0; i--) {
      double coefficient = coefficients[i] / (i + 1);
      lower = (lower + coefficient) * from;
      upper = (upper + coefficient) * to;
    }
    return upper - lower;
  }
};
