/* The command line, clock and report that all studies share, in C and C++. */
#pragma once

#include <inttypes.h>
#include <sys/resource.h>
#include <time.h>

#include "counters.h"
#include "heap.h"

typedef struct {
  int kind;     /* An index into the study's list of kinds. */
  size_t nodes; /* Roughly how many to build. */
  size_t repeats, done;
  uint64_t *nanoseconds;
} Study;

static inline void study_usage(const char *program, const char *const *kinds) {
  fprintf(stderr, "usage: %s %s", program, *kinds);
  while (*++kinds) fprintf(stderr, "|%s", *kinds);
  fputs(" NODES ordered|scattered REPEATS\n", stderr);
  exit(2);
}

/* 0 unless the text is a number from 1 to a billion. */
static inline size_t study_count(const char *text) {
  char *end;
  long long count = strtoll(text, &end, 10);
  return *end || count < 1 || count > 1000000000 ? 0 : (size_t)count;
}

/* Long sibling lists are walked by recursion, which outgrows the usual 8 MB. */
static inline void study_grow_stack(void) {
  const rlim_t wanted = 1 << 30;
  struct rlimit stack;
  if (getrlimit(RLIMIT_STACK, &stack) != 0 || stack.rlim_cur >= wanted) return;
  stack.rlim_cur = stack.rlim_max < wanted ? stack.rlim_max : wanted;
  setrlimit(RLIMIT_STACK, &stack);
}

/* `kinds` ends with a null pointer. */
static inline Study study_begin(int argc, char **argv, const char *const *kinds) {
  if (argc != 5) study_usage(argv[0], kinds);
  Study study = {0, study_count(argv[2]), study_count(argv[4]), 0, NULL};
  while (kinds[study.kind] && strcmp(kinds[study.kind], argv[1]) != 0) study.kind++;
  int scattered = strcmp(argv[3], "scattered") == 0;
  if (!kinds[study.kind] || !study.nodes || !study.repeats || !(scattered || strcmp(argv[3], "ordered") == 0))
    study_usage(argv[0], kinds);

  heap.batch = scattered ? study.nodes / 16 + 16 : 0;
  study.nanoseconds = (uint64_t *)heap_block(study.repeats * sizeof(uint64_t));
  study_grow_stack();
  counters_open();
  return study;
}

static inline uint64_t study_clock(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint64_t)now.tv_sec * 1000000000u + (uint64_t)now.tv_nsec;
}

static inline void study_start_repeat(Study *study) {
  counters_switch(1);
  study->nanoseconds[study->done] = study_clock();
}

static inline void study_stop_repeat(Study *study) {
  study->nanoseconds[study->done] = study_clock() - study->nanoseconds[study->done];
  counters_switch(0);
  study->done++;
}

static inline int study_compare(const void *a, const void *b) {
  uint64_t x = *(const uint64_t *)a, y = *(const uint64_t *)b;
  return (x > y) - (x < y);
}

/* Keeps the last tree reachable: freeing a large one takes longer than the passes. */
static const void *volatile study_last_tree;

static inline int study_end(Study *study, const void *tree, uint64_t checksum) {
  const uint64_t *times = study->nanoseconds;
  size_t count = study->done;
  qsort(study->nanoseconds, count, sizeof *times, study_compare);
  printf("checksum %016" PRIx64 "\n", checksum);
  fprintf(stderr, "study: nodes=%zu bytes=%zu repeats=%zu", heap.nodes, heap.bytes, count);
  fprintf(stderr, " q1_ns=%" PRIu64 " median_ns=%" PRIu64 " q3_ns=%" PRIu64, times[count / 4],
          (times[(count - 1) / 2] + times[count / 2]) / 2, times[count - 1 - count / 4]);
  counters_print(stderr);
  fputc('\n', stderr);
  study_last_tree = tree;
  heap_release(study->nanoseconds);
  return 0;
}
