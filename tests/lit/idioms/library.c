// The functions in the table of library effects keep no passes apart, whether or not they are built in.
// RUN: %S/Inputs/run-cases %grafter %s -O2 '-O2 -fno-builtin'
#include "cases.h"
#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <string.h>
#include <strings.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *left, *right;
  GRAFTER_OWNED char *block;
  double real, whole;
  int exponent;
  char text[24], copy[24];
};

__attribute__((noinline)) static struct Node *grow(int depth) {
  struct Node *node = calloc(1, sizeof *node);
  node->real = draw() / 100. + .01;
  strcpy(node->text, "12 monkeys");
  if (depth)
    node->left = grow(depth - 1), node->right = grow(depth - 1);
  return node;
}

#define USES(name, ...)                                                                                                \
  GRAFTER_TRAVERSAL static void use_##name(struct Node *n) {                                                           \
    if (n)                                                                                                             \
      visit(1), n->real = (__VA_ARGS__), use_##name(n->left), use_##name(n->right);                                    \
  }                                                                                                                    \
  CASE(name) {                                                                                                         \
    struct Node *root = grow(5);                                                                                       \
    errno = 0;                                                                                                         \
    use_##name(root);                                                                                                  \
    return fold(root);                                                                                                 \
  }
GRAFTER_TRAVERSAL static unsigned fold(struct Node *n) {
  if (!n)
    return 0;
  visit(2);
  unsigned left = fold(n->left), right = fold(n->right);
  return mix(mix(left, right), cbrt(n->real) * 100) + n->copy[1] + n->exponent;
}

#define X n->real
USES(Angles, acos(X) + asin(X) + atan(X) + atan2(X, 2) + cos(X) + sinf(X) + tanl(X) + cosh(X) + sinh(X) + tanh(X))
USES(Powers, exp(X) + exp2(X) + expm1(X) + fabs(log(X) + log2(X) + log10(X)) + log1p(X) + pow(X, 1.5) + hypot(X, 1) +
     sqrt(X))
USES(Rounding, ceil(X) + floor(X) + round(X) + trunc(X) + lround(X) + lrint(X) + fmod(X, .3) + fmin(X, .5) + ldexp(X,
     2))
USES(Parts, frexp(X, &n->exponent) + modf(X, &n->whole))
USES(Integers, abs(n->exponent) + labs(n->exponent) + div(7, n->exponent + 2).rem)
USES(Characters, !isalpha(n->text[3]) + !isspace(n->text[2]) + toupper(n->text[4]) + tolower(n->text[5]))
USES(Searches, strlen(n->text) + strspn(n->text, "12") + (strchr(n->text, 'k') - n->text) + !strstr(n->text, "on"))
USES(Comparisons, !strcmp(n->text, "a") + !strncmp(n->text, "12", 2) + !strcasecmp(n->text, "b") + !memcmp(n->text,
     "1", 2))
USES(Numbers, atoi(n->text) + atof(n->text) + strtol(n->text, NULL, 8) + strtod(n->text, NULL))
USES(Copies, strncpy(n->copy, n->text, 5), strcat(n->copy, "!"), memmove(n->text, n->copy, 4), memset(n->text, 0, 2), 1)
USES(Formats, snprintf(n->copy, sizeof n->copy, "%.2f %s", X, n->text))
USES(Blocks, n->block = strdup(n->text), n->block = realloc(n->block, 40), n->copy[1] = n->block[1], free(n->block), 1)
USES(Output, X > .9 ? printf("%s ", n->text), fputs("is large", stdout), putchar('\n') : 0)
USES(Random, rand() % 7)
