// The four passes manually fused into two walks, since no child can be placed until its siblings
// are measured. Controls are inlined, children prefetched, and the counts go to one accumulator.
#include "../common/twin.hpp"
#include "forms.h"

namespace {

class Frame {
public:
  explicit Frame(const Theme &theme) : theme(theme), spacing(theme.spacing) {}

  DrawCounts counts;

  // restyle and measure.
  [[gnu::always_inline]] Size size(Widget *widget, Style inherited) {
    if (auto *label = as<Label>(widget)) return sizeControl(label, inherited);
    if (auto *row = as<Row>(widget)) return sizeBox<&Size::width, &Size::height>(row, inherited);
    if (auto *button = as<Button>(widget)) return sizeControl(button, inherited);
    if (auto *box = as<CheckBox>(widget)) return sizeControl(box, inherited);
    if (auto *icon = as<Icon>(widget)) return sizeControl(icon, inherited);
    if (auto *field = as<TextField>(widget)) return sizeField(field, inherited);
    if (auto *spacer = as<Spacer>(widget)) return sizeControl(spacer, inherited);
    if (auto *column = as<Column>(widget)) return sizeBox<&Size::height, &Size::width>(column, inherited);
    return sizeRare(widget, inherited);
  }

  // arrange and cull.
  [[gnu::always_inline]] void place(Widget *widget, Rect slot, const Rect &clip) {
    if (auto *label = as<Label>(widget)) return placeControl(label, slot, clip);
    if (auto *row = as<Row>(widget)) return placeBox<true>(row, slot, clip);
    if (auto *button = as<Button>(widget)) return placeControl(button, slot, clip);
    if (auto *box = as<CheckBox>(widget)) return placeControl(box, slot, clip);
    if (auto *icon = as<Icon>(widget)) return placeControl(icon, slot, clip);
    if (auto *field = as<TextField>(widget)) return placeControl(field, slot, clip);
    if (auto *spacer = as<Spacer>(widget)) return placeControl(spacer, slot, clip);
    if (auto *column = as<Column>(widget)) return placeBox<false>(column, slot, clip);
    placeRare(widget, slot, clip);
  }

private:
  const Theme &theme;
  const int spacing;

  [[gnu::always_inline]] static void prefetchChildren(const Container *container) {
    for (auto &child : container->children) {
      __builtin_prefetch(child.get());
      __builtin_prefetch(child.get() + 1);
    }
  }

  template <class Control> [[gnu::always_inline]] Size sizeControl(Control *control, Style inherited) {
    [[clang::always_inline]] control->restyle(theme, inherited);
    [[clang::always_inline]] return control->measure(theme);
  }

  // Writes the characters in place when the length is right already.
  [[gnu::always_inline]] Size sizeField(TextField *field, Style inherited) {
    size_t length = field->text.size();
    if (field->shown.size() != length) return sizeControl(field, inherited);
    if (field->secret)
      std::memset(field->shown.data(), '*', length);
    else
      std::memcpy(field->shown.data(), field->text.data(), length);
    field->style = theme.resolve(inherited, field->overrides);
    [[clang::always_inline]] return field->measure(theme);
  }

  template <int Size::*Along, int Size::*Across> [[gnu::noinline]] Size sizeBox(Box *box, Style inherited) {
    prefetchChildren(box);
    Style style = box->style = theme.resolve(inherited, box->overrides);
    Size total;
    int stretch = 0;
    for (auto &owner : box->children) {
      Widget *child = owner.get();
      if (__builtin_expect(child->hidden, false)) {
        child->restyle(theme, box->style);
        continue;
      }
      Size part = size(child, style);
      total.*Along += part.*Along + spacing;
      total.*Across = std::max(total.*Across, part.*Across);
      stretch += child->stretch;
    }
    total.*Along = std::max(total.*Along - spacing, 0);
    box->totalStretch = stretch;
    return box->preferred = total;
  }

  [[gnu::noinline]] Size sizeRare(Widget *widget, Style inherited) {
    Style style = widget->style = theme.resolve(inherited, widget->overrides);
    if (auto *overlay = as<Overlay>(widget)) {
      prefetchChildren(overlay);
      Size largest;
      for (auto &child : overlay->children) {
        if (child->hidden) {
          child->restyle(theme, overlay->style);
          continue;
        }
        Size part = size(child.get(), style);
        largest = {std::max(largest.width, part.width), std::max(largest.height, part.height)};
      }
      return widget->preferred = largest;
    }
    Size inside = size(static_cast<Wrapper *>(widget)->content.get(), style);
    auto *group = as<Group>(widget);
    if (!group) {
      int height = std::min(inside.height, ScrollView::MaximumHeight);
      return widget->preferred = {inside.width + ScrollView::BarWidth, height};
    }
    Size heading = theme.measureText(group->title, style);
    group->titleHeight = heading.height;
    return group->preferred =
               Size{std::max(heading.width, inside.width), heading.height + inside.height}.padded(theme.padding);
  }

  template <class Control> [[gnu::always_inline]] void placeControl(Control *control, Rect slot, const Rect &clip) {
    [[clang::always_inline]] control->arrange(theme, slot);
    [[clang::always_inline]] counts += control->cull(clip);
  }

  template <bool Horizontal> [[gnu::noinline]] void placeBox(Box *box, Rect slot, const Rect &clip) {
    prefetchChildren(box);
    box->frame = slot;
    box->onScreen = !slot.clippedTo(clip).isEmpty();
    int spare = Horizontal ? slot.width - box->preferred.width : slot.height - box->preferred.height;
    int &start = Horizontal ? slot.x : slot.y, &length = Horizontal ? slot.width : slot.height;
    for (auto &owner : box->children) {
      Widget *child = owner.get();
      if (__builtin_expect(child->hidden, false)) continue;
      length = (Horizontal ? child->preferred.width : child->preferred.height) + box->extraFor(*child, spare);
      place(child, slot, clip);
      start += length + spacing;
    }
  }

  [[gnu::noinline]] void placeRare(Widget *widget, Rect slot, const Rect &clip) {
    widget->frame = slot;
    if (auto *group = as<Group>(widget)) {
      counts += group->expose(clip, 4, group->title.size());
      place(group->content.get(), group->interior(theme), clip);
    } else if (auto *view = as<ScrollView>(widget)) {
      counts += view->expose(clip, 2, 0);
      place(view->content.get(), view->interior(), slot.clippedTo(clip));
    } else {
      auto *overlay = static_cast<Overlay *>(widget);
      prefetchChildren(overlay);
      overlay->onScreen = !slot.clippedTo(clip).isEmpty();
      for (auto &child : overlay->children)
        if (!child->hidden) place(child.get(), slot, clip);
    }
  }
};

} // namespace

[[gnu::noinline]] static DrawCounts prepareFrame(Widget &root, const Theme &theme) {
  Frame frame(theme);
  Rect window{0, 0, WindowWidth, frame.size(&root, theme.base).height};
  frame.place(&root, window, window);
  return frame.counts;
}

int main(int argc, char **argv) { return runStudy(argc, argv, prepareFrame); }
