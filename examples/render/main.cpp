// Lays out a document in five passes.
#include "fonts.h"
#include "heights.h"
#include "positions.h"
#include "widths.h"

#include "documents.h"

[[gnu::noinline]] static void layOut(Document *document) {
  document->resolveFlexWidths();
  document->resolveRelativeWidths(ScreenWidth);
  document->setFont(DefaultFont);
  document->computeHeights();
  document->computePositions(0, 0);
}

int main(int argc, char **argv) { return runStudy(argc, argv, layOut); }
