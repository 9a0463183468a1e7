// The base class, with the four passes that prepare a frame.
#pragma once

#include <grafter.h>

#include "../common/random.h"
#include "theme.h"

// What the renderer must reserve room for.
struct DrawCounts {
  int quads = 0, glyphs = 0;
  int64_t pixels = 0;

  DrawCounts &operator+=(const DrawCounts &other) {
    quads += other.quads;
    glyphs += other.glyphs;
    pixels += other.pixels;
    return *this;
  }
};

class GRAFTER_TREE Widget {
public:
  virtual ~Widget() = default;

  GRAFTER_TRAVERSAL virtual void restyle(const Theme &theme, const Style &inherited) {
    style = theme.resolve(inherited, overrides);
  }
  // Returns the size that the widget would like, and keeps it in `preferred`.
  GRAFTER_TRAVERSAL virtual Size measure(const Theme &theme) = 0;
  GRAFTER_TRAVERSAL virtual void arrange(const Theme &, Rect slot) { frame = slot; }
  // Finds what shows through `clip`.
  GRAFTER_TRAVERSAL virtual DrawCounts cull(Rect clip) = 0;

  virtual uint64_t checksum(uint64_t sum) const {
    for (int value : {frame.x, frame.y, frame.width, frame.height, preferred.width, preferred.height})
      sum = mix(sum, value);
    return mix(mix(mix(mix(sum, style.color), style.fontSize), style.enabled), onScreen);
  }

  // Updates `onScreen`, and returns the cost of drawing this widget alone.
  DrawCounts expose(const Rect &clip, int quads, size_t glyphs) {
    Rect exposed = frame.clippedTo(clip);
    onScreen = !exposed.isEmpty();
    if (!onScreen) return {};
    return {quads, static_cast<int>(glyphs), int64_t{exposed.width} * exposed.height};
  }

  StyleOverrides overrides;
  int stretch = 0; // Its share of the spare room in a row or column.
  bool hidden = false;

  bool onScreen = false;
  Style style;
  Size preferred;
  Rect frame;
};
