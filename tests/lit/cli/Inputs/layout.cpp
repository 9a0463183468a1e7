// One sequence that is fused, one that is partly fused, one that is not, and a pass without its annotation.
#include <grafter.h>

int total;
void redraw();

struct GRAFTER_TREE Box {
  GRAFTER_TRAVERSAL virtual void measure() = 0;
  GRAFTER_TRAVERSAL virtual void place(int left) = 0;
  GRAFTER_TRAVERSAL virtual void sum() = 0;
  GRAFTER_TRAVERSAL virtual void share() = 0;
  virtual void clear() { x = 0; }
  int height, x, weight;
};

struct Label : Box {
  void measure() override { height = 12; }
  void place(int left) override { x = left; }
  void sum() override { total += height; }
  void share() override { weight = 100 * height / total; }
};

struct Stack : Box {
  void measure() override {
    top->measure();
    bottom->measure();
    height = top->height + bottom->height;
  }
  void place(int left) override {
    x = left;
    top->place(left + 2);
    bottom->place(left + 2);
  }
  void sum() override { top->sum(), bottom->sum(); }
  void share() override { top->share(), bottom->share(); }
  void clear() override { top->clear(), bottom->clear(); }
  GRAFTER_CHILD Box *top;
  GRAFTER_CHILD Box *bottom;
};

Box *make(bool leaf) { return leaf ? static_cast<Box *>(new Label) : new Stack; }

void layOut(Box &page) {
  page.measure();
  page.place(0);
}

void weigh(Box &page) {
  page.measure();
  page.sum();
  page.share();
}

namespace screen {
void refresh(Box &page) {
  page.measure();
  redraw();
  page.place(0);
}
}  // namespace screen
