#include "effects.h"

namespace grafter {
namespace {

/// Clang hands a template's attributes on to an explicit specialisation, although its body is another.
llvm::DenseSet<SourceLocation> annotationsOfTemplate(const FunctionDecl *Function) {
  llvm::DenseSet<SourceLocation> Places;
  if (Function->getTemplateSpecializationKind() != TSK_ExplicitSpecialization)
    return Places;
  auto Note = [&](Annotation, StringRef, SourceLocation Where) { Places.insert(Where); };
  if (const FunctionTemplateDecl *Template = Function->getPrimaryTemplate())
    forEachAnnotation(Template->getTemplatedDecl(), Note);
  else if (const FunctionDecl *Member = Function->getInstantiatedFromMemberFunction())
    forEachAnnotation(Member, Note);
  return Places;
}

} // namespace

std::optional<Effects> ownEffects(const FunctionDecl *Function) {
  std::optional<Effects> Result;
  llvm::DenseSet<SourceLocation> NotOwn = annotationsOfTemplate(Function);
  forEachAnnotation(Function, [&](Annotation Kind, StringRef Resource, SourceLocation Where) {
    if (Kind == Annotation::Traversal || NotOwn.contains(Where))
      return;
    if (!Result)
      Result.emplace();
    if (Kind == Annotation::Reads)
      Result->Reads.insert(Resource.str());
    if (Kind == Annotation::Writes)
      Result->Writes.insert(Resource.str());
    Result->Unordered |= Kind == Annotation::Unordered;
    Result->ReadsReceiver |= Kind == Annotation::ReadsReceiver;
    Result->WritesReceiver |= Kind == Annotation::WritesReceiver;
    Result->Prototype |= Kind == Annotation::Prototype;
  });
  return Result;
}

bool Effects::widen(const Effects &Other) {
  auto Extent = [&] { return Reads.size() + Writes.size() + Unordered + ReadsReceiver + WritesReceiver; };
  size_t Before = Extent();
  Reads.insert(Other.Reads.begin(), Other.Reads.end());
  Writes.insert(Other.Writes.begin(), Other.Writes.end());
  Unordered |= Other.Unordered;
  ReadsReceiver |= Other.ReadsReceiver;
  WritesReceiver |= Other.WritesReceiver;
  // The prototype's spelling reads less through arguments.
  Prototype &= Other.Prototype;
  return Extent() != Before;
}

std::optional<Effects> declaredEffects(const FunctionDecl *Function) {
  std::optional<Effects> Result = ownEffects(Function);
  if (Result)
    return Result;
  for (const CXXMethodDecl *Overridden : allOverridden(Function)) {
    std::optional<Effects> Inherited = ownEffects(Overridden);
    if (!Inherited || !Inherited->Prototype)
      continue;
    if (Result)
      Result->widen(*Inherited);
    else
      Result = Inherited;
  }
  return Result;
}

llvm::DenseMap<const FunctionDecl *, Effects> effectsOfCalls(const Declarations &Unit) {
  llvm::DenseMap<const FunctionDecl *, Effects> Result;
  for (const FunctionDecl *Function : Unit.Functions)
    if (std::optional<Effects> Declared = declaredEffects(Function))
      Result[Function->getCanonicalDecl()] = *Declared;

  for (const FunctionDecl *Function : Unit.Functions) {
    if (Function->isDependentContext() || Function->isPureVirtual())
      continue;
    std::optional<Effects> Declared = declaredEffects(Function);
    for (const CXXMethodDecl *Overridden : allOverridden(Function)) {
      auto Known = Result.find(Overridden->getCanonicalDecl());
      if (Known == Result.end())
        continue;
      if (Declared)
        Known->second.widen(*Declared);
      else
        Result.erase(Known);
    }
  }
  return Result;
}

} // namespace grafter
