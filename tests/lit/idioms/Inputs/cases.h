// Lets one file hold many small programs. Each CASE returns a digest of its results, which goes to standard output.
// Passes that call visit() must take turns all through the tree, or the case is reported on standard error.
#pragma once
#include <grafter.h>
#include <stdio.h>
#include <stdlib.h>

enum { PASSES = 8 };
static long visits[PASSES], turns[PASSES];
static int last_pass;

GRAFTER_UNORDERED __attribute__((unused)) static void visit(int pass) {
  visits[pass]++;
  turns[pass] += pass != last_pass;
  last_pass = pass;
}

static unsigned random_state;

// The next of a fixed series of numbers below 97.
__attribute__((unused)) static unsigned draw(void) {
  random_state = random_state * 1103515245 + 12345;
  return random_state / 65536 % 97;
}

__attribute__((unused)) static unsigned mix(unsigned digest, unsigned value) { return digest * 31 + value; }

static void run_case(const char *name, unsigned (*body)(void)) {
  random_state = last_pass = 0;
  printf("%s: %08x\n", name, body());
  for (int pass = 0; pass < PASSES; pass++) {
    if (visits[pass] && (turns[pass] < 10 || turns[pass] * 6 < visits[pass]))
      fprintf(stderr, "%s: pass %d made %ld visits in %ld turns\n", name, pass, visits[pass], turns[pass]);
    visits[pass] = turns[pass] = 0;
  }
}

static struct Case {
  const char *name;
  unsigned (*body)(void);
} cases[100];
static int case_count;

#define CASE(name)                                                                                                     \
  static unsigned case_##name(void);                                                                                   \
  __attribute__((constructor)) static void enrol_##name(void) {                                                        \
    struct Case entry = {#name, case_##name};                                                                          \
    cases[case_count++] = entry;                                                                                       \
  }                                                                                                                    \
  static unsigned case_##name(void)

int main(void) {
  for (int index = 0; index < case_count; index++)
    run_case(cases[index].name, cases[index].body);
}
