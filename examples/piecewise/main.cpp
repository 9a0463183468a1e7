// Computes an equation over a piecewise function, one traversal for each operation.
#include "equations.h"

int main(int argc, char **argv) { return runStudy(argc, argv, {polynomial, derivative, integral, ranges}); }
