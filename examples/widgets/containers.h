// The widgets that hold others. A hidden child is restyled, but takes no room and is not drawn.
#pragma once

#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "widget.h"

class Container : public Widget {
public:
  Widget &add(std::unique_ptr<Widget> child) { return *children.emplace_back(std::move(child)); }

  void restyle(const Theme &theme, const Style &inherited) override {
    Widget::restyle(theme, inherited);
    for (auto &child : children) child->restyle(theme, style);
  }

  DrawCounts cull(Rect clip) override {
    onScreen = !frame.clippedTo(clip).isEmpty();
    DrawCounts counts;
    for (auto &child : children)
      if (!child->hidden) counts += child->cull(clip);
    return counts;
  }

  uint64_t checksum(uint64_t sum) const override {
    for (const auto &child : children) sum = child->checksum(sum);
    return Widget::checksum(sum);
  }

  GRAFTER_CHILD std::vector<std::unique_ptr<Widget>> children;
};

// Shares its spare room among the children that stretch.
class Box : public Container {
public:
  int extraFor(const Widget &child, int spare) const {
    return child.stretch && spare > 0 ? spare * child.stretch / totalStretch : 0;
  }

  int totalStretch = 0;
};

class Row final : public Box {
public:
  Size measure(const Theme &theme) override {
    Size total;
    totalStretch = 0;
    for (auto &child : children) {
      if (child->hidden) continue;
      Size size = child->measure(theme);
      total.width += size.width + theme.spacing;
      total.height = std::max(total.height, size.height);
      totalStretch += child->stretch;
    }
    return preferred = {std::max(total.width - theme.spacing, 0), total.height};
  }

  void arrange(const Theme &theme, Rect slot) override {
    frame = slot;
    int x = slot.x, spare = slot.width - preferred.width;
    for (auto &child : children) {
      if (child->hidden) continue;
      int width = child->preferred.width + extraFor(*child, spare);
      child->arrange(theme, {x, slot.y, width, slot.height});
      x += width + theme.spacing;
    }
  }
};

class Column final : public Box {
public:
  Size measure(const Theme &theme) override {
    Size total;
    totalStretch = 0;
    for (auto &child : children) {
      if (child->hidden) continue;
      Size size = child->measure(theme);
      total.width = std::max(total.width, size.width);
      total.height += size.height + theme.spacing;
      totalStretch += child->stretch;
    }
    return preferred = {total.width, std::max(total.height - theme.spacing, 0)};
  }

  void arrange(const Theme &theme, Rect slot) override {
    frame = slot;
    int y = slot.y, spare = slot.height - preferred.height;
    for (auto &child : children) {
      if (child->hidden) continue;
      int height = child->preferred.height + extraFor(*child, spare);
      child->arrange(theme, {slot.x, y, slot.width, height});
      y += height + theme.spacing;
    }
  }
};

// Lays its children over one another.
class Overlay final : public Container {
public:
  Size measure(const Theme &theme) override {
    Size largest;
    for (auto &child : children) {
      if (child->hidden) continue;
      Size size = child->measure(theme);
      largest = {std::max(largest.width, size.width), std::max(largest.height, size.height)};
    }
    return preferred = largest;
  }

  void arrange(const Theme &theme, Rect slot) override {
    frame = slot;
    for (auto &child : children)
      if (!child->hidden) child->arrange(theme, slot);
  }
};

// A widget around exactly one other.
class Wrapper : public Widget {
public:
  void restyle(const Theme &theme, const Style &inherited) override {
    Widget::restyle(theme, inherited);
    content->restyle(theme, style);
  }

  uint64_t checksum(uint64_t sum) const override { return Widget::checksum(content->checksum(sum)); }

  GRAFTER_CHILD std::unique_ptr<Widget> content;
};

// A border with a title.
class Group final : public Wrapper {
public:
  explicit Group(std::string title = {}) : title(std::move(title)) {}

  Size measure(const Theme &theme) override {
    Size heading = theme.measureText(title, style), inside = content->measure(theme);
    titleHeight = heading.height;
    return preferred = Size{std::max(heading.width, inside.width), titleHeight + inside.height}.padded(theme.padding);
  }

  void arrange(const Theme &theme, Rect slot) override {
    frame = slot;
    content->arrange(theme, interior(theme));
  }

  DrawCounts cull(Rect clip) override {
    DrawCounts counts = expose(clip, 4, title.size());
    counts += content->cull(clip);
    return counts;
  }

  Rect interior(const Theme &theme) const {
    return Rect{frame.x, frame.y + titleHeight, frame.width, frame.height - titleHeight}.inset(theme.padding);
  }

  std::string title;
  int titleHeight = 0;
};

class ScrollView final : public Wrapper {
public:
  static constexpr int BarWidth = 12, MaximumHeight = 240;

  explicit ScrollView(int offset = 0) : offset(offset) {}

  Size measure(const Theme &theme) override {
    Size inside = content->measure(theme);
    return preferred = {inside.width + BarWidth, std::min(inside.height, MaximumHeight)};
  }

  void arrange(const Theme &theme, Rect slot) override {
    frame = slot;
    content->arrange(theme, interior());
  }

  DrawCounts cull(Rect clip) override {
    DrawCounts counts = expose(clip, 2, 0);
    counts += content->cull(frame.clippedTo(clip));
    return counts;
  }

  Rect interior() const {
    int height = std::max(content->preferred.height, frame.height);
    return {frame.x, frame.y - std::min(offset, height - frame.height), frame.width - BarWidth, height};
  }

  int offset;
};
