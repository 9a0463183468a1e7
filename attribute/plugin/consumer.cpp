// Clang generates code for a function as soon as it has parsed it, so marks are added as declarations
// arrive. Checks, forcing and the description wait for the end of the unit.

#include "consumer.h"
#include "attributes.h"
#include "checks.h"
#include "description.h"
#include "force.h"
#include "marks.h"
#include "suggest.h"

#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SaveAndRestore.h"

namespace grafter {
namespace {

/// Until one of these identifiers is known there can be no annotation, and the plugin does nothing.
constexpr StringRef SignsOfAnnotations[] = {AnnotationIdentifier, "annotate", "__annotate__"};

enum class Goal {
  /// No code comes of this compilation.
  Check,
  /// A precompiled header or module, whose users may run the pass.
  Precompile,
  /// IR that the pass will see.
  Describe,
  /// Code that the pass will not see, and in which marks would cost time.
  CompileWithoutPass,
};

Goal goalOf(const CompilerInstance &Compiler) {
  switch (Compiler.getFrontendOpts().ProgramAction) {
  case frontend::GeneratePCH:
  case frontend::GenerateModule:
  case frontend::GenerateModuleInterface:
  case frontend::GenerateReducedModuleInterface:
  case frontend::GenerateHeaderUnit:
    return Goal::Precompile;
  case frontend::EmitAssembly:
  case frontend::EmitBC:
  case frontend::EmitLLVM:
  case frontend::EmitLLVMOnly:
  case frontend::EmitCodeGenOnly:
  case frontend::EmitObj:
    break;
  default:
    return Goal::Check;
  }
  const CodeGenOptions &Options = Compiler.getCodeGenOpts();
  auto IsPass = [](StringRef Path) { return llvm::sys::path::filename(Path).contains("grafter"); };
  bool PassFollows = Options.DisableLLVMPasses || llvm::any_of(Options.PassPlugins, IsPass);
  return PassFollows ? Goal::Describe : Goal::CompileWithoutPass;
}

/// Whether the class may yet get its name, and with it its linkage, from a typedef around it.
bool isInUnfinishedClass(const Decl *D) {
  for (const DeclContext *Scope = D->getDeclContext(); Scope; Scope = Scope->getParent())
    if (const auto *Outer = dyn_cast<RecordDecl>(Scope); Outer && Outer->isBeingDefined())
      return true;
  return false;
}

class Consumer : public ASTConsumer {
  CompilerInstance &Compiler;
  const Goal Aim;
  const std::string MainFile, SuggestionsPath;
  Reporter Report;
  std::optional<Symbols> Names;
  /// Declarations that have arrived and are not marked yet.
  std::vector<Decl *> Pending;
  /// Classes that a search from the top would miss, such as a standard template derived from a tree class.
  std::vector<Decl *> LibraryClasses;
  bool Started = false, Awake = false;
  /// Reading from a precompiled header, and forcing, both call back into the consumer.
  bool Busy = false;

  ASTContext &context() const { return Compiler.getASTContext(); }
  bool knows(StringRef Identifier) const { return context().Idents.find(Identifier) != context().Idents.end(); }

  bool isAwake() {
    // A header that was precompiled without the plugin has no marks yet. A module is not listed this early,
    // because Clang would then add its built-in declarations to the unit a second time.
    if (!std::exchange(Started, true) && precompiledMayHaveAnnotations() &&
        !Compiler.getPreprocessorOpts().ImplicitPCHInclude.empty())
      Pending.push_back(context().getTranslationUnitDecl());
    return Awake = Awake || llvm::any_of(SignsOfAnnotations, [&](StringRef Sign) { return knows(Sign); });
  }

  /// Also makes the identifiers known, which a precompiled header or a module gives up only when it is asked.
  bool precompiledMayHaveAnnotations() {
    IdentifierInfoLookup *Precompiled = context().Idents.getExternalIdentifierLookup();
    return Precompiled && llvm::count_if(SignsOfAnnotations, [&](StringRef Sign) { return Precompiled->get(Sign); });
  }

