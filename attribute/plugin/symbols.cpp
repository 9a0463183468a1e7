#include "symbols.h"

#include "clang/AST/RecordLayout.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ProfileData/SampleProf.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/Path.h"

namespace grafter {
namespace {

bool hasLocalNamesake(const RecordDecl *Record) {
  const DeclContext *Scope = Record->getDeclContext();
  if (!Scope->isFunctionOrMethod() || !Record->getIdentifier())
    return false;
  return llvm::any_of(Scope->decls(), [&](const Decl *D) {
    const auto *Other = dyn_cast<NamedDecl>(D);
    return Other && Other->getDeclName() == Record->getDeclName() &&
           Other->getCanonicalDecl() != Record->getCanonicalDecl();
  });
}

/// Clang numbers internal closures, unnamed classes and local namesakes in the order in which one
/// mangler meets them, so code generation may use a name that is ours for something else.
bool dependsOnOrder(StringRef Mangled, const NamedDecl *D) {
  if (D->isExternallyVisible())
    return false;
  for (const auto *Scope = cast<DeclContext>(D); Scope; Scope = Scope->getParent())
    if (const auto *Record = dyn_cast<RecordDecl>(Scope); Record && hasLocalNamesake(Record))
      return true;
  return Mangled.contains("$_");
}

} // namespace

std::string validText(StringRef Text) {
  std::string Result;
  const llvm::UTF8 *Next = Text.bytes_begin(), *End = Text.bytes_end();
  while (Next != End) {
    if (llvm::isLegalUTF8Sequence(Next, End)) {
      unsigned Length = llvm::getNumBytesForUTF8(*Next);
      Result.append(Next, Next + Length);
      Next += Length;
    } else {
      Result += "\\x" + llvm::utohexstr(*Next++);
    }
  }
  return Result;
}

std::string resourceName(StringRef Written) {
  std::string Escaped = Written.starts_with("#") ? "\\" : "";
  for (char C : Written)
    Escaped.append(C == '\\' ? 2 : 1, C);
  return validText(Escaped);
}

std::string displayName(const NamedDecl *D) {
  if (const auto *Record = dyn_cast<RecordDecl>(D); Record && Record->getTypedefNameForAnonDecl())
    D = Record->getTypedefNameForAnonDecl();
  PrintingPolicy Policy = D->getASTContext().getPrintingPolicy();
  // Paths would make the output depend on where the sources are.
  Policy.AnonymousTagLocations = false;
  Policy.SuppressUnwrittenScope = true;
  std::string Name;
  llvm::raw_string_ostream Out(Name);
  if (isa<RecordDecl>(D))
    D->getNameForDiagnostic(Out, Policy, /*Qualified=*/true);
  else
    D->printQualifiedName(Out, Policy);
  return validText(Name);
}

bool isDiscardable(const FunctionDecl *Definition) {
  GVALinkage Linkage = Definition->getASTContext().GetGVALinkageForFunction(Definition);
  return Linkage == GVA_DiscardableODR || Linkage == GVA_Internal;
}

Symbols::Symbols(ASTContext &Context, const CodeGenOptions &Options, StringRef MainFile)
    : Context(Context), Options(Options), Mangler(Context.createMangleContext()) {
  if (!Options.UniqueInternalLinkageNames)
    return;
  SmallString<256> Path(MainFile);
  Context.getLangOpts().remapPathPrefix(Path);
  InternalSuffix = llvm::getUniqueInternalLinkagePostfix(Path);
  Mangler->needsUniqueInternalLinkageNames();
}

SmallVector<GlobalDecl, 3> Symbols::variants(const FunctionDecl *Function) {
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(Function))
    return {GlobalDecl(Constructor, Ctor_Complete), GlobalDecl(Constructor, Ctor_Base)};
  const auto *Destructor = dyn_cast<CXXDestructorDecl>(Function);
  if (!Destructor)
    return {GlobalDecl(Function)};
  SmallVector<GlobalDecl, 3> Result = {GlobalDecl(Destructor, Dtor_Complete), GlobalDecl(Destructor, Dtor_Base)};
  if (Destructor->isVirtual())
    Result.emplace_back(Destructor, Dtor_Deleting);
  return Result;
}

