// A virtual call may reach any override, so the effects of a method cover those of its overrides.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Xclang -verify %s | %S/Inputs/describe | FileCheck %s --match-full-lines

#include <grafter.h>

struct Base {
  // CHECK: function name="Base::alike" {{.*}} effects={reads=["font"]}
  GRAFTER_READS("font") virtual int alike();
  // CHECK-NEXT: function name="Base::more" {{.*}} effects={writes=["cache"]}
  GRAFTER_PURE virtual int more();
  // CHECK-NEXT: function name="Base::undeclared" symbol=_ZN4Base10undeclaredEv class=_ZTS4Base
  GRAFTER_PURE virtual int undeclared();
};

struct Derived : Base {
  // CHECK-NEXT: function name="Derived::alike" {{.*}} effects={}
  GRAFTER_PURE int alike() override;
  // CHECK-NEXT: function name="Derived::more" {{.*}} effects={writes=["cache"]}
  GRAFTER_WRITES("cache") int more() override; // expected-warning {{declares more effects than 'Base::more'}}
  // CHECK-NEXT: end
  int undeclared() override; // expected-warning {{'Derived::undeclared' declares no effects, unlike 'Base::undeclared'}}
};
