// The counter of node visits, which all units and libraries of a program share.

#include <stdint.h>

int dprintf(int, const char *, ...);

__attribute__((weak)) int64_t visits __asm__("grafter.visits");
__attribute__((weak)) int units __asm__("grafter.visits.units");

__attribute__((constructor)) static void enrol(void) { ++units; }

__attribute__((destructor)) static void report(void) {
  if (--units == 0)
    dprintf(2, "grafter: %lld node visits\n", (long long)visits);
}
