// Sizes and rectangles, in pixels.
#pragma once

#include <algorithm>

struct Size {
  int width = 0, height = 0;

  Size padded(int margin) const { return {width + 2 * margin, height + 2 * margin}; }
};

struct Rect {
  int x = 0, y = 0, width = 0, height = 0;

  int right() const { return x + width; }
  int bottom() const { return y + height; }
  bool isEmpty() const { return width <= 0 || height <= 0; }
  Rect inset(int margin) const { return {x + margin, y + margin, width - 2 * margin, height - 2 * margin}; }

  Rect clippedTo(const Rect &clip) const {
    int left = std::max(x, clip.x), top = std::max(y, clip.y);
    return {left, top, std::min(right(), clip.right()) - left, std::min(bottom(), clip.bottom()) - top};
  }
};
