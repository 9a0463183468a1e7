// Builds a window full of nested forms.
#pragma once

#include "../common/study.hpp"
#include "containers.h"
#include "controls.h"

constexpr int WindowWidth = 1920;

class FormBuilder {
public:
  std::unique_ptr<Widget> section(size_t nodes) {
    if (nodes < 8) return line(nodes);
    if (chance(15)) return wrap(make<Group>(words(2)), nodes);
    if (nodes < 100 && chance(10)) return wrap(make<ScrollView>(between(0, 200)), nodes);
    std::unique_ptr<Container> container;
    if (chance(5))
      container = make<Overlay>();
    else if (nodes < 1000 && chance(20))
      container = make<Row>();
    else
      container = make<Column>();

    size_t total = heap.nodes + nodes - 1;
    for (int parts = between(2, 7); parts > 0 && heap.nodes < total; parts--) {
      size_t share = (total - heap.nodes) / parts;
      Widget &child = container->add(section(parts > 1 ? share * between(50, 150) / 100 : share));
      if (share < 50) vary(child);
    }
    return container;
  }

private:
  Random random{7};

  int between(int low, int high) { return random_between(&random, low, high); }
  bool chance(int percent) { return random_chance(&random, percent); }

  template <class T, class... Arguments> static std::unique_ptr<T> make(Arguments &&...arguments) {
    return std::unique_ptr<T>(create<T>(std::forward<Arguments>(arguments)...));
  }

  std::string words(int most) {
    static const char *const vocabulary[] = {"name", "open", "width", "file", "network", "save", "last", "mode"};
    std::string text;
    for (int count = between(1, most); count > 0; count--) {
      if (!text.empty()) text += ' ';
      text += vocabulary[random_below(&random, std::size(vocabulary))];
    }
    return text;
  }

  void vary(Widget &widget) {
    if (chance(10)) widget.overrides.color = 0xff000000 | random_bits(&random);
    if (chance(10)) widget.overrides.fontSize = between(10, 20);
    if (chance(20)) widget.stretch = between(1, 3);
    widget.overrides.disabled = chance(3);
    widget.hidden = chance(2);
  }

  std::unique_ptr<Widget> control() {
    int choice = between(0, 99);
    if (choice < 12) return make<Icon>(8 * between(2, 4));
    if (choice < 20) return make<Spacer>();
    if (choice < 55) return make<Label>(words(4));
    bool flag = chance(25);
    if (choice < 75) return make<Button>(words(2), flag);
    if (choice < 88) return make<CheckBox>(words(3), flag);
    return make<TextField>(words(3), flag);
  }

  std::unique_ptr<Widget> line(size_t nodes) {
    if (nodes < 3) return control();
    auto row = make<Row>();
    while (--nodes > 0) vary(row->add(control()));
    return row;
  }

  std::unique_ptr<Widget> wrap(std::unique_ptr<Wrapper> wrapper, size_t nodes) {
    wrapper->content = section(nodes - 1);
    return wrapper;
  }
};

template <class Run> int runStudy(int argc, char **argv, Run run) {
  static const char *const kinds[] = {"forms", nullptr};
  Study study = study_begin(argc, argv, kinds);
  const Theme theme;
  DrawCounts counts;
  return measure(
      study, [&] { return FormBuilder().section(study.nodes).release(); },
      [&](Widget *root) { counts = run(*root, theme); },
      [&](const Widget *root) { return root->checksum(mix(mix(counts.quads, counts.glyphs), counts.pixels)); });
}
