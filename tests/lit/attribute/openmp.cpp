// Marks reach parallel regions, and share their attribute with the user's own assumptions.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror -fopenmp %s > %t.ll
// RUN: %S/Inputs/describe < %t.ll | grep -x 'forced _ZN4Node4walkEv'
// RUN: FileCheck %s < %t.ll

#include <grafter.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *children[8];
  [[omp::assume("omp_no_openmp")]] GRAFTER_TRAVERSAL virtual void walk() {}
};

// CHECK-LABEL: define {{.*}}omp_outlined
// CHECK: call ptr @llvm.ptr.annotation
// CHECK: {{call|invoke}} void %{{.*}} [[CALL:#[0-9]+]]
// CHECK: attributes [[CALL]] = {{.*}}"llvm.assume"="omp_no_openmp,grafter.method=_ZN4Node4walkEv"
void run(Node *root) {
#pragma omp parallel for
  for (int i = 0; i < 8; ++i)
    root->children[i]->walk();
}
