#include <cstdio>

#include "box.h"

static std::unique_ptr<Box> makePage(int depth) {
  if (depth == 0) return std::make_unique<Label>();
  auto top = makePage(depth - 1);
  return std::make_unique<Stack>(std::move(top), makePage(depth - 1));
}

static const Box *lastLabel(const Box *box) {
  while (const auto *stack = dynamic_cast<const Stack *>(box)) box = stack->bottom.get();
  return box;
}

static void layOut(Box &page) {
  page.measure();
  page.place(0);
}

int main() {
  const auto page = makePage(10);
  layOut(*page);
  std::printf("height %d, last label at x = %d\n", page->height, lastLabel(page.get())->x);
}
