#include "checks.h"
#include "children.h"

namespace grafter {
namespace {

void checkField(const FieldDecl *Field, Reporter &Report) {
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
    if (!(Type->isPointerType() && !Type->isFunctionPointerType()) && !isStandard(Type, "unique_ptr"))
      Report.error(Where, "an owned field must be a pointer to data, not " + Quoted(Type));
    return;
  }

  std::optional<ChildShape> Shape = childShape(Context, Type);
  if (!Shape)
    return Report.error(Where, "a child field cannot have type " + Quoted(Type) +
                                   ": use a pointer, std::unique_ptr or std::shared_ptr to a node, or an array, "
                                   "std::array or std::vector of those or of nodes");
  const RecordDecl *Node = recordOf(Shape->Node);
  if (Shape->byValue() && Node->isCompleteDefinition() && !isTree(Node))
    Report.error(Where, "a child field holds " + Quoted(Shape->Node) + " by value, which is not a tree class");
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
  for (const RecordDecl *Record : Unit.Records)
    for (const FieldDecl *Field : Record->fields())
      checkField(Field, Report);
  for (const FunctionDecl *Function : Unit.Functions)
    checkTraversal(Function, Report);
}

} // namespace grafter
