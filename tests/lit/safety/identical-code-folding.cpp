// The linker may fold the identical functions, and without RTTI the identical vtables, of different classes.
//
// REQUIRES: ld.lld
// RUN: for icf in safe all; do \
// RUN:   %S/../Inputs/compare %grafter %s -I%S/Inputs -fno-rtti -ffunction-sections -fdata-sections -fuse-ld=lld \
// RUN:     -Wl,--icf=$icf | FileCheck %s; \
// RUN: done
// CHECK: remark: fused
// CHECK: size 13, depths 28

#include "shapes.h"

// Their vtables differ only in the addresses of functions that have the same code.
template <int> struct Twin : Node {
  void count() override { size = 2; }
};

// One method has the same code as theirs, and the other has not.
struct Deep : Node {
  void count() override { size = 2; }
  void descend(long depth) override { depths = 2 * depth; }
};

struct Same : Pair {
  using Pair::Pair;
};

int main() { run(new Pair(new Same(new Twin<1>, new Twin<2>), new Pair(new Deep, new Same(new Node, new Twin<1>)))); }
