#include "box.h"

void Label::measure() { height = fontSize + fontSize / 5; }

void Stack::measure() {
  top->measure();
  bottom->measure();
  height = top->height + bottom->height;
}
