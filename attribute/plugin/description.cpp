#include "description.h"
#include "children.h"
#include "effects.h"
#include "marks.h"

#include "llvm/ADT/StringSet.h"

namespace grafter {
namespace {

using llvm::json::Array;
using llvm::json::Object;

std::string identifierOf(const RecordDecl *Record) {
  if (const TypedefNameDecl *Typedef = Record->getTypedefNameForAnonDecl())
    return validText(Typedef->getName());
  return Record->getIdentifier() ? validText(Record->getName()) : "anon";
}

Object describeClass(const RecordDecl *Record, Symbols &Names) {
  Array Bases;
  for (const RecordDecl *Base : directBases(Record))
    Bases.push_back(Names.id(Base));
  const auto *Class = dyn_cast<CXXRecordDecl>(Record);
  return Object{{"id", Names.id(Record)},
                {"name", displayName(Record)},
                {"identifier", identifierOf(Record)},
                {"tree", isTree(Record)},
                {"internal", !Record->isExternallyVisible()},
                {"final", Class && (Class->isUnion() || Class->isEffectivelyFinal())},
                {"size", Record->getASTContext().getTypeSizeInChars(typeOf(Record)).getQuantity()},
                {"bases", std::move(Bases)},
                {"vtable", Class ? Names.vtable(Class) : std::nullopt},
                {"vptrs", Class ? describeVptrs(Class, Names) : Array()}};
}

std::optional<Object> describeChild(const FieldDecl *Field, Symbols &Names) {
  ASTContext &Context = Field->getASTContext();
  std::optional<ChildShape> Shape = childShape(Context, Field->getType());
  std::optional<Object> Child = Shape ? childLayout(Context, Field->getType(), *Shape) : std::nullopt;
  if (!Child)
    return std::nullopt;
  if (const RecordDecl *Node = recordOf(Shape->Node); Node && Node->isCompleteDefinition() && isDescribed(Node))
    (*Child)["class"] = Names.id(Node);
  return Child;
}

Object describeField(const FieldDecl *Field, StringRef Id, Symbols &Names) {
  ASTContext &Context = Field->getASTContext();
  const RecordDecl *Record = Field->getParent();
  QualType Type = Field->getType();
  Object Result{
      {"id", Id.str()},
      {"name", displayName(Record) + "::" + (Field->getIdentifier() ? validText(Field->getName()) : "(anonymous)")},
      {"offset", Context.toCharUnitsFromBits(Context.getFieldOffset(Field)).getQuantity()},
      {"size", nullptr},
      {"aggregate", Type->isArrayType() || Type->isRecordType()},
      {"owned", isAnnotated(Field, Annotation::Owned) && canOwn(Type)}};
  if (isTree(Record))
    Result["class"] = Names.id(Record);
  if (Field->isPotentiallyOverlapping())
    Result["size"] = Context.getTypeInfoDataSizeInChars(Type).Width.getQuantity();
  else if (!mayBeFlexible(Field))
    Result["size"] = Context.getTypeSizeInChars(Type).getQuantity();
  if (isAnnotated(Field, Annotation::Child))
    if (std::optional<Object> Child = describeChild(Field, Names))
      Result["child"] = std::move(*Child);
  return Result;
}

/// Null if the function is no traversal, or has no node.
const char *nodePlace(const FunctionDecl *Function) {
  if (!isTraversal(Function))
    return nullptr;
  if (hasNodeInThis(Function))
    return "this";
  const FunctionDecl *Definition;
  if (!Function->hasBody(Definition))
    return nodeParameter(Function) ? "parameter" : nullptr;
  // The mark was a guess if the parameter's class was incomplete at the time.
  const ParmVarDecl *Marked = markedNode(Definition);
  return Marked && Marked == nodeParameter(Definition) ? "parameter" : nullptr;
}

Object describeEffects(const Effects &Declared) {
  return Object{{"reads", Array(Declared.Reads)},
                {"writes", Array(Declared.Writes)},
                {"unordered", Declared.Unordered},
                {"reads_receiver", Declared.ReadsReceiver},
                {"writes_receiver", Declared.WritesReceiver},
                {"prototype", Declared.Prototype}};
}

Array describeFunctions(const Declarations &Unit, Symbols &Names) {
  Array Result;
  llvm::StringSet<> Seen;
  const auto AllEffects = effectsOfCalls(Unit);
  for (const FunctionDecl *Declaration : Unit.Functions) {
    if (Declaration->isDependentContext())
      continue;
    // Only the last declaration is sure to have the assembler label and the prototype.
    const FunctionDecl *Function = Declaration->getMostRecentDecl();
    const char *Node = nodePlace(Function);
    auto Found = AllEffects.find(Function->getCanonicalDecl());
    const Effects *Declared = Found == AllEffects.end() ? nullptr : &Found->second;
    if (!Node && !Declared && !hasMethodMark(Function))
      continue;
    for (GlobalDecl Variant : Symbols::variants(Function)) {
      std::optional<std::string> Symbol = Names.symbol(Variant);
      if (!Symbol || !Seen.insert(*Symbol).second)
        continue;
      Object Entry{{"symbol", *Symbol}, {"name", displayName(Function)}};
      if (const auto *Method = dyn_cast<CXXMethodDecl>(Function); Method && Method->isVirtual())
        Entry["class"] = Names.id(Method->getParent());
      if (Node)
        Entry["traversal"] = Node;
      if (Declared)
        Entry["effects"] = describeEffects(*Declared);
      Result.push_back(std::move(Entry));
    }
  }
  return Result;
}

} // namespace

Object describeUnit(ASTContext &Context, const Declarations &Unit, Symbols &Names) {
  Array Classes, Fields;
  for (const RecordDecl *Record : Unit.Records) {
    if (Record->isDependentContext())
      continue;
    if (isDescribed(Record))
      Classes.push_back(describeClass(Record, Names));
    for (const FieldDecl *Field : Record->fields())
      if (std::optional<StringRef> Id = fieldMark(Field))
        Fields.push_back(describeField(Field, *Id, Names));
  }
  return Object{{"version", FormatVersion},
                {"classes", std::move(Classes)},
                {"fields", std::move(Fields)},
                {"functions", describeFunctions(Unit, Names)},
                {"containers", describeContainers(Context, nodeClasses(Unit.Records.getArrayRef()), Names)}};
}

VarDecl *descriptionVariable(ASTContext &Context, llvm::json::Value Description) {
  constexpr llvm::StringLiteral Name = "grafter.unit";
  std::string Text;
  llvm::raw_string_ostream(Text) << Description;
  QualType Type = Context.getStringLiteralArrayType(Context.CharTy.withConst(), Text.size());
  auto *Variable = VarDecl::Create(Context, Context.getTranslationUnitDecl(), {}, {}, &Context.Idents.get(Name), Type,
                                   Context.getTrivialTypeSourceInfo(Type), SC_Static);
  Variable->setInit(clang::StringLiteral::Create(Context, Text, StringLiteralKind::Ordinary, /*Pascal=*/false, Type,
                                                 SourceLocation()));
  Variable->setImplicit();
  Variable->addAttr(AsmLabelAttr::CreateImplicit(Context, Name));
  Variable->addAttr(SectionAttr::CreateImplicit(Context, "llvm.metadata"));
  Variable->addAttr(UsedAttr::CreateImplicit(Context));
  Variable->addAttr(NoDebugAttr::CreateImplicit(Context));
  return Variable;
}

} // namespace grafter
