// The tagged render tree, manually fused like the render study's twin.
#include "node.h"

#include "../render/documents.h"
#include "../render/twin.h"

struct Tags {
  static Node *when(Kind kind, Node *node) { return node->kind == kind ? node : nullptr; }
  static Node *text(Node *element) { return when(TextBox, element); }
  static Node *image(Node *element) { return when(Image, element); }
  static Node *column(Node *element) { return element; }
  static Node *elementCell(Node *list) { return when(ElementListInner, list); }
  static Node *rowCell(Node *list) { return when(RowListInner, list); }
  static Node *pageCell(Node *list) { return when(PageListInner, list); }
};

[[gnu::noinline]] static void layOut(Node *document) { Twin<Tags>::layOut(document); }

int main(int argc, char **argv) { return runStudy(argc, argv, layOut); }
