/* Steps a simulation in five passes over an octree. */
#define _DEFAULT_SOURCE

#include "cloud.h"
#include "passes.h"

__attribute__((noinline)) static Report step(Node *root, const World *world) {
  Report report;
  advance(root, world);
  report.bounds = refit(root);
  report.mass = weigh(root);
  report.energy = kinetic_energy(root);
  report.strays = count_strays(root);
  return report;
}

int main(int argc, char **argv) { return run_study(argc, argv, step); }
