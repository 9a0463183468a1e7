// The symbols in the description are those in the IR, also where Clang numbers or renames internal functions.
// RUN: for flags in '' -funique-internal-linkage-names '-funique-internal-linkage-names -ffile-prefix-map=/=/x/'; do \
// RUN:   %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir $flags %s > %t.ll; \
// RUN:   %S/Inputs/describe < %t.ll | sed -n 's/^function .* symbol=\([^ ]*\) .*traversal=.*/\1/p' > symbols; \
// RUN:   count 4 < symbols; \
// RUN:   while read -r symbol; do grep '^define' %t.ll | grep -F "$symbol" | count 1; done < symbols; \
// RUN: done

#include <grafter.h>

namespace {
struct GRAFTER_TREE Node { GRAFTER_TRAVERSAL virtual void walk() {} };
GRAFTER_TRAVERSAL void visit(Node *) {}
}

void run() {
  Node node;
  auto plain = [](Node &) {};
  auto first = [](Node &n) GRAFTER_TRAVERSAL { n.walk(); };
  auto second = [](Node &n) GRAFTER_TRAVERSAL { visit(&n); };
  second(node);
  plain(node);
  first(node);
}
