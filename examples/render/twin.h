// The manually fused layout. `Classes` tells nodes apart, so that the tagged study can share it.
//
// A list cell holds the sum or maximum over the rest of its list. To do without recursion, the
// loops reverse the links on the way out and restore them on the way back.
#pragma once

#include <cstring>
#include <utility>

#include "style.h"

template <class Classes> struct Twin {
  // Visits the cells in order, then stores `combine` of each one's result and those after it.
  template <int Box::*Field, auto CellOf, class List, class Visit, class Combine>
  [[gnu::always_inline]] static int fold(List *list, Visit visit, Combine combine) {
    auto *cell = CellOf(list);
    if (!cell) return 0;
    decltype(cell) previous = nullptr;
    int total;
    for (;;) {
      list = cell->next;
      __builtin_prefetch(list);
      total = visit(cell);
      auto *next = CellOf(list);
      if (!next) break;
      cell->box.*Field = total;
      cell->next = previous;
      previous = std::exchange(cell, next);
    }
    cell->box.*Field = total = combine(total, 0);
    while (previous) {
      auto *earlier = static_cast<decltype(cell)>(std::exchange(previous->next, cell));
      cell = std::exchange(previous, earlier);
      cell->box.*Field = total = combine(cell->box.*Field, total);
    }
    return total;
  }

  // A font in one vector register, where Font::over takes a few instructions and no branch.
  using PackedFont = int16_t __attribute__((vector_size(sizeof(Font))));

  template <class Styled> [[gnu::always_inline]] static PackedFont inherit(Styled *node, PackedFont inherited) {
    auto style = __builtin_bit_cast(PackedFont, node->style);
    PackedFont open = style == 0;
    // The colour spans two lanes.
    open &= __builtin_shufflevector(open, open, 0, 1, 3, 2);
    PackedFont font = style | (inherited & open);
    std::memcpy(static_cast<void *>(&node->font), &font, sizeof font);
    return font;
  }

  static int larger(int a, int b) { return std::max(a, b); }
  static int sum(int a, int b) { return a + b; }

  [[gnu::always_inline]] static int measureElement(Element *element) {
    int content;
    if (auto *text = Classes::text(element)) {
      content = textWidth(text->characters);
    } else if (auto *image = Classes::image(element)) {
      content = image->naturalWidth;
    } else {
      auto *column = Classes::column(element);
      content = measureRows(column->content) + 2 * column->padding;
    }
    return element->box.width = element->rule.claim(content);
  }

  static int measureRows(RowList *rows) {
    auto measureCell = [](auto *cell) { return measureElement(cell->content); };
    auto measureRow = [&](auto *row) {
      return fold<&Box::width, Classes::elementCell>(row->content->content, measureCell, sum);
    };
    return fold<&Box::width, Classes::rowCell>(rows, measureRow, larger);
  }

  [[gnu::always_inline]] static Box placeElement(Element *element, int room, PackedFont inherited, int x, int y) {
    int width = element->rule.isRelative() ? element->rule.share(room) : element->box.width;
    PackedFont font = inherit(element, inherited);
    int height;
    if (auto *text = Classes::text(element)) {
      height = textHeight(text->characters, width, element->font);
    } else if (auto *image = Classes::image(element)) {
      height = imageHeight(image->naturalWidth, image->naturalHeight, width);
    } else {
      auto *column = Classes::column(element);
      int padding = column->padding;
      height = placeRows(column->content, width - 2 * padding, font, x + padding, y + padding) + 2 * padding;
    }
    return element->box = {x, y, width, height};
  }

  static int placeRows(RowList *rows, int room, PackedFont inherited, int left, int y) {
    auto placeRow = [&](auto *rowCell) {
      auto *row = rowCell->content;
      PackedFont font = inherit(row, inherited);
      int spare = room - row->content->box.width, x = left;
      auto placeCell = [&](auto *cell) {
        Box box = placeElement(cell->content, spare, font, x, y);
        x += box.width;
        return box.height;
      };
      int height = fold<&Box::height, Classes::elementCell>(row->content, placeCell, larger);
      row->box = {left, y, room, height};
      y += height;
      return height;
    };
    return fold<&Box::height, Classes::rowCell>(rows, placeRow, sum);
  }

  template <class Root> static void layOut(Root *document) {
    int y = 0;
    auto layOutPage = [&](auto *cell) {
      auto *page = cell->content;
      int padding = page->padding;
      int claimed = page->rule.claim(measureRows(page->content) + 2 * padding);
      int width = page->rule.isRelative() ? page->rule.share(ScreenWidth) : claimed;
      PackedFont font = inherit(page, __builtin_bit_cast(PackedFont, DefaultFont));
      int height = placeRows(page->content, width - 2 * padding, font, padding, y + padding) + 2 * padding;
      page->box = {0, y, width, height};
      cell->box.width = claimed;
      y += height + PageGap;
      return height + PageGap;
    };

    decltype(Classes::pageCell(nullptr)) previous = nullptr;
    PageList *list = document->content;
    while (auto *cell = Classes::pageCell(list)) {
      list = cell->next;
      __builtin_prefetch(list);
      cell->box.height = layOutPage(cell);
      cell->next = previous;
      previous = cell;
    }
    Box total;
    while (auto *cell = previous) {
      previous = static_cast<decltype(previous)>(cell->next);
      cell->next = list;
      list = cell;
      cell->box.width = total.width = std::max(cell->box.width, total.width);
      cell->box.height = total.height += cell->box.height;
    }
    document->box = total;
  }
};
