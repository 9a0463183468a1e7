// Finds the field at each particle in two passes.
#include "charges.h"

[[gnu::noinline]] static void solve(Cell *root) {
  root->passDown(Series{}, root->centre);
  root->evaluate();
}

int main(int argc, char **argv) { return runStudy(argc, argv, solve); }
