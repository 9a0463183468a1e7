// Nothing is instantiated here: a template's unused member may not compile, or may pull in a static
// initialiser that the program would otherwise not run.

#include "force.h"

#include "clang/AST/ASTConsumer.h"
#include "clang/AST/ExprCXX.h"

namespace grafter {
namespace {

/// A traversal that only recurses into itself is no reason to look for call sequences.
bool mayHoldCallSequence(const FunctionDecl *Function) {
  if (Function->isDependentContext() || !Function->doesThisDeclarationHaveABody())
    return false;
  auto StartsTraversal = [&](const Stmt *S) {
    const auto *Call = dyn_cast<CallExpr>(S);
    const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
    return Callee && isTraversal(Callee) &&
           (Callee->getDeclName() != Function->getDeclName() || !isTraversal(Function));
  };
  return anyStatement(Function->getBody(), StartsTraversal);
}

bool comesFromTemplate(const RecordDecl *Record) {
  const auto *Class = dyn_cast<CXXRecordDecl>(Record);
  return Class && Class->getTemplateInstantiationPattern();
}

/// Whether the class's destructor can be used without instantiating anything.
bool canDestroy(const CXXRecordDecl *Class) {
  if (!Class || Class->hasTrivialDestructor())
    return true;
  const CXXDestructorDecl *Destructor = Class->getDestructor();
  if (!Destructor || Destructor->isDeleted())
    return false;
  if (Destructor->isUsed() || Destructor->hasBody())
    return true;
  if (anyAncestor(Class, comesFromTemplate))
    return false;
  if (!Destructor->isDefaulted())
    return true;
  auto CanDestroyType = [](QualType Type) {
    return canDestroy(Type->getBaseElementTypeUnsafe()->getAsCXXRecordDecl());
  };
  return llvm::all_of(Class->bases(), [&](const CXXBaseSpecifier &Base) { return CanDestroyType(Base.getType()); }) &&
         llvm::all_of(Class->fields(), [&](const FieldDecl *Field) { return CanDestroyType(Field->getType()); });
}

/// The definition to emit, or null if there is none or the unit emits it anyway.
FunctionDecl *definitionToForce(Sema &S, CXXMethodDecl *Method) {
  if (!Method->isVirtual() || Method->isDeleted() || Method->isConsteval() || Method->isInvalidDecl())
    return nullptr;
  if (isa<CXXDestructorDecl>(Method) && Method->isDefaulted() && !Method->hasBody() && canDestroy(Method->getParent()))
    S.MarkFunctionReferenced(Method->getLocation(), Method);
  FunctionDecl *Definition = Method->getDefinition();
  if (!Definition || !Definition->getBody() || !isDiscardable(Definition))
    return nullptr;
  // An imported module may have forced it for its own sake.
  if (const auto *Used = Definition->getAttr<UsedAttr>(); Used && Used->isImplicit() && Used->getLocation().isInvalid())
    return Definition;
  return S.getASTContext().DeclMustBeEmitted(Definition) ? nullptr : Definition;
}

} // namespace

std::set<std::string> forceVirtualMethods(Sema &S, const Declarations &Unit, Symbols &Names) {
  std::set<std::string> Forced;
  if (!S.getLangOpts().CPlusPlus || S.getLangOpts().EmitAllDecls || llvm::none_of(Unit.Functions, mayHoldCallSequence))
    return Forced;

  SmallVector<FunctionDecl *> Definitions;
  for (RecordDecl *Record : Unit.Records)
    if (auto *Class = cast<CXXRecordDecl>(Record); !Class->isDependentContext() && isDescribed(Class))
      for (CXXMethodDecl *Method : Class->methods())
        if (FunctionDecl *Definition = definitionToForce(S, Method))
          Definitions.push_back(Definition);

  for (FunctionDecl *Definition : Definitions) {
    SmallVector<GlobalDecl, 3> Variants = Symbols::variants(Definition);
    // The pass could not take a function of unknown name off the list again.
    if (!Names.symbol(Variants.front()))
      continue;
    for (GlobalDecl Variant : Variants)
      if (Names.emitted(Variant) == Variant)
        Forced.insert(*Names.symbol(Variant));
    Definition->addAttr(UsedAttr::CreateImplicit(S.getASTContext()));
    S.getASTConsumer().HandleTopLevelDecl(DeclGroupRef(Definition));
  }
  return Forced;
}

} // namespace grafter
