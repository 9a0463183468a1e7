#include "marks.h"
#include "effects.h"

namespace grafter {
namespace {

constexpr llvm::StringLiteral FieldPrefix = "grafter.field=", MethodPrefix = "grafter.method=",
                              NodeMark = "grafter.node";

bool isMark(const Attr *Attribute) {
  if (const auto *Assumption = dyn_cast<OMPAssumeAttr>(Attribute))
    return Assumption->getAssumption().starts_with(MethodPrefix);
  const auto *Label = dyn_cast<AnnotateAttr>(Attribute);
  return Label && (Label->getAnnotation().starts_with(FieldPrefix) || Label->getAnnotation() == NodeMark);
}

bool isMarked(const Decl *D) { return llvm::any_of(D->attrs(), isMark); }

void addLabel(Decl *D, StringRef Text) {
  D->addAttr(AnnotateAttr::CreateImplicit(D->getASTContext(), Text, nullptr, 0, D->getLocation()));
}

bool takesNoRoom(const FieldDecl *Field) {
  const CXXRecordDecl *Class = Field->getType()->getAsCXXRecordDecl();
  return (Class && Class->isEmpty()) ||
         (!mayBeFlexible(Field) && Field->getASTContext().getTypeSize(Field->getType()) == 0);
}

bool needsMark(const FieldDecl *Field, bool InTreeClass) {
  // On a reference, Clang would label the address of the referent rather than that of the field.
  if (Field->isInvalidDecl() || Field->isBitField() || Field->getType()->isReferenceType())
    return false;
  if (isAnnotated(Field, Annotation::Child) || isAnnotated(Field, Annotation::Owned))
    return true;
  return InTreeClass && !takesNoRoom(Field) &&
         !anyPart(Field->getType(), [](const RecordDecl *Part) { return isAnnotated(Part, Annotation::Tree); });
}

void markFields(RecordDecl *Record, Symbols &Names) {
  bool InTreeClass = !Record->isUnion() && isTree(Record);
  for (FieldDecl *Field : Record->fields())
    if (!isMarked(Field) && needsMark(Field, InTreeClass))
      addLabel(Field, FieldPrefix.str() + Names.id(Record) + "." + std::to_string(Field->getFieldIndex()));
}

void markMethod(CXXMethodDecl *Method, Symbols &Names) {
  if (!Method->isVirtual() || Method->isInvalidDecl() || isMarked(Method))
    return;
  Names.pin(Method);
  std::optional<std::string> Symbol = Names.symbol(Symbols::variants(Method).front());
  // Commas separate assumptions. Only an assembler label can hold one.
  if (!Symbol || StringRef(*Symbol).contains(','))
    return;
  for (FunctionDecl *Declaration : Method->redecls())
    if (!isMarked(Declaration))
      Declaration->addAttr(OMPAssumeAttr::CreateImplicit(Method->getASTContext(), MethodPrefix.str() + *Symbol));
}

void markClass(RecordDecl *Record, Symbols &Names) {
  markFields(Record, Names);
  if (auto *Class = dyn_cast<CXXRecordDecl>(Record); Class && Class->isPolymorphic() && isDescribed(Class))
    for (CXXMethodDecl *Method : Class->methods())
      markMethod(Method, Names);
}

void markFunction(FunctionDecl *Function, Symbols &Names) {
  bool Traversal = isTraversal(Function);
  if (!Traversal && !declaredEffects(Function))
    return;
  Names.pin(Function);
  if (auto *Method = dyn_cast<CXXMethodDecl>(Function)) {
    // An annotation on an out-of-line definition makes its class a described one only now.
    if (Traversal && Method->isOutOfLine() && Method->isVirtual() && !isMarked(Method))
      markClass(Method->getParent(), Names);
    markMethod(Method, Names);
  }
  if (Traversal && Function->doesThisDeclarationHaveABody() && !hasNodeInThis(Function) && !markedNode(Function))
    if (ParmVarDecl *Node = nodeParameter(Function))
      addLabel(Node, NodeMark);
}

} // namespace

void addMarks(const Declarations &Found, Symbols &Names) {
  // Templates stay unmarked, or their instantiations would share the marks.
  for (RecordDecl *Record : Found.Records)
    if (!Record->isDependentContext())
      markClass(Record, Names);
  for (FunctionDecl *Function : Found.Functions)
    if (!Function->isDependentContext())
      markFunction(Function, Names);
}

void removeMarks(const Declarations &Found) {
  auto Unmark = [](Decl *D) {
    if (D->hasAttrs())
      llvm::erase_if(D->getAttrs(), isMark);
  };
  llvm::for_each(Found.WithAnnotateAttribute, Unmark);
  llvm::for_each(Found.Functions, Unmark);
}

std::optional<StringRef> fieldMark(const FieldDecl *Field) {
  for (const auto *Label : Field->specific_attrs<AnnotateAttr>())
    if (StringRef Id = Label->getAnnotation(); Id.consume_front(FieldPrefix))
      return Id;
  return std::nullopt;
}

bool hasMethodMark(const FunctionDecl *Function) { return isMarked(Function); }

const ParmVarDecl *markedNode(const FunctionDecl *Definition) {
  const auto *Found = llvm::find_if(Definition->parameters(), isMarked);
  return Found == Definition->param_end() ? nullptr : *Found;
}

bool mayBeFlexible(const FieldDecl *Field) {
  if (Field->getType()->isIncompleteArrayType())
    return true;
  const ConstantArrayType *Array = Field->getASTContext().getAsConstantArrayType(Field->getType());
  const RecordDecl *Record = Field->getParent();
  return Array && Array->getSize().ule(1) &&
         (Record->isUnion() || Field->getFieldIndex() + 1 == std::distance(Record->field_begin(), Record->field_end()));
}

} // namespace grafter
