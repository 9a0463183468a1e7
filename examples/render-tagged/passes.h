// The five passes of the render study, one function each.
#pragma once

#include "node.h"

inline void Node::resolveFlexWidths() {
  if (content) content->resolveFlexWidths();
  if (next) next->resolveFlexWidths();
  switch (kind) {
  case Document:
  case HorizontalContainer: box.width = content->box.width; break;
  case PageListInner:
  case RowListInner: box.width = std::max(content->box.width, next->box.width); break;
  case ElementListInner: box.width = content->box.width + next->box.width; break;
  case Page:
  case VerticalContainer: box.width = rule.claim(content->box.width + 2 * padding); break;
  case TextBox: box.width = rule.claim(textWidth(characters)); break;
  case Image: box.width = rule.claim(naturalWidth); break;
  default: break;
  }
}

inline void Node::resolveRelativeWidths(int room) {
  int inside = room;
  if (rule.isRelative()) box.width = rule.share(room);
  if (kind == Page || kind == VerticalContainer) {
    inside = box.width - 2 * padding;
  } else if (kind == HorizontalContainer) {
    inside = room - box.width;
    box.width = room;
  }
  if (content) content->resolveRelativeWidths(inside);
  if (next) next->resolveRelativeWidths(room);
}

inline void Node::setFont(Font inherited) {
  if (isStyled()) inherited = font = style.over(inherited);
  if (content) content->setFont(inherited);
  if (next) next->setFont(inherited);
}

inline void Node::computeHeights() {
  if (content) content->computeHeights();
  if (next) next->computeHeights();
  switch (kind) {
  case Document:
  case HorizontalContainer: box.height = content->box.height; break;
  case PageListInner: box.height = content->box.height + PageGap + next->box.height; break;
  case RowListInner: box.height = content->box.height + next->box.height; break;
  case ElementListInner: box.height = std::max(content->box.height, next->box.height); break;
  case Page:
  case VerticalContainer: box.height = content->box.height + 2 * padding; break;
  case TextBox: box.height = textHeight(characters, box.width, font); break;
  case Image: box.height = imageHeight(naturalWidth, naturalHeight, box.width); break;
  default: break;
  }
}

inline void Node::computePositions(int x, int y) {
  if (!isCell() && !isEnd()) box.x = x, box.y = y;
  if (content) content->computePositions(x + padding, y + padding);
  if (kind == PageListInner) y += content->box.height + PageGap;
  if (kind == RowListInner) y += content->box.height;
  if (kind == ElementListInner) x += content->box.width;
  if (next) next->computePositions(x, y);
}
