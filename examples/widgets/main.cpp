// Prepares a frame in four passes. The window is as tall as its content.
#include "forms.h"

[[gnu::noinline]] static DrawCounts prepareFrame(Widget &root, const Theme &theme) {
  root.restyle(theme, theme.base);
  Size size = root.measure(theme);
  Rect window{0, 0, WindowWidth, size.height};
  root.arrange(theme, window);
  return root.cull(window);
}

int main(int argc, char **argv) { return runStudy(argc, argv, prepareFrame); }
