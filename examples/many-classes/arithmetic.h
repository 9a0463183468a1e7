// What sets one operator apart from the others: its own instructions and constants for each pass.
#pragma once

#include <algorithm>
#include <cstdint>

constexpr uint32_t constantOf(int id, int use) {
  uint32_t bits = (id * 8 + use + 1) * 0x9e3779b9u;
  bits = (bits ^ bits >> 15) * 0x85ebca6bu;
  return bits ^ bits >> 13;
}

template <uint32_t Constant> constexpr uint32_t combine(uint32_t a, uint32_t b) {
  constexpr int shift = Constant / 8 % 31 + 1;
  switch (Constant % 8) {
  case 0: return a + b + Constant;
  case 1: return a - (b ^ Constant);
  case 2: return a * (Constant | 1) + b;
  case 3: return (a << shift | a >> (32 - shift)) ^ b;
  case 4: return std::max(a, Constant) - b;
  case 5: return (a ^ a >> shift) + b;
  case 6: return (a ^ Constant) + b * 5;
  default: return a + (b ^ b << shift);
  }
}

template <int Id> struct Operator {
  static constexpr uint32_t Latency = constantOf(Id, 0) % 12 + 1;
  static constexpr int Scratch = constantOf(Id, 1) % 3;

  static uint32_t apply(uint32_t a, uint32_t b) { return combine<constantOf(Id, 2)>(a, b); }
  static uint32_t hash(uint32_t a, uint32_t b) { return combine<constantOf(Id, 3)>(a, b); }
  static uint32_t enter(uint32_t scope, uint32_t operand) { return combine<constantOf(Id, 4)>(scope, operand); }
};
