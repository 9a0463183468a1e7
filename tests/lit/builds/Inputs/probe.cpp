#include "tree.h"

static int calls, turns, last;

void probe(int pass) noexcept {
  ++calls;
  turns += pass != last;
  last = pass;
}

bool passesTookTurns() { return turns * 4 >= calls; }
