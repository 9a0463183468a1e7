// Pass 3: each node inherits what its own style leaves open.
#pragma once

#include "nodes.h"

inline void Document::setFont(Font inherited) { content->setFont(inherited); }

inline void PageListInner::setFont(Font inherited) {
  content->setFont(inherited);
  next->setFont(inherited);
}

inline void Page::setFont(Font inherited) {
  font = style.over(inherited);
  content->setFont(font);
}

inline void RowListInner::setFont(Font inherited) {
  content->setFont(inherited);
  next->setFont(inherited);
}

inline void HorizontalContainer::setFont(Font inherited) {
  font = style.over(inherited);
  content->setFont(font);
}

inline void ElementListInner::setFont(Font inherited) {
  content->setFont(inherited);
  next->setFont(inherited);
}

inline void Element::setFont(Font inherited) { font = style.over(inherited); }

inline void VerticalContainer::setFont(Font inherited) {
  font = style.over(inherited);
  content->setFont(font);
}
