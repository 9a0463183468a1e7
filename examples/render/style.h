// Fonts, widths and the arithmetic of layout. Lengths are in pixels.
#pragma once

#include <algorithm>
#include <cstdint>

#include "../common/random.h"

constexpr int CharacterWidth = 7;
constexpr int LongestLine = 60 * CharacterWidth;
constexpr int NarrowestBox = 16;
constexpr int PageGap = 20;

// A field that is 0 is inherited.
struct Font {
  uint16_t size = 0, family = 0;
  uint32_t color = 0;

  Font over(Font inherited) const {
    return {size ? size : inherited.size, family ? family : inherited.family, color ? color : inherited.color};
  }
};

constexpr Font DefaultFont = {12, 1, 0xff000000};

enum class Sizing : uint8_t {
  Flex,    // As wide as the content.
  Fixed,   // `amount` pixels.
  Relative // `amount` percent of what the other elements of the row leave.
};

struct WidthRule {
  Sizing sizing = Sizing::Flex;
  uint16_t amount = 0;

  // A relative width claims nothing until the room is known.
  int claim(int content) const { return sizing == Sizing::Flex ? content : sizing == Sizing::Fixed ? amount : 0; }
  bool isRelative() const { return sizing == Sizing::Relative; }
  int share(int room) const { return std::max(room * amount / 100, NarrowestBox); }
};

struct Box {
  int x = 0, y = 0, width = 0, height = 0;
};

inline int textWidth(int characters) { return std::min(characters * CharacterWidth, LongestLine); }

inline int textHeight(int characters, int width, Font font) {
  int lines = characters * font.size / 2 / width + 1;
  return lines * (font.size + font.size / 4);
}

inline int imageHeight(int naturalWidth, int naturalHeight, int width) { return naturalHeight * width / naturalWidth; }

inline uint64_t mix(uint64_t sum, Box box) { return mix(mix(mix(mix(sum, box.x), box.y), box.width), box.height); }

inline uint64_t mix(uint64_t sum, Font font) { return mix(mix(mix(sum, font.size), font.family), font.color); }
