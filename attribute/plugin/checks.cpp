#include "checks.h"
#include "children.h"
#include "effects.h"
#include "symbols.h"

namespace grafter {
namespace {

/// Whether a pointer to this class, which is complete, could be meant to lead to nodes.
bool mayLeadToNodes(const RecordDecl *Record, const RecordSet &Nodes) {
  // Another unit may derive a tree class from an interface.
  if (const auto *Class = dyn_cast<CXXRecordDecl>(Record); Class && Class->isPolymorphic())
    return true;
  return anyPart(typeOf(Record), [&](const RecordDecl *Part) {
    auto IsChild = [](const FieldDecl *Field) { return isAnnotated(Field, Annotation::Child); };
    return Nodes.contains(Part) || llvm::any_of(Part->fields(), IsChild);
  });
}

void checkField(const FieldDecl *Field, const RecordSet &Nodes, Reporter &Report) {
  bool Child = isAnnotated(Field, Annotation::Child), Owned = isAnnotated(Field, Annotation::Owned);
  QualType Type = Field->getType();
  if ((!Child && !Owned) || Type->isDependentType() || Field->isInvalidDecl())
    return;
  ASTContext &Context = Field->getASTContext();
  auto Quoted = [&](QualType Named) { return "'" + Named.getAsString(Context.getPrintingPolicy()) + "'"; };
  SourceLocation Where = Field->getLocation();

  if (Child && Owned)
    return Report.error(Where, "a field cannot be both a child and owned");
  if (Owned) {
    if (canOwn(Type))
      return;
    if (standardTemplate(Type))
      return Report.warning(Where, "'grafter::owned' has no effect on a field of type " + Quoted(Type));
    return Report.error(Where, "an owned field must be a pointer to data, not " + Quoted(Type));
  }

  std::optional<ChildShape> Shape = childShape(Context, Type);
  if (!Shape)
    return Report.error(Where, "a child field cannot have type " + Quoted(Type) +
                                   ": use a pointer, std::unique_ptr or std::shared_ptr to a node, or an array, "
                                   "std::array or std::vector of those or of nodes");
  const RecordDecl *Node = recordOf(Shape->Node);
  if (!Node || !Node->isCompleteDefinition() || isTree(Node))
    return;
  if (Shape->byValue())
    Report.error(Where, "a child field holds " + Quoted(Shape->Node) + " by value, which is not a tree class");
  else if (!mayLeadToNodes(Node, Nodes))
    Report.warning(Where, "a child field points to " + Quoted(Shape->Node) +
                              ", which is not a tree class; add GRAFTER_TREE to it, or use GRAFTER_OWNED for data");
}

/// A unit that does not see the override takes a virtual call to have the effects that the base declares.
void checkOverride(const FunctionDecl *Function, Reporter &Report) {
  if (Function->isDependentContext() || Function->isImplicit() || Function->isPureVirtual())
    return;
  std::optional<Effects> Own = declaredEffects(Function);
  for (const CXXMethodDecl *Overridden : allOverridden(Function))
    if (std::optional<Effects> Base = ownEffects(Overridden); Base && (!Own || Base->widen(*Own)))
      Report.warning(Function->getCanonicalDecl()->getLocation(),
                     "'" + displayName(Function) + "' declares " + (Own ? "more effects than" : "no effects, unlike") +
                         " '" + displayName(Overridden) + "', which it overrides; annotate both alike");
}

void checkTraversal(const FunctionDecl *Function, Reporter &Report) {
  // A template may well be meant for other types too.
  if (Function->isDependentContext() || Function->isTemplateInstantiation() ||
      !isAnnotated(Function, Annotation::Traversal) || hasNodeInThis(Function) || nodeParameter(Function))
    return;
  Report.warning(Function->getCanonicalDecl()->getLocation(),
                 "traversal '" + Function->getNameAsString() +
                     "' has no node and will not be fused: it is not a method of a GRAFTER_TREE class and takes no "
                     "pointer or reference to one");
}

} // namespace

void checkAnnotations(const Declarations &Unit, Reporter &Report) {
  RecordSet Nodes = nodeClasses(Unit.Records.getArrayRef());
  for (const RecordDecl *Record : Unit.Records)
    for (const FieldDecl *Field : Record->fields())
      checkField(Field, Nodes, Report);
  for (const FunctionDecl *Function : Unit.Functions) {
    checkTraversal(Function, Report);
    checkOverride(Function, Report);
  }
}

} // namespace grafter
