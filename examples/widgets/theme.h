// Styles, and the size of text in them.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "geometry.h"

using Color = uint32_t;

struct Style {
  Color color = 0;
  uint16_t fontSize = 0;
  bool enabled = true;
};

// What a widget changes in the style that it inherits.
struct StyleOverrides {
  std::optional<Color> color;
  std::optional<uint16_t> fontSize;
  bool disabled = false;
};

struct Theme {
  Style base{0xff202020, 13, true};
  Color accent = 0xff1060d0, greyed = 0xff909090;
  int spacing = 6, padding = 4;
  // The width of each character, in sixteenths of the font size.
  std::array<uint8_t, 256> advances;

  Theme() {
    advances.fill(9);
    for (unsigned char narrow : std::string_view(" *.fijlrt")) advances[narrow] = 5;
    for (unsigned char wide : std::string_view("mwMW")) advances[wide] = 14;
  }

  Style resolve(const Style &inherited, const StyleOverrides &overrides) const {
    bool enabled = inherited.enabled && !overrides.disabled;
    Color color = enabled ? overrides.color.value_or(inherited.color) : greyed;
    return {color, overrides.fontSize.value_or(inherited.fontSize), enabled};
  }

  Size measureText(std::string_view text, const Style &style) const {
    int advance = 0;
    for (unsigned char character : text) advance += advances[character];
    return {advance * style.fontSize / 16, style.fontSize * 5 / 4};
  }
};
