#include "children.h"

#include "clang/AST/RecordLayout.h"

namespace grafter {
namespace {

/// What a pointer, `std::unique_ptr` or `std::shared_ptr` points to. Null for other types.
QualType pointeeOf(QualType Type) {
  if (Type->isPointerType())
    return Type->getPointeeType();
  if (isStandard(Type, "unique_ptr") || isStandard(Type, "shared_ptr"))
    return typeArgument(standardTemplate(Type), 0);
  return {};
}

QualType withoutArrays(ASTContext &Context, QualType Type) {
  Type = Context.getBaseElementType(Type);
  return isStandard(Type, "array") ? withoutArrays(Context, typeArgument(standardTemplate(Type), 0)) : Type;
}

void findPointers(ASTContext &Context, QualType Type, int64_t Offset,
                  SmallVectorImpl<std::pair<int64_t, QualType>> &Found) {
  if (Type->isPointerType() || Type->isReferenceType())
    Found.emplace_back(Offset, Type->getPointeeType());
  const RecordDecl *Record = recordOf(Type);
  if (!Record)
    return;
  const ASTRecordLayout &Layout = Context.getASTRecordLayout(Record);
  if (const auto *Class = dyn_cast<CXXRecordDecl>(Record))
    for (const CXXBaseSpecifier &Base : Class->bases())
      if (!Base.isVirtual())
        findPointers(Context, Base.getType(),
                     Offset + Layout.getBaseClassOffset(Base.getType()->getAsCXXRecordDecl()).getQuantity(), Found);
  for (const FieldDecl *Field : Record->fields())
    findPointers(Context, Field->getType(),
                 Offset + Layout.getFieldOffset(Field->getFieldIndex()) / Context.getCharWidth(), Found);
}

/// Where a complete pointer or smart pointer keeps the node's address.
std::optional<int64_t> nodePointerOffset(ASTContext &Context, const ChildShape &Shape) {
  SmallVector<std::pair<int64_t, QualType>, 2> Pointers;
  findPointers(Context, Shape.Element, 0, Pointers);
  llvm::erase_if(Pointers, [&](const auto &P) { return !Context.hasSameUnqualifiedType(P.second, Shape.Node); });
  return Pointers.size() == 1 ? std::optional(Pointers.front().first) : std::nullopt;
}

} // namespace

std::optional<ChildShape> childShape(ASTContext &Context, QualType Type) {
  ChildShape Shape;
  QualType Pointee = pointeeOf(Type);
  if (isStandard(Type, "vector")) {
    Shape.Buffered = true;
    Type = typeArgument(standardTemplate(Type), 0);
  } else if (!Pointee.isNull() && (Pointee->isArrayType() || !pointeeOf(Pointee).isNull())) {
    Shape.Buffered = true;
    Type = Pointee;
  }
  Shape.Element = withoutArrays(Context, Type);
  Pointee = pointeeOf(Shape.Element);
  Shape.Node = Pointee.isNull() ? Shape.Element : Pointee;

  const RecordDecl *Node = recordOf(Shape.Node);
  if (Node ? Node->isInStdNamespace() : !Shape.Node->isVoidType())
    return std::nullopt;
  return Shape;
}

bool canOwn(QualType Type) {
  return (Type->isPointerType() && !Type->isFunctionPointerType()) || isStandard(Type, "unique_ptr");
}

std::optional<llvm::json::Object> childLayout(ASTContext &Context, QualType Type, const ChildShape &Shape) {
  auto SizeOf = [&](QualType Sized) { return Context.getTypeSizeInChars(Sized).getQuantity(); };
  const int64_t Word = SizeOf(Context.VoidPtrTy);
  // An allocator with state, a debug mode or a control block adds pointers that lead elsewhere.
  if (Shape.Buffered && SizeOf(Type) != (isStandard(Type, "vector") ? 3 * Word : Word))
    return std::nullopt;

  int64_t Stride;
  std::optional<int64_t> Pointer;
  if (!Shape.Element->isIncompleteType()) {
    Stride = SizeOf(Shape.Element);
    if (!Shape.byValue() && !(Pointer = nodePointerOffset(Context, Shape)))
      return std::nullopt;
  } else if (isStandard(Shape.Element, "shared_ptr")) {
    // A vector does not instantiate its element type until one is used.
    Stride = 2 * Word;
    Pointer = 0;
  } else if (isStandard(Shape.Element, "unique_ptr") &&
             isStandard(typeArgument(standardTemplate(Shape.Element), 1), "default_delete")) {
    Stride = Word;
    Pointer = 0;
  } else {
    return std::nullopt;
  }
  return llvm::json::Object{{"storage", Shape.Buffered ? "buffer" : "inline"},
                            {"stride", Stride},
                            {"pointer", Pointer},
                            {"owning", !Shape.Element->isPointerType()}};
}

} // namespace grafter
