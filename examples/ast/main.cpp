// Optimises a program in six passes; propagateConstants starts the sixth, replaceReferences.
#include "desugar.h"
#include "fold.h"
#include "programs.h"
#include "propagate.h"
#include "prune.h"

[[gnu::noinline]] static void optimize(Program *program) {
  program->desugarIncrements();
  program->desugarDecrements();
  program->propagateConstants();
  program->foldConstants();
  program->removeUnusedBranches();
}

int main(int argc, char **argv) { return runStudy(argc, argv, optimize); }
