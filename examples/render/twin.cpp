// The render tree, manually fused: two walks of each page while it is in cache, lists as loops,
// leaves inlined, and results in registers.
#include "fonts.h"
#include "heights.h"
#include "positions.h"
#include "widths.h"

#include "../common/twin.hpp"
#include "documents.h"
#include "twin.h"

struct Classes {
  static TextBox *text(Element *element) { return as<TextBox>(element); }
  static Image *image(Element *element) { return as<Image>(element); }
  static VerticalContainer *column(Element *element) { return static_cast<VerticalContainer *>(element); }
  static ElementListInner *elementCell(ElementList *list) { return as<ElementListInner>(list); }
  static RowListInner *rowCell(RowList *list) { return as<RowListInner>(list); }
  static PageListInner *pageCell(PageList *list) { return as<PageListInner>(list); }
};

[[gnu::noinline]] static void layOut(Document *document) { Twin<Classes>::layOut(document); }

int main(int argc, char **argv) { return runStudy(argc, argv, layOut); }