std::string Symbols::id(const RecordDecl *Record) {
  if (auto Known = Ids.find(Record); Known != Ids.end())
    return Known->second;
  std::string Id;
  llvm::raw_string_ostream Out(Id);
  Mangler->mangleCXXRTTIName(typeOf(Record), Out);
  if (dependsOnOrder(Id, Record)) {
    // The numbering starts again after a precompiled header.
    PresumedLoc Where = Context.getSourceManager().getPresumedLoc(Record->getLocation());
    if (Where.isValid())
      Out << '.' << llvm::sys::path::filename(Where.getFilename()) << '.' << Where.getLine();
  }
  return Ids[Record] = validText(Id);
}

std::string Symbols::mangle(GlobalDecl Function) {
  const auto *D = cast<FunctionDecl>(Function.getDecl());
  if (!Mangler->shouldMangleDeclName(D))
    return D->getNameAsString();
  std::string Name;
  llvm::raw_string_ostream Out(Name);
  Mangler->mangleName(Function, Out);
  if (!D->isExternallyVisible() && !D->hasAttr<AsmLabelAttr>())
    Out << InternalSuffix;
  return Name;
}

std::optional<std::string> Symbols::symbol(GlobalDecl Function) {
  const auto *D = cast<FunctionDecl>(Function.getDecl());
  std::string Name = mangle(Function);
  if (!D->hasAttr<AsmLabelAttr>() && dependsOnOrder(Name, D))
    return std::nullopt;
  return validText(Name);
}

std::optional<std::string> Symbols::vtable(const CXXRecordDecl *Class) {
  auto *Itanium = dyn_cast<ItaniumMangleContext>(Mangler.get());
  if (!Itanium || !Class->isDynamicClass())
    return std::nullopt;
  std::string Name;
  llvm::raw_string_ostream Out(Name);
  Itanium->mangleCXXVTable(Class, Out);
  return dependsOnOrder(Name, Class) ? std::nullopt : std::optional(Name);
}

void Symbols::pin(FunctionDecl *Function) {
  // One label cannot name several variants.
  if (Function->isExternallyVisible() || variants(Function).size() > 1 || symbol(Function))
    return;
  std::string Label = mangle(Function) + ".annotated";
  for (FunctionDecl *Declaration : Function->redecls())
    Declaration->addAttr(AsmLabelAttr::CreateImplicit(Context, Label));
}

/// Follows `CodeGenModule::TryEmitBaseDestructorAsAlias`.
const CXXDestructorDecl *Symbols::replacingBaseDestructor(const CXXDestructorDecl *Destructor) const {
  const CXXRecordDecl *Class = Destructor->getParent();
  if (Options.OptimizationLevel == 0 || !isDiscardable(Destructor) || !Destructor->hasTrivialBody() ||
      Class->mayInsertExtraPadding() || (Options.SanitizeMemoryUseAfterDtor && !Class->field_empty()) ||
      llvm::any_of(Class->fields(), [](const FieldDecl *Field) { return Field->getType().isDestructedType(); }))
    return nullptr;
  const CXXRecordDecl *Only = nullptr;
  for (const CXXBaseSpecifier &Specifier : Class->bases()) {
    const CXXRecordDecl *Base = Specifier.getType()->getAsCXXRecordDecl();
    if (!Base->hasTrivialDestructor() && std::exchange(Only, Base))
      return nullptr;
  }
  if (!Only || !Context.getASTRecordLayout(Class).getBaseClassOffset(Only).isZero())
    return nullptr;
  return Only->getDestructor();
}

GlobalDecl Symbols::emitted(GlobalDecl Function) const {
  const auto *Destructor = dyn_cast<CXXDestructorDecl>(Function.getDecl());
  const FunctionDecl *Definition;
  if (!Destructor || Function.getDtorType() == Dtor_Deleting || !Options.CXXCtorDtorAliases ||
      Destructor->getParent()->getNumVBases() || !Destructor->hasBody(Definition))
    return Function;
  if (const CXXDestructorDecl *Base = replacingBaseDestructor(cast<CXXDestructorDecl>(Definition)))
    return emitted(GlobalDecl(Base, Dtor_Base));
  return GlobalDecl(Destructor, Dtor_Base);
}

} // namespace grafter
