// The widgets that have no children.
#pragma once

#include <string>
#include <utility>

#include "widget.h"

class Label final : public Widget {
public:
  explicit Label(std::string text = {}) : text(std::move(text)) {}

  Size measure(const Theme &theme) override { return preferred = theme.measureText(text, style); }
  DrawCounts cull(Rect clip) override { return expose(clip, 0, text.size()); }

  std::string text;
};

class Button final : public Widget {
public:
  static constexpr int MinimumWidth = 64;

  explicit Button(std::string caption = {}, bool primary = false) : caption(std::move(caption)), primary(primary) {}

  void restyle(const Theme &theme, const Style &inherited) override {
    Widget::restyle(theme, inherited);
    if (primary && style.enabled) style.color = theme.accent;
  }

  Size measure(const Theme &theme) override {
    Size size = theme.measureText(caption, style).padded(theme.padding);
    return preferred = {std::max(size.width, MinimumWidth), size.height};
  }

  DrawCounts cull(Rect clip) override { return expose(clip, 2, caption.size()); }

  std::string caption;
  bool primary;
};

class CheckBox final : public Widget {
public:
  explicit CheckBox(std::string caption = {}, bool checked = false) : caption(std::move(caption)), checked(checked) {}

  Size measure(const Theme &theme) override {
    Size size = theme.measureText(caption, style);
    return preferred = {size.height + theme.spacing + size.width, size.height};
  }

  DrawCounts cull(Rect clip) override { return expose(clip, checked ? 2 : 1, caption.size()); }

  std::string caption;
  bool checked;
};

class TextField final : public Widget {
public:
  static constexpr int MinimumWidth = 120;

  explicit TextField(std::string text = {}, bool secret = false) : text(std::move(text)), secret(secret) {}

  void restyle(const Theme &theme, const Style &inherited) override {
    Widget::restyle(theme, inherited);
    if (secret)
      shown.assign(text.size(), '*');
    else
      shown = text;
  }

  Size measure(const Theme &theme) override {
    Size size = theme.measureText(shown, style).padded(theme.padding);
    return preferred = {std::max(size.width, MinimumWidth), size.height};
  }

  DrawCounts cull(Rect clip) override { return expose(clip, 2, shown.size()); }

  uint64_t checksum(uint64_t sum) const override {
    for (unsigned char character : shown) sum = mix(sum, character);
    return Widget::checksum(sum);
  }

  std::string text, shown;
  bool secret;
};

class Icon final : public Widget {
public:
  explicit Icon(int side = 0) : side(side) {}

  Size measure(const Theme &) override { return preferred = {side, side}; }

  // An icon is centred, never stretched.
  void arrange(const Theme &, Rect slot) override {
    frame = {slot.x + (slot.width - side) / 2, slot.y + (slot.height - side) / 2, side, side};
  }

  DrawCounts cull(Rect clip) override { return expose(clip, 1, 0); }

  int side;
};

class Spacer final : public Widget {
public:
  Spacer() { stretch = 1; }

  Size measure(const Theme &) override { return preferred = {}; }
  DrawCounts cull(Rect) override { return {}; }
};
