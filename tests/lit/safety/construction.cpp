// A call sequence in a constructor or destructor meets the class that is being built or destroyed.
//
// RUN: %S/../Inputs/compare %grafter %s -I%S/Inputs | FileCheck %s
// CHECK: remark: fused
// CHECK: size 7, depths 17
// CHECK: size 107, depths 17
// CHECK: size 7, depths 17

#include "shapes.h"

struct Eager : Pair {
  Eager() : Pair(full(2), full(2)) { run(this); }
  ~Eager() { run(this); }
};

struct Heavy : Eager {
  long weight = 100;
  void count() override {
    Pair::count();
    size += weight;
  }
};

int main() {
  Heavy heavy;
  run(&heavy);
}
