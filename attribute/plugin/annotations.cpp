// An annotation is kept as a `swift_attr`, which holds any string, follows templates and precompiled
// headers, and has no effect on code generation.

#include "annotations.h"

#include "llvm/ADT/SetVector.h"

namespace grafter {
namespace {

constexpr llvm::StringLiteral StoredPrefix = "grafter:";

using AnnotationVisitor = llvm::function_ref<void(Annotation, StringRef)>;

void forEachOnDeclarations(const Decl *D, AnnotationVisitor Visit) {
  for (const Decl *Declaration : D->redecls())
    for (const auto *Stored : Declaration->specific_attrs<SwiftAttrAttr>())
      if (StringRef Text = Stored->getAttribute(); Text.consume_front(StoredPrefix) && !Text.empty())
        Visit(static_cast<Annotation>(Text.front()), Text.drop_front());
}

void forEachAnnotation(const Decl *D, AnnotationVisitor Visit) {
  forEachOnDeclarations(D, Visit);
  // An instantiation copies the attributes of one declaration only, and a class not before it is complete.
  if (const auto *Function = dyn_cast<FunctionDecl>(D)) {
    if (const FunctionDecl *Pattern = Function->getTemplateInstantiationPattern())
      forEachOnDeclarations(Pattern, Visit);
  } else if (const auto *Class = dyn_cast<ClassTemplateSpecializationDecl>(D)) {
    if (Class->getSpecializationKind() == TSK_Undeclared)
      forEachOnDeclarations(Class->getSpecializedTemplate()->getTemplatedDecl(), Visit);
  }
}

/// Visits `Function` and what it overrides, going no further up from one for which `Settles` holds.
bool climbOverrides(const FunctionDecl *Function, llvm::function_ref<bool(const FunctionDecl *)> Settles) {
  llvm::SmallSetVector<const FunctionDecl *, 8> Found;
  Found.insert(Function);
  bool Settled = false;
  for (size_t Next = 0; Next < Found.size(); ++Next) {
    if (Settles(Found[Next]))
      Settled = true;
    else if (const auto *Method = dyn_cast<CXXMethodDecl>(Found[Next]))
      for (const CXXMethodDecl *Overridden : Method->getCanonicalDecl()->overridden_methods())
        Found.insert(Overridden);
  }
  return Settled;
}

bool addOwnEffects(const FunctionDecl *Function, Effects &Result) {
  bool Declared = false;
  forEachAnnotation(Function, [&](Annotation Kind, StringRef Resource) {
    Declared |= Kind != Annotation::Traversal;
    if (Kind == Annotation::Reads)
      Result.Reads.insert(Resource.str());
    if (Kind == Annotation::Writes)
      Result.Writes.insert(Resource.str());
    Result.Unordered |= Kind == Annotation::Unordered;
    Result.ReadsReceiver |= Kind == Annotation::ReadsReceiver;
    Result.WritesReceiver |= Kind == Annotation::WritesReceiver;
    Result.Prototype |= Kind == Annotation::Prototype;
  });
  return Declared;
}

} // namespace

const char *misplaced(Annotation Kind, const Decl *D) {
  switch (Kind) {
  case Annotation::Tree:
    return isa<RecordDecl>(D) ? nullptr : "a class, between 'struct' or 'class' and its name";
  case Annotation::Child:
  case Annotation::Owned:
    return isa<FieldDecl>(D) ? nullptr : "a non-static field";
  case Annotation::Traversal:
    if (isa<CXXConstructorDecl, CXXDestructorDecl>(D))
      return "a function that is not a constructor or destructor";
    break;
  case Annotation::ReadsReceiver:
  case Annotation::WritesReceiver:
    if (const auto *Method = dyn_cast<CXXMethodDecl>(D); !Method || !Method->isImplicitObjectMemberFunction())
      return "a non-static method when its resource is 'local'";
    break;
  default:
    break;
  }
  return isa<FunctionDecl>(D) ? nullptr : "a function";
}

void annotate(Decl *D, SourceRange Where, Annotation Kind, StringRef Resource) {
  ASTContext &Context = D->getASTContext();
  AttributeCommonInfo::Form Form(AttributeCommonInfo::AS_GNU, /*SpellingIndex=*/0, false, false);
  AttributeCommonInfo Info(&Context.Idents.get(AnnotationIdentifier), Where, Form);
  std::string Text = StoredPrefix.str() + static_cast<char>(Kind) + Resource.str();
  D->addAttr(SwiftAttrAttr::CreateImplicit(Context, Text, Info));
}

bool isAnnotated(const Decl *D, Annotation Kind) {
  bool Found = false;
  forEachAnnotation(D, [&](Annotation Other, StringRef) { Found |= Other == Kind; });
  return Found;
}

bool isTraversal(const FunctionDecl *Function) {
  return climbOverrides(Function, [](const FunctionDecl *F) { return isAnnotated(F, Annotation::Traversal); });
}

std::optional<Effects> declaredEffects(const FunctionDecl *Function) {
  Effects Result;
  if (climbOverrides(Function, [&](const FunctionDecl *F) { return addOwnEffects(F, Result); }))
    return Result;
  return std::nullopt;
}

} // namespace grafter
