// Relative vtables hold offsets, which llvm.load.relative turns into functions.
//
// RUN: %S/../Inputs/compare %grafter %s -I%S/Inputs -fexperimental-relative-c++-abi-vtables -fno-rtti | FileCheck %s
// CHECK: size 7, depths 17

#include "shapes.h"

int main() { run(full(3)); }
