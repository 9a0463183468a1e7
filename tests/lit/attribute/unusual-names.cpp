// Names stay text, and resources that are spelt differently stay apart.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror %s | %S/Inputs/describe | FileCheck %s

#include <grafter.h>

// CHECK: class name="Größe" id=_ZTS7Größe {{.*}} identifier=Größe tree
// CHECK: class name="Tag<'\"', ','>"
// CHECK: field name="Größe::子" id=_ZTS7Größe.0
// CHECK: function name="Größe::zählen" symbol=_ZN7Größe7zählenEv class=_ZTS7Größe traversal=this
struct GRAFTER_TREE Größe {
  GRAFTER_CHILD Größe *子;
  GRAFTER_TRAVERSAL virtual void zählen();
};
template <char, char> struct Tag : Größe {};
void run(Tag<'"', ','> *tag) { tag->子->zählen(); }

// CHECK: function name="accents" {{.*}} effects={writes=["écran"]}
GRAFTER_WRITES("écran") GRAFTER_WRITES("\u00e9cran") void accents();

// CHECK: function name="punctuation" {{.*}} effects={reads=["a,b", "line\nbreak", "say \"x\""]}
GRAFTER_READS("a,b") GRAFTER_READS("line\nbreak") GRAFTER_READS("say \"x\"") void punctuation();

// The prototype's resource 1 is called #1.
// CHECK: function name="numbered" {{.*}} effects={writes=["\\#1", "\\\\#1"]}
GRAFTER_WRITES("#1") GRAFTER_WRITES("\\#1") void numbered();
