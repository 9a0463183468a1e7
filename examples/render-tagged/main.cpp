// Lays out a document of tagged nodes in five passes.
#include "passes.h"

#include "../render/documents.h"

[[gnu::noinline]] static void layOut(Node *document) {
  document->resolveFlexWidths();
  document->resolveRelativeWidths(ScreenWidth);
  document->setFont(DefaultFont);
  document->computeHeights();
  document->computePositions(0, 0);
}

int main(int argc, char **argv) { return runStudy(argc, argv, layOut); }
