// An annotation is kept as a `swift_attr`, which holds any string, follows templates and precompiled
// headers, and has no effect on code generation.

#include "annotations.h"

#include "llvm/ADT/SetVector.h"

namespace grafter {
namespace {

constexpr llvm::StringLiteral StoredPrefix = "grafter:";

void forEachOnDeclarations(const Decl *D, AnnotationVisitor Visit) {
  for (const Decl *Declaration : D->redecls())
    for (const auto *Stored : Declaration->specific_attrs<SwiftAttrAttr>())
      if (StringRef Text = Stored->getAttribute(); Text.consume_front(StoredPrefix) && !Text.empty())
        Visit(static_cast<Annotation>(Text.front()), Text.drop_front(), Stored->getLocation());
}

} // namespace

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
  forEachAnnotation(D, [&](Annotation Other, StringRef, SourceLocation) { Found |= Other == Kind; });
  return Found;
}

SmallVector<const CXXMethodDecl *> allOverridden(const FunctionDecl *Function) {
  llvm::SmallSetVector<const CXXMethodDecl *, 8> Found;
  auto Climb = [&](const CXXMethodDecl *Method) {
    for (const CXXMethodDecl *Overridden : Method->getCanonicalDecl()->overridden_methods())
      Found.insert(Overridden);
  };
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Function))
    Climb(Method);
  for (size_t Next = 0; Next < Found.size(); ++Next)
    Climb(Found[Next]);
  return Found.takeVector();
}

bool isTraversal(const FunctionDecl *Function) {
  auto Says = [](const FunctionDecl *F) { return isAnnotated(F, Annotation::Traversal); };
  return Says(Function) || llvm::any_of(allOverridden(Function), Says);
}

} // namespace grafter
