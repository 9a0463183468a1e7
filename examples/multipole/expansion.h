// Series for the plane field f(z) = sum of q / (z - p) over charges q at p.
#pragma once

#include <array>

// std::complex checks each product for infinities, which cannot arise here.
struct Complex {
  double re = 0, im = 0;

  Complex operator+(Complex other) const { return {re + other.re, im + other.im}; }
  Complex operator-(Complex other) const { return {re - other.re, im - other.im}; }
  Complex operator*(Complex other) const { return {re * other.re - im * other.im, re * other.im + im * other.re}; }
  Complex operator*(double factor) const { return {re * factor, im * factor}; }
  Complex &operator+=(Complex other) { return *this = *this + other; }
  double norm() const { return re * re + im * im; }
  Complex inverse() const { return Complex{re, -im} * (1 / norm()); }
};

constexpr int Terms = 6;

// About a centre c: a multipole series is in powers of 1 / (z - c), a local one in powers of z - c.
using Series = std::array<Complex, Terms>;

inline Complex evaluateLocal(const Series &local, Complex offset) {
  Complex value = local[Terms - 1];
  for (int i = Terms - 2; i >= 0; i--) value = value * offset + local[i];
  return value;
}

// The same polynomial about a centre that is `offset` away, by Horner's rule.
inline Series shiftLocal(Series local, Complex offset) {
  for (int i = 0; i < Terms - 1; i++)
    for (int j = Terms - 2; j >= i; j--) local[j] += local[j + 1] * offset;
  return local;
}

// `offset` leads from the new centre to the old one.
inline Series shiftMultipole(Series multipole, Complex offset) {
  for (int i = 1; i < Terms; i++)
    for (int j = Terms - 1; j >= i; j--) multipole[j] += multipole[j - 1] * offset;
  return multipole;
}

// `offset` leads from the multipole series' centre to the local one's.
inline Series toLocal(Series multipole, Complex offset) {
  Complex inverse = offset.inverse(), power = inverse;
  for (Complex &term : multipole) {
    term = term * power;
    power = power * inverse;
  }
  Series local;
  power = {1, 0};
  for (Complex &term : local) {
    // Repeated suffix sums supply the binomial coefficients.
    for (int k = Terms - 2; k >= 0; k--) multipole[k] += multipole[k + 1];
    term = multipole[0] * power;
    power = power * inverse * -1;
  }
  return local;
}

inline void add(Series &sum, const Series &series) {
  for (int i = 0; i < Terms; i++) sum[i] += series[i];
}
