// Pass 4: heights, from widths and fonts.
#pragma once

#include "nodes.h"

inline void Document::computeHeights() {
  content->computeHeights();
  box.height = content->box.height;
}

inline void PageListInner::computeHeights() {
  content->computeHeights();
  next->computeHeights();
  box.height = content->box.height + PageGap + next->box.height;
}

inline void Page::computeHeights() {
  content->computeHeights();
  box.height = content->box.height + 2 * padding;
}

inline void RowListInner::computeHeights() {
  content->computeHeights();
  next->computeHeights();
  box.height = content->box.height + next->box.height;
}

inline void HorizontalContainer::computeHeights() {
  content->computeHeights();
  box.height = content->box.height;
}

inline void ElementListInner::computeHeights() {
  content->computeHeights();
  next->computeHeights();
  box.height = std::max(content->box.height, next->box.height);
}

inline void TextBox::computeHeights() { box.height = textHeight(characters, box.width, font); }

inline void Image::computeHeights() { box.height = imageHeight(naturalWidth, naturalHeight, box.width); }

inline void VerticalContainer::computeHeights() {
  content->computeHeights();
  box.height = content->box.height + 2 * padding;
}
