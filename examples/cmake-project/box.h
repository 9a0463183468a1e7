// A page of labels, stacked in pairs and indented, with two layout passes.
#pragma once

#include <grafter.h>

#include <memory>
#include <utility>

struct GRAFTER_TREE Box {
  virtual ~Box() = default;

  // Works out the heights, from the leaves up.
  GRAFTER_TRAVERSAL virtual void measure() = 0;
  // Works out the left edges, from the root down.
  GRAFTER_TRAVERSAL virtual void place(int left) = 0;

  int height = 0;
  int x = 0;
};

struct Label final : Box {
  void measure() override;
  void place(int left) override;

  int fontSize = 10;
};

struct Stack final : Box {
  Stack(std::unique_ptr<Box> top, std::unique_ptr<Box> bottom) : top(std::move(top)), bottom(std::move(bottom)) {}

  void measure() override;
  void place(int left) override;

  GRAFTER_CHILD std::unique_ptr<Box> top;
  GRAFTER_CHILD std::unique_ptr<Box> bottom;
  int indent = 2;
};
