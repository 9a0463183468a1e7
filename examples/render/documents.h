// Builds the three kinds of document. The tagged study shares this file, so include the node
// definitions first.
#pragma once

#include "../common/study.hpp"
#include "style.h"

constexpr int ScreenWidth = 1280;

class DocumentBuilder {
public:
  enum Layout { SimplePages, DensePage, MixedPages };

  DocumentBuilder(Layout layout, size_t nodes) : layout(layout), nodes(nodes) {}

  auto *document() {
    auto *document = create<Document>();
    auto **tail = &document->content;
    do {
      auto *cell = append(tail, create<PageListInner>());
      cell->content = page();
    } while (heap.nodes < nodes);
    *tail = create<PageListEnd>();
    return document;
  }

private:
  Layout layout;
  size_t nodes;
  Random random{1};

  int between(int low, int high) { return random_between(&random, low, high); }
  bool chance(int percent) { return random_chance(&random, percent); }

  Font style() {
    Font font;
    if (chance(20)) font.size = between(8, 24);
    if (chance(10)) font.family = between(1, 6);
    if (chance(10)) font.color = 0xff000000 | random_bits(&random);
    return font;
  }

  WidthRule rule() {
    if (chance(50)) return {};
    if (chance(50)) return {Sizing::Fixed, uint16_t(between(60, 300))};
    return {Sizing::Relative, uint16_t(between(10, 40))};
  }

  Element *text(WidthRule rule, int characters, Font style = {}) {
    auto *text = create<TextBox>();
    text->rule = rule, text->style = style, text->characters = characters;
    return text;
  }

  Element *image(WidthRule rule) {
    auto *image = create<Image>();
    image->rule = rule;
    image->naturalWidth = between(64, 256);
    image->naturalHeight = between(32, 128);
    return image;
  }

  // The cell comes before its element in memory, as it does in a walk.
  template <class Make> void add(ElementList **&elements, Make make) {
    auto *cell = append(elements, create<ElementListInner>());
    cell->content = make();
  }

  // Adds a row to a list of rows, and returns the place of its first element.
  ElementList **row(RowList **&rows, Font style = {}) {
    auto *cell = append(rows, create<RowListInner>());
    cell->content = create<HorizontalContainer>();
    cell->content->style = style;
    return &cell->content->content;
  }

  // A heading, a picture beside its text, a menu beside an article, and a footer.
  void simpleRows(RowList **rows) {
    const WidthRule flex, half{Sizing::Relative, 50}, rest{Sizing::Relative, 100};

    ElementList **heading = row(rows, {24, 2, 0});
    add(heading, [&] { return text(rest, between(10, 40)); });
    *heading = create<ElementListEnd>();

    ElementList **figure = row(rows);
    add(figure, [&] { return image({Sizing::Fixed, 200}); });
    add(figure, [&] { return text(rest, between(100, 600)); });
    *figure = create<ElementListEnd>();

    ElementList **body = row(rows);
    add(body, [&] {
      auto *menu = create<VerticalContainer>();
      menu->padding = 4, menu->style = {10, 0, 0xff0000c0};
      RowList **entries = &menu->content;
      for (int i = 0; i < 2; i++) {
        ElementList **entry = row(entries);
        add(entry, [&] { return text(flex, between(5, 20)); });
        *entry = create<ElementListEnd>();
      }
      *entries = create<RowListEnd>();
      return menu;
    });
    add(body, [&] { return text(half, between(200, 900)); });
    add(body, [&] { return image(half); });
    *body = create<ElementListEnd>();

    ElementList **footer = row(rows);
    add(footer, [&] { return text(flex, between(10, 30), {8, 0, 0}); });
    *footer = create<ElementListEnd>();
    *rows = create<RowListEnd>();
  }

  Element *randomElement(int depth) {
    WidthRule width = rule();
    if (depth > 0 && chance(25)) {
      auto *column = create<VerticalContainer>();
      column->rule = width, column->style = style(), column->padding = between(0, 8);
      RowList **rows = &column->content;
      for (int count = between(1, 3); count > 0; count--) randomRow(rows, depth - 1);
      *rows = create<RowListEnd>();
      return column;
    }
    if (chance(25)) return image(width);
    int characters = between(5, 200);
    return text(width, characters, style());
  }

  void randomRow(RowList **&rows, int depth) {
    ElementList **elements = row(rows, style());
    for (int count = between(1, 4); count > 0; count--) add(elements, [&] { return randomElement(depth); });
    *elements = create<ElementListEnd>();
  }

  // Adds rows until the document has `total` nodes.
  void randomRows(RowList **rows, size_t total, int depth) {
    do randomRow(rows, depth);
    while (heap.nodes < total);
    *rows = create<RowListEnd>();
  }

  decltype(create<Page>()) page() {
    auto *page = create<Page>();
    page->padding = 24;
    if (layout == SimplePages) {
      page->rule = {Sizing::Fixed, 800};
      simpleRows(&page->content);
    } else if (layout == DensePage) {
      randomRows(&page->content, nodes, 4);
    } else {
      // About 150 pages, as in the paper.
      page->rule = chance(50) ? WidthRule{Sizing::Relative, 90} : WidthRule{};
      page->style = style();
      randomRows(&page->content, heap.nodes + random_below(&random, nodes / 75 + 1), 2);
    }
    return page;
  }
};

template <class Run> int runStudy(int argc, char **argv, Run run) {
  static const char *const kinds[] = {"pages", "dense", "mixed", nullptr};
  Study study = study_begin(argc, argv, kinds);
  return measure(
      study, [&] { return DocumentBuilder(DocumentBuilder::Layout(study.kind), study.nodes).document(); }, run,
      [](const Node *document) { return document->checksum(0); });
}
