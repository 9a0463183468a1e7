// A misplaced or malformed annotation is diagnosed at its line.
// RUN: %clangxx -fplugin=%attribute_plugin -I%include -fsyntax-only -Xclang -verify -ferror-limit=0 %s
// RUN: %clangxx -fplugin=%attribute_plugin -I%include @%S/Inputs/emit-ir -Xclang -verify -ferror-limit=0 %s

#include <grafter.h>

GRAFTER_TREE int variable; // expected-error {{'grafter::tree' goes on a class}}
GRAFTER_TREE void function(); // expected-error {{'grafter::tree' goes on a class}}
enum GRAFTER_TREE Kind {}; // expected-error {{'grafter::tree' goes on a class}}
GRAFTER_TREE struct Before {}; // expected-warning {{place it after "struct"}}

struct GRAFTER_TREE Node {
  GRAFTER_CHILD static Node *root; // expected-error {{'grafter::child' goes on a non-static field}}
  GRAFTER_CHILD Node *getter(); // expected-error {{'grafter::child' goes on a non-static field}}
  GRAFTER_TRAVERSAL int field; // expected-error {{'grafter::traversal' goes on a function}}
  GRAFTER_TRAVERSAL ~Node(); // expected-error {{not a constructor or destructor}}
  GRAFTER_PURE int (*callback)(); // expected-error {{'grafter::pure' goes on a function}}
};

void parameter(GRAFTER_OWNED int *data); // expected-error {{'grafter::owned' goes on a non-static field}}
void statement() { [[grafter::unordered]] statement(); } // expected-error {{cannot be applied to a statement}}
void type() [[grafter::pure]]; // expected-error {{cannot be applied to types}}

[[grafter::reads]] void none(); // expected-error {{takes one argument}}
[[grafter::reads("a", "b")]] void two(); // expected-error {{takes one argument}}
[[grafter::pure("a")]] void extra(); // expected-error {{no arguments}}
GRAFTER_WRITES(1) void number(); // expected-error {{string}}
GRAFTER_WRITES(screen) void name(); // expected-error {{string}}
GRAFTER_WRITES("") void empty(); // expected-error {{needs the name of a resource}}
[[grafter::travesal]] void typo(Node *); // expected-warning {{unknown attribute}}
[[pure]] int unscoped(); // expected-warning {{ignored}}

#define SAY(text) __attribute__((annotate(text)))
SAY("tf_child") Node *global; // expected-error {{'tf_child' goes on a non-static field}}
void local() { SAY("tf_fuse") int x = 0; (void)x; } // expected-error {{'tf_fuse' goes on a function}}
SAY("tf_fuze") void misspelt(Node *); // expected-warning {{unknown annotation}}
SAY("tf_strict_access") void bare(); // expected-error {{malformed 'tf_strict_access'}}
SAY("tf_strict_access\"(1,'x','global')\"") void mode(); // expected-error {{malformed}}
SAY("tf_strict_access\"(1,'w','global')|\"") void trailing(); // expected-error {{malformed}}
SAY("tf_strict_access\"(99999999999999999999,'w','global')\"") void huge(); // expected-error {{malformed}}
SAY("tf_strict_access\"(1,'w','local')\"") void noReceiver(); // expected-error {{goes on a non-static method}}
