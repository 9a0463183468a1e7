// The two passes manually fused: leaves inlined, a leaf's series kept in registers, and the
// quadrants' lines fetched while their parent's series is computed.
#include "../common/twin.hpp"
#include "charges.h"

namespace {

// shiftLocal and add, unrolled.
[[gnu::always_inline]] inline Series inherit(Cell *cell, const Cell *parent) {
  Series local = parent->local;
  Complex offset = cell->centre - parent->centre;
#pragma unroll
  for (int i = 0; i < Terms - 1; i++)
#pragma unroll
    for (int j = Terms - 2; j >= i; j--) local[j] += local[j + 1] * offset;
  add(local, cell->incoming);
  return cell->local = local;
}

[[gnu::always_inline]] inline void prefetchQuadrants(const Branch *branch) {
  for (const Cell *quadrant : branch->quadrants)
    for (size_t line = 0; line < sizeof(Leaf); line += 64)
      __builtin_prefetch(reinterpret_cast<const char *>(quadrant) + line);
}

void solveBelow(Branch *branch) {
  for (Cell *cell : branch->quadrants) {
    if (auto *inner = as<Branch>(cell)) {
      prefetchQuadrants(inner);
      inherit(inner, branch);
      solveBelow(inner);
      continue;
    }
    auto *leaf = static_cast<Leaf *>(cell);
    const Series local = inherit(leaf, branch);
    const Complex centre = leaf->centre;
    for (Particle *particle = leaf->particles, *end = particle + leaf->count; particle != end; particle++)
      particle->field = particle->near + evaluateLocal(local, particle->position - centre);
  }
}

} // namespace

[[gnu::noinline]] static void solve(Cell *root) {
  root->inherit(Series{}, root->centre);
  if (auto *branch = as<Branch>(root))
    solveBelow(branch);
  else
    root->evaluate();
}

int main(int argc, char **argv) { return runStudy(argc, argv, solve); }
