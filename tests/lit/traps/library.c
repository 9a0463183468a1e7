// Each way in which a library function touches memory, against a pass that touches the same.
// RUN: %S/../idioms/Inputs/run-cases %grafter %s -O2 '-O2 -fno-builtin'
#include "cases.h"
#include <math.h>
#include <string.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *left, *right;
  GRAFTER_OWNED char *block;
  double real;
  int number;
  unsigned seen;
  char text[16], *end;
};

__attribute__((noinline)) static struct Node *grow(int depth) {
  struct Node *node = calloc(1, sizeof *node);
  node->block = strdup("1"), node->end = node->text;
  sprintf(node->text, "%u", draw());
  if (depth)
    node->left = grow(depth - 1), node->right = grow(depth - 1);
  return node;
}

static unsigned digest(const struct Node *n) { return n ? mix(mix(digest(n->left), digest(n->right)), n->seen) : 0; }

// The first pass touches its left child `k` after visiting it, and the second touches its own node `n`.
#define MEET(name, first, second)                                                                                      \
  GRAFTER_TRAVERSAL static void first_##name(struct Node *n) {                                                         \
    struct Node *k = n->left;                                                                                          \
    if (k)                                                                                                             \
      first_##name(k), first_##name(n->right), first;                                                                  \
  }                                                                                                                    \
  GRAFTER_TRAVERSAL static void second_##name(struct Node *n) {                                                        \
    second;                                                                                                            \
    if (n->left)                                                                                                       \
      second_##name(n->left), second_##name(n->right);                                                                 \
  }                                                                                                                    \
  CASE(name) {                                                                                                         \
    struct Node *root = grow(4);                                                                                       \
    first_##name(root);                                                                                                \
    second_##name(root);                                                                                               \
    return digest(root);                                                                                               \
  }

MEET(Length, n->seen = strlen(k->text), n->text[1] = 0)
MEET(SecondArgument, n->seen = !strncmp("12", k->text, 2), memcpy(n->text, "12", 2))
MEET(Number, n->seen = strtol(k->text, NULL, 10), n->text[0] = '7')
MEET(EndOfNumber, strtol(k->text, &k->end, 10), n->seen = n->end - n->text)
MEET(Found, *strchr(k->text, k->text[0]) = 'x', n->seen = n->text[0])
MEET(Copy, strcpy(k->text, "copy"), n->seen = n->text[3])
MEET(CopySource, n->seen = *strcpy(n->block, k->block), n->block[0]++)
MEET(Append, strcat(k->text, "more"), n->seen = n->text[3])
MEET(Fill, memset(k->text, 1, 2 + k->number + 4), n->seen = n->text[5])
MEET(Exponent, n->real = frexp(99, &k->number), n->seen = n->number)
MEET(WholePart, n->number = modf(9.5, &k->real), n->seen = n->real)
MEET(Format, snprintf(k->text, 9, "%d", 12345), n->seen = n->text[4])
MEET(CountInFormat, snprintf(n->text, 9, "four%n", &k->number), n->seen = n->number)
MEET(Printed, printf("%s ", k->text), n->text[0] = 'x')
MEET(Duplicate, n->seen = *strdup(k->text), n->text[0] = 'x')
MEET(Reallocate, (k->block = realloc(k->block, 999))[0] = 'x', n->seen = n->block[0])
MEET(Seed, srand(n->text[0]), n->seen = rand())
