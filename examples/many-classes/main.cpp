// Analyses an expression in five passes. The work at a node is slight, so dispatch is the cost.
#include "expressions.h"

[[gnu::noinline]] static void analyse(Node *root) {
  root->assignScopes(OuterScope);
  root->evaluate(Input);
  root->computeHashes();
  root->estimateLatency();
  root->countRegisters();
}

int main(int argc, char **argv) { return runStudy(argc, argv, analyse); }
