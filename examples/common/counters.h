/* Confines instruction and cache-miss counts to the traversals. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if __has_include(<valgrind/callgrind.h>)
#include <valgrind/callgrind.h>
#define COUNTERS_TOGGLE_CALLGRIND() CALLGRIND_TOGGLE_COLLECT
#else
#define COUNTERS_TOGGLE_CALLGRIND() (void)0
#endif

#include <linux/perf_event.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static struct {
  const char *name;
  uint32_t type;
  uint64_t event;
  int file;
} counters[] = {
    {"instructions", PERF_TYPE_HARDWARE, PERF_COUNT_HW_INSTRUCTIONS, -1},
    {"l1_misses", PERF_TYPE_HW_CACHE, PERF_COUNT_HW_CACHE_L1D | PERF_COUNT_HW_CACHE_RESULT_MISS << 16, -1},
    {"last_misses", PERF_TYPE_HARDWARE, PERF_COUNT_HW_CACHE_MISSES, -1},
};

enum { COUNTER_COUNT = sizeof counters / sizeof *counters };

/* Hardware counters are opt-in because switching them costs more than walking a small tree. */
static inline void counters_open(void) {
  if (!getenv("STUDY_COUNTERS")) return;
  for (int i = 0; i < COUNTER_COUNT; i++) {
    struct perf_event_attr event;
    memset(&event, 0, sizeof event);
    event.size = sizeof event;
    event.type = counters[i].type;
    event.config = counters[i].event;
    event.disabled = event.exclude_kernel = event.exclude_hv = 1;
    counters[i].file = (int)syscall(SYS_perf_event_open, &event, 0, -1, -1, 0);
  }
}

static inline void counters_switch(int on) {
  for (int i = 0; i < COUNTER_COUNT; i++)
    if (counters[i].file >= 0) ioctl(counters[i].file, on ? PERF_EVENT_IOC_ENABLE : PERF_EVENT_IOC_DISABLE, 0);
  COUNTERS_TOGGLE_CALLGRIND();
}

static inline void counters_print(FILE *out) {
  for (int i = 0; i < COUNTER_COUNT; i++) {
    unsigned long long count;
    if (counters[i].file >= 0 && read(counters[i].file, &count, sizeof count) == sizeof count)
      fprintf(out, " %s=%llu", counters[i].name, count);
  }
}
