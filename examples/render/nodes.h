// The render tree's 17 classes. A document is a list of pages, a page a list of horizontal
// containers, and each of those a list of elements; a vertical container nests more rows.
#pragma once

#include <grafter.h>

#include "style.h"

struct GRAFTER_TREE Node {
  // A list cell's box covers the rest of its list.
  Box box;

  virtual ~Node() = default;
  GRAFTER_TRAVERSAL virtual void resolveFlexWidths() {}
  GRAFTER_TRAVERSAL virtual void resolveRelativeWidths(int /*room*/) {}
  GRAFTER_TRAVERSAL virtual void setFont(Font /*inherited*/) {}
  GRAFTER_TRAVERSAL virtual void computeHeights() {}
  GRAFTER_TRAVERSAL virtual void computePositions(int /*x*/, int /*y*/) {}
  virtual uint64_t checksum(uint64_t sum) const { return mix(sum, box); }
};

struct PageList : Node {};
struct PageListEnd final : PageList {};

struct RowList : Node {};
struct RowListEnd final : RowList {};

struct ElementList : Node {};
struct ElementListEnd final : ElementList {};

struct Element : Node {
  WidthRule rule;
  Font style, font;

  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return mix(mix(sum, box), font); }
};

struct TextBox final : Element {
  int characters = 0;

  void resolveFlexWidths() override;
  void computeHeights() override;
};

struct Image final : Element {
  int naturalWidth = 0, naturalHeight = 0;

  void resolveFlexWidths() override;
  void computeHeights() override;
};

struct VerticalContainer final : Element {
  int padding = 0;
  GRAFTER_CHILD RowList *content = nullptr;

  ~VerticalContainer() override { delete content; }
  void resolveFlexWidths() override;
  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computeHeights() override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return content->checksum(Element::checksum(sum)); }
};

struct ElementListInner final : ElementList {
  GRAFTER_CHILD Element *content = nullptr;
  GRAFTER_CHILD ElementList *next = nullptr;

  ~ElementListInner() override { delete content, delete next; }
  void resolveFlexWidths() override;
  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computeHeights() override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return next->checksum(content->checksum(mix(sum, box))); }
};

struct HorizontalContainer final : Node {
  Font style, font;
  GRAFTER_CHILD ElementList *content = nullptr;

  ~HorizontalContainer() override { delete content; }
  void resolveFlexWidths() override;
  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computeHeights() override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return content->checksum(mix(mix(sum, box), font)); }
};

struct RowListInner final : RowList {
  GRAFTER_CHILD HorizontalContainer *content = nullptr;
  GRAFTER_CHILD RowList *next = nullptr;

  ~RowListInner() override { delete content, delete next; }
  void resolveFlexWidths() override;
  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computeHeights() override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return next->checksum(content->checksum(mix(sum, box))); }
};

struct Page final : Node {
  WidthRule rule;
  int padding = 0;
  Font style, font;
  GRAFTER_CHILD RowList *content = nullptr;

  ~Page() override { delete content; }
  void resolveFlexWidths() override;
  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computeHeights() override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return content->checksum(mix(mix(sum, box), font)); }
};

struct PageListInner final : PageList {
  GRAFTER_CHILD Page *content = nullptr;
  GRAFTER_CHILD PageList *next = nullptr;

  ~PageListInner() override { delete content, delete next; }
  void resolveFlexWidths() override;
  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computeHeights() override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return next->checksum(content->checksum(mix(sum, box))); }
};

struct Document final : Node {
  GRAFTER_CHILD PageList *content = nullptr;

  ~Document() override { delete content; }
  void resolveFlexWidths() override;
  void resolveRelativeWidths(int room) override;
  void setFont(Font inherited) override;
  void computeHeights() override;
  void computePositions(int x, int y) override;
  uint64_t checksum(uint64_t sum) const override { return content->checksum(mix(sum, box)); }
};
