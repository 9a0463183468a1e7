#include <grafter.h>
#include <stdio.h>
#include <stdlib.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD struct Node *next;
  int a, b;
};

GRAFTER_TRAVERSAL static void first(struct Node *node) {
  if (!node) return;
  node->a = 1;
  first(node->next);
}

GRAFTER_TRAVERSAL static void second(struct Node *node) {
  if (!node) return;
  node->b = node->a + 1;
  second(node->next);
}

int main(void) {
  struct Node *list = calloc(1, sizeof *list);
  list->next = calloc(1, sizeof *list);
  first(list);
  second(list);
  printf("b = %d\n", list->next->b);
  return 0;
}
