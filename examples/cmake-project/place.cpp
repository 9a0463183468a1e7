#include "box.h"

void Label::place(int left) { x = left; }

void Stack::place(int left) {
  x = left;
  top->place(left + indent);
  bottom->place(left + indent);
}
