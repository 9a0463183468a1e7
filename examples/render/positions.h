// Pass 5: each box goes to the right of, or below, the one before it.
#pragma once

#include "nodes.h"

inline void Document::computePositions(int x, int y) {
  box.x = x, box.y = y;
  content->computePositions(x, y);
}

inline void PageListInner::computePositions(int x, int y) {
  content->computePositions(x, y);
  next->computePositions(x, y + content->box.height + PageGap);
}

inline void Page::computePositions(int x, int y) {
  box.x = x, box.y = y;
  content->computePositions(x + padding, y + padding);
}

inline void RowListInner::computePositions(int x, int y) {
  content->computePositions(x, y);
  next->computePositions(x, y + content->box.height);
}

inline void HorizontalContainer::computePositions(int x, int y) {
  box.x = x, box.y = y;
  content->computePositions(x, y);
}

inline void ElementListInner::computePositions(int x, int y) {
  content->computePositions(x, y);
  next->computePositions(x + content->box.width, y);
}

inline void Element::computePositions(int x, int y) { box.x = x, box.y = y; }

inline void VerticalContainer::computePositions(int x, int y) {
  box.x = x, box.y = y;
  content->computePositions(x + padding, y + padding);
}
