// The types that a child or owned field may have.

#pragma once

#include "hierarchy.h"

#include "llvm/Support/JSON.h"

namespace grafter {

struct ChildShape {
  /// Whether the elements are in a buffer rather than in the field.
  bool Buffered = false;
  /// A node, or a pointer or smart pointer to one.
  QualType Element;
  /// A class, or void.
  QualType Node;

  bool byValue() const { return Element == Node; }
};

/// None if a field of this type cannot lead to children. It needs no type to be complete.
std::optional<ChildShape> childShape(ASTContext &Context, QualType Type);

/// Whether the annotation `owned` means anything on a field of this type.
bool canOwn(QualType Type);

/// The `storage`, `stride`, `pointer` and `owning` of a child field. None if its layout is not known.
std::optional<llvm::json::Object> childLayout(ASTContext &Context, QualType Type, const ChildShape &Shape);

} // namespace grafter
