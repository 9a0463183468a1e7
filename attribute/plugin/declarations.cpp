#include "declarations.h"

#include "clang/AST/DeclFriend.h"
#include "clang/AST/ExprCXX.h"

namespace grafter {

void Declarations::add(Decl *D) {
  if (!D || D->isInvalidDecl())
    return;
  if (auto *Namespace = dyn_cast<NamespaceDecl>(D); Namespace && Namespace->isStdNamespace())
    return;
  if (D->hasAttr<AnnotateAttr>())
    WithAnnotateAttribute.insert(D);

  if (auto *Record = dyn_cast<RecordDecl>(D)) {
    if (!Record->isCompleteDefinition() || !Records.insert(Record))
      return;
  } else if (auto *Function = dyn_cast<FunctionDecl>(D)) {
    if (isa<CXXDeductionGuideDecl>(Function) || !Functions.insert(Function))
      return;
    for (ParmVarDecl *Parameter : Function->parameters())
      add(Parameter);
  } else if (auto *Friend = dyn_cast<FriendDecl>(D)) {
    add(Friend->getFriendDecl());
  } else if (auto *Template = dyn_cast<TemplateDecl>(D)) {
    add(Template->getTemplatedDecl());
    if (!Templates.insert(Template->getCanonicalDecl()).second)
      return;
    // Copies, since reading a precompiled header can add to these lists.
    if (auto *Class = dyn_cast<ClassTemplateDecl>(Template))
      for (RecordDecl *Specialization : llvm::to_vector(Class->specializations()))
        add(Specialization->getDefinition());
    if (auto *Generic = dyn_cast<FunctionTemplateDecl>(Template))
      for (FunctionDecl *Specialization : llvm::to_vector(Generic->specializations()))
        add(Specialization);
  } else if (auto *Variable = dyn_cast<VarDecl>(D); Variable && Variable->isFileVarDecl()) {
    // A closure type belongs to the scope around the variable.
    anyStatement(Variable->getInit(), [&](const Stmt *S) {
      if (const auto *Lambda = dyn_cast<LambdaExpr>(S))
        add(Lambda->getLambdaClass());
      return false;
    });
  }

  // A function lists its local classes and closure types too, so its body need not be read.
  if (auto *Scope = dyn_cast<DeclContext>(D))
    for (Decl *Member : Scope->decls())
      add(Member);
}

bool isInStandardLibrary(const Decl *D) {
  for (const DeclContext *Scope = D->getDeclContext(); Scope; Scope = Scope->getParent())
    if (Scope->isStdNamespace())
      return true;
  return false;
}

bool anyStatement(const Stmt *Root, llvm::function_ref<bool(const Stmt *)> Test) {
  // Generated code nests expressions too deeply for recursion.
  SmallVector<const Stmt *, 32> Work = {Root};
  while (!Work.empty()) {
    const Stmt *Next = Work.pop_back_val();
    if (!Next)
      continue;
    if (Test(Next))
      return true;
    llvm::append_range(Work, Next->children());
    if (const auto *Region = dyn_cast<CapturedStmt>(Next))
      Work.push_back(Region->getCapturedStmt());
  }
  return false;
}

} // namespace grafter
