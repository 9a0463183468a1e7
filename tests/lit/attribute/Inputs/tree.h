#include <grafter.h>

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *next;
  int size;
  GRAFTER_TRAVERSAL virtual void count() {
    if (next)
      next->count();
    size = next ? next->size + 1 : 1;
  }
  virtual ~Node() {}
};

template <class T> struct Box : Node {
  T value;
  void count() override { size = value; }
};
