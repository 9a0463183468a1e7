// The render tree as TreeFuser needs it: one class, a tag, and a conditional in each pass.
#pragma once

#include <grafter.h>

#include "../common/study.hpp"
#include "../render/style.h"

enum Kind : uint8_t {
  Document,
  PageListInner,
  PageListEnd,
  Page,
  RowListInner,
  RowListEnd,
  HorizontalContainer,
  ElementListInner,
  ElementListEnd,
  TextBox,
  Image,
  VerticalContainer
};

struct GRAFTER_TREE Node {
  GRAFTER_CHILD Node *content = nullptr;
  GRAFTER_CHILD Node *next = nullptr;
  Kind kind;
  WidthRule rule;
  Box box;
  Font style, font;
  int padding = 0, characters = 0, naturalWidth = 0, naturalHeight = 0;

  explicit Node(Kind kind) : kind(kind) {}
  ~Node() { delete content, delete next; }

  GRAFTER_TRAVERSAL void resolveFlexWidths();
  GRAFTER_TRAVERSAL void resolveRelativeWidths(int room);
  GRAFTER_TRAVERSAL void setFont(Font inherited);
  GRAFTER_TRAVERSAL void computeHeights();
  GRAFTER_TRAVERSAL void computePositions(int x, int y);

  bool isCell() const { return kind == PageListInner || kind == RowListInner || kind == ElementListInner; }
  bool isEnd() const { return kind == PageListEnd || kind == RowListEnd || kind == ElementListEnd; }
  bool isStyled() const { return kind != Document && !isCell() && !isEnd(); }

  uint64_t checksum(uint64_t sum) const {
    sum = mix(sum, box);
    if (isStyled()) sum = mix(sum, font);
    if (content) sum = content->checksum(sum);
    return next ? next->checksum(sum) : sum;
  }
};

// With these, the render study's builder makes the same documents out of tagged nodes.
using Element = Node;
using ElementList = Node;
using RowList = Node;
using PageList = Node;

template <Kind kind> Node *create() { return create<Node>(kind); }
