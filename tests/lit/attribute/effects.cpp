// Declared effects are described, and are not turned into LLVM's memory attributes.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Werror %s > %t.ll
// RUN: %S/Inputs/describe < %t.ll | FileCheck %s --match-full-lines
// RUN: not grep 'memory(none)\|memory(read)' %t.ll
// RUN: grep -q grafter.method=_ZN4Font5widthEc %t.ll

#include <grafter.h>

// CHECK: function name="measure" symbol=_Z7measurei effects={}
GRAFTER_PURE int measure(int);

// CHECK-NEXT: function name="draw" symbol=draw effects={reads=["font", "theme"] writes=["screen"]}
extern "C" GRAFTER_READS("theme") GRAFTER_READS("font") void draw();
GRAFTER_WRITES("screen") GRAFTER_READS("font") void draw();

// CHECK-NEXT: function name="warn" symbol=log_warning effects={unordered}
GRAFTER_UNORDERED void warn(const char *) __asm__("log_warning");

struct Font {
  // CHECK-NEXT: function name="Font::Font" symbol=_ZN4FontC1Ev effects={reads=["disk"]}
  // CHECK-NEXT: function name="Font::Font" symbol=_ZN4FontC2Ev effects={reads=["disk"]}
  GRAFTER_READS("disk") Font();
  // CHECK-NEXT: function name="Font::width" symbol=_ZN4Font5widthEc class=_ZTS4Font effects={}
  virtual GRAFTER_PURE int width(char);
};

// An explicit specialisation has another body, and so only the effects that it declares itself.
// CHECK-NEXT: function name="hash" symbol=_Z4hashIlEiT_ effects={unordered}
// CHECK-NEXT: function name="hash" symbol=_Z4hashIiEiT_ effects={}
// CHECK-NEXT: function name="Table<int>::get" symbol=_ZN5TableIiE3getEv effects={}
template <class T> GRAFTER_PURE int hash(T);
template <> int hash(char);
template <> GRAFTER_UNORDERED int hash(long);
template <class T> struct Table { GRAFTER_PURE static int get(); };
template <> int Table<char>::get();
// CHECK-NEXT: end

int use(Font &font) {
  draw();
  warn("");
  return measure(font.width('a')) + hash(1) + hash('a') + hash(1L) + Table<int>::get() + Table<char>::get();
}
