// Passes 1 and 2: widths that come from the content, then widths that come from the room left.
#pragma once

#include "nodes.h"

inline void Document::resolveFlexWidths() {
  content->resolveFlexWidths();
  box.width = content->box.width;
}

inline void PageListInner::resolveFlexWidths() {
  content->resolveFlexWidths();
  next->resolveFlexWidths();
  box.width = std::max(content->box.width, next->box.width);
}

inline void Page::resolveFlexWidths() {
  content->resolveFlexWidths();
  box.width = rule.claim(content->box.width + 2 * padding);
}

inline void RowListInner::resolveFlexWidths() {
  content->resolveFlexWidths();
  next->resolveFlexWidths();
  box.width = std::max(content->box.width, next->box.width);
}

inline void HorizontalContainer::resolveFlexWidths() {
  content->resolveFlexWidths();
  box.width = content->box.width;
}

inline void ElementListInner::resolveFlexWidths() {
  content->resolveFlexWidths();
  next->resolveFlexWidths();
  box.width = content->box.width + next->box.width;
}

inline void TextBox::resolveFlexWidths() { box.width = rule.claim(textWidth(characters)); }

inline void Image::resolveFlexWidths() { box.width = rule.claim(naturalWidth); }

inline void VerticalContainer::resolveFlexWidths() {
  content->resolveFlexWidths();
  box.width = rule.claim(content->box.width + 2 * padding);
}

inline void Document::resolveRelativeWidths(int room) { content->resolveRelativeWidths(room); }

inline void PageListInner::resolveRelativeWidths(int room) {
  content->resolveRelativeWidths(room);
  next->resolveRelativeWidths(room);
}

inline void Page::resolveRelativeWidths(int room) {
  if (rule.isRelative()) box.width = rule.share(room);
  content->resolveRelativeWidths(box.width - 2 * padding);
}

inline void RowListInner::resolveRelativeWidths(int room) {
  content->resolveRelativeWidths(room);
  next->resolveRelativeWidths(room);
}

inline void HorizontalContainer::resolveRelativeWidths(int room) {
  content->resolveRelativeWidths(room - box.width);
  box.width = room;
}

inline void ElementListInner::resolveRelativeWidths(int room) {
  content->resolveRelativeWidths(room);
  next->resolveRelativeWidths(room);
}

inline void Element::resolveRelativeWidths(int room) {
  if (rule.isRelative()) box.width = rule.share(room);
}

inline void VerticalContainer::resolveRelativeWidths(int room) {
  if (rule.isRelative()) box.width = rule.share(room);
  content->resolveRelativeWidths(box.width - 2 * padding);
}