  void prepare(const Declarations &Found) {
    for (Decl *D : Found.WithAnnotateAttribute)
      translatePrototypeSpelling(D, Report);
    if (!knows(AnnotationIdentifier) || Compiler.getDiagnostics().hasUncompilableErrorOccurred())
      return;
    if (!Names)
      Names.emplace(context(), Compiler.getCodeGenOpts(), MainFile);
    if (Aim == Goal::Precompile || Aim == Goal::Describe)
      addMarks(Found, *Names);
    else if (Aim == Goal::CompileWithoutPass)
      removeMarks(Found);
  }

  void preparePending() {
    if (Busy || Pending.empty())
      return;
    llvm::SaveAndRestore Guard(Busy, true);
    Declarations Found;
    for (Decl *D : std::exchange(Pending, {})) {
      if (isInUnfinishedClass(D))
        Pending.push_back(D);
      else
        Found.add(D);
    }
    prepare(Found);
  }

  void describe(const Declarations &Unit) {
    // Forcing defines destructors, which changes what their vtable slots hold.
    std::set<std::string> Forced = forceVirtualMethods(Compiler.getSema(), Unit, *Names);
    llvm::json::Object Description = describeUnit(context(), Unit, *Names);
    const CodeGenOptions &Options = Compiler.getCodeGenOpts();
    Description["full_lto"] = Options.PrepareForLTO && !Options.PrepareForThinLTO;
    Description["forced"] = llvm::json::Array(Forced);
    Compiler.getASTConsumer().HandleTopLevelDecl(DeclGroupRef(descriptionVariable(context(), std::move(Description))));
  }

public:
  Consumer(CompilerInstance &Compiler, StringRef MainFile, std::string SuggestionsPath)
      : Compiler(Compiler), Aim(goalOf(Compiler)), MainFile(MainFile), SuggestionsPath(std::move(SuggestionsPath)),
        Report(Compiler.getDiagnostics()) {}

  bool HandleTopLevelDecl(DeclGroupRef Group) override {
    if (isAwake()) {
      llvm::copy_if(Group, std::back_inserter(Pending), [](const Decl *D) { return !isInStandardLibrary(D); });
      preparePending();
    }
    return true;
  }

  void HandleTagDeclDefinition(TagDecl *Tag) override {
    auto *Record = dyn_cast<RecordDecl>(Tag);
    if (!Record || Record->isInvalidDecl() || !isAwake())
      return;
    if (isInStandardLibrary(Record)) {
      if (Record->isDependentContext() || !anyAncestor(Record, [](auto *Base) { return !isInStandardLibrary(Base); }))
        return;
      LibraryClasses.push_back(Record);
    }
    Pending.push_back(Record);
  }

  void HandleCXXStaticMemberVarInstantiation(VarDecl *) override { preparePending(); }
  void HandleVTable(CXXRecordDecl *) override { preparePending(); }

  void HandleTranslationUnit(ASTContext &Context) override {
    // Modules may have been imported since the start.
    if (!precompiledMayHaveAnnotations() && !isAwake() && SuggestionsPath.empty())
      return;
    Busy = true;
    Declarations Unit;
    Unit.add(Context.getTranslationUnitDecl());
    for (size_t Index = 0; Index < LibraryClasses.size(); ++Index)
      Unit.add(LibraryClasses[Index]);
    prepare(Unit);
    checkAnnotations(Unit, Report);
    if (Compiler.getDiagnostics().hasErrorOccurred())
      return;

    if (!SuggestionsPath.empty())
      writeSuggestions(Context, Unit, SuggestionsPath, Report);
    if (!knows(AnnotationIdentifier))
      return;
    if (Aim == Goal::Describe)
      describe(Unit);
    else if (Aim == Goal::CompileWithoutPass)
      Report.warning({}, "this file has Grafter annotations but the pass is not loaded, so nothing will be fused; "
                         "add -fpass-plugin=libgrafter.so");
  }
};

} // namespace

std::unique_ptr<ASTConsumer> makeConsumer(CompilerInstance &Compiler, StringRef MainFile, std::string SuggestionsPath) {
  return std::make_unique<Consumer>(Compiler, MainFile, std::move(SuggestionsPath));
}

} // namespace grafter
