/* A seeded generator and a checksum that give the same numbers on every platform. */
#pragma once

#include <stdint.h>
#include <string.h>

typedef struct {
  uint64_t state;
} Random;

/* SplitMix64. */
static inline uint32_t random_bits(Random *random) {
  uint64_t z = random->state += 0x9e3779b97f4a7c15u;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
  z = (z ^ z >> 27) * 0x94d049bb133111ebu;
  return (uint32_t)(z >> 32);
}

static inline uint32_t random_below(Random *random, uint32_t limit) {
  return (uint32_t)((uint64_t)random_bits(random) * limit >> 32);
}

/* Both ends are included. */
static inline int random_between(Random *random, int low, int high) {
  return low + (int)random_below(random, (uint32_t)(high - low + 1));
}

static inline int random_chance(Random *random, uint32_t percent) { return random_below(random, 100) < percent; }

/* In [0, 1). */
static inline double random_unit(Random *random) { return random_bits(random) / 4294967296.0; }

static inline uint64_t mix(uint64_t sum, uint64_t value) {
  return ((sum << 23 | sum >> 41) + value + 1) * 0x9e3779b97f4a7c15u;
}

static inline uint64_t mix_real(uint64_t sum, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return mix(sum, bits);
}
