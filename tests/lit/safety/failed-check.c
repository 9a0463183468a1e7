// A check that fails must stop its pass before the call that it guards, though the first pass has been there already.
//
// RUN: %S/../Inputs/compare %grafter %s | FileCheck %s
// CHECK: aborted

#include <grafter.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *next;
  const double *data;
  int is_next_ready;
  long value;
} Node;

GRAFTER_TRAVERSAL void inspect(Node *n) {
  if (n->next)
    inspect(n->next);
  n->is_next_ready = !n->next || n->next->data != NULL;
  n->value = n->next ? n->next->is_next_ready : 0;
}

__attribute__((noinline)) static void require(long condition) {
  if (!condition)
    abort();
}

GRAFTER_TRAVERSAL long use(Node *n) {
  long own = (long)*n->data;
  require(n->value);
  return own + (n->next ? use(n->next) : 0);
}

static void report(int number) {
  (void)number;
  _exit(write(STDOUT_FILENO, "aborted\n", 8) != 8);
}

__attribute__((noinline)) long run(Node *root) {
  inspect(root);
  return use(root);
}

int main(void) {
  signal(SIGABRT, report);
  double one = 1;
  Node last = {NULL, NULL, 0, 0}, middle = {&last, &one, 0, 0}, root = {&middle, &one, 0, 0};
  return run(&root) + 1;
}
