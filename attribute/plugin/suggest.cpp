// A function looks like a traversal if it has a node and lies on a cycle of calls of which one goes
// to a field of the caller's node. A virtual method and its overrides count as one function.

#include "suggest.h"
#include "children.h"
#include "symbols.h"

#include "clang/AST/ExprCXX.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/FileSystem.h"

namespace grafter {
namespace {

class Graph {
  llvm::DenseMap<const Decl *, llvm::SmallSetVector<const Decl *, 4>> Edges;

public:
  void add(const Decl *From, const Decl *To) { Edges[From].insert(To); }

  /// What lies one or more edges away.
  llvm::DenseSet<const Decl *> reachable(const Decl *From) const {
    llvm::DenseSet<const Decl *> Seen;
    SmallVector<const Decl *> Work = {From};
    while (!Work.empty())
      if (auto Found = Edges.find(Work.pop_back_val()); Found != Edges.end())
        for (const Decl *Next : Found->second)
          if (Seen.insert(Next).second)
            Work.push_back(Next);
    return Seen;
  }
};

/// The declaration on which one annotation would cover the function and all its fellow overrides.
const FunctionDecl *firstOverridden(const FunctionDecl *Function) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function->getCanonicalDecl());
  if (Method && Method->size_overridden_methods())
    return firstOverridden(*Method->begin_overridden_methods());
  return Function->getCanonicalDecl();
}

/// The classes that an object of the same class, or of a derived one, can lead back to.
RecordSet selfReferentialClasses(ASTContext &Context, ArrayRef<const RecordDecl *> Records) {
  Graph Leads;
  for (const RecordDecl *Record : Records)
    for (const FieldDecl *Field : Record->fields())
      if (std::optional<ChildShape> Shape = childShape(Context, Field->getType()))
        if (const RecordDecl *Target = recordOf(Shape->Node))
          anyAncestor(Record, [&](const RecordDecl *Owner) {
            Leads.add(Owner, Target);
            return false;
          });
  RecordSet Result;
  for (const RecordDecl *Record : Records)
    if (Leads.reachable(Record).contains(Record))
      Result.insert(Record);
  return Result;
}

struct LikelyNode {
  const RecordDecl *Class;
  /// Null for `this`.
  const ParmVarDecl *Parameter;
};

std::optional<LikelyNode> likelyNode(const FunctionDecl *Function, const RecordSet &SelfReferential) {
  SmallVector<LikelyNode> Candidates;
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Function); Method && Method->isImplicitObjectMemberFunction())
    Candidates.push_back({Method->getParent(), nullptr});
  for (const ParmVarDecl *Parameter : Function->parameters())
    if (const RecordDecl *Class = recordOf(Parameter->getType()->getPointeeType()))
      Candidates.push_back({Class, Parameter});
  for (const LikelyNode &Candidate : Candidates)
    if (isTree(Candidate.Class))
      return Candidate;
  for (const LikelyNode &Candidate : Candidates)
    if (anyAncestor(Candidate.Class, [&](const RecordDecl *Base) { return SelfReferential.contains(Base); }))
      return Candidate;
  return std::nullopt;
}

/// Whether `Test` holds for a part of `Value`, or of the initialiser of a local variable that it comes from.
bool anySource(const Expr *Value, llvm::function_ref<bool(const Stmt *)> Test) {
  llvm::SmallSetVector<const Expr *, 8> Sources;
  Sources.insert(Value);
  auto Follow = [&](const Stmt *S) {
    if (const auto *Use = dyn_cast<DeclRefExpr>(S))
      if (const auto *Local = dyn_cast<VarDecl>(Use->getDecl()); Local && Local->isLocalVarDecl() && Local->hasInit())
        Sources.insert(Local->getInit());
    return Test(S);
  };
  for (size_t Next = 0; Next < Sources.size(); ++Next)
    if (anyStatement(Sources[Next], Follow))
      return true;
  return false;
}

/// Whether the value comes from a field, or a getter, of the node that could lead to children.
bool isBelow(ASTContext &Context, const Expr *Value, const LikelyNode &Node) {
  auto IsNode = [&](const Stmt *S) {
    const auto *Use = dyn_cast<DeclRefExpr>(S);
    return Node.Parameter ? Use && Use->getDecl() == Node.Parameter : isa<CXXThisExpr>(S);
  };
  return anySource(Value, [&](const Stmt *S) {
    const auto *Access = dyn_cast<MemberExpr>(S);
    if (!Access)
      return false;
    const ValueDecl *Member = Access->getMemberDecl();
    const FunctionDecl *Getter = Member->getAsFunction();
    QualType Type = Getter ? Getter->getReturnType().getNonReferenceType() : Member->getType();
    return Member->getIdentifier() && !Member->getName().contains_insensitive("parent") && childShape(Context, Type) &&
           anySource(Access->getBase(), IsNode);
  });
}

/// The expression that gives the callee its node.
const Expr *nodeArgument(const CallExpr *Call, const LikelyNode &Node) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Call->getDirectCallee());
  if (const auto *MemberCall = dyn_cast<CXXMemberCallExpr>(Call); MemberCall && !Node.Parameter)
    return MemberCall->getImplicitObjectArgument();
  bool ObjectFirst = isa<CXXOperatorCallExpr>(Call) && Method && !Method->isExplicitObjectMemberFunction();
  unsigned Index = Node.Parameter ? Node.Parameter->getFunctionScopeIndex() + ObjectFirst : 0;
  return Index < Call->getNumArgs() ? Call->getArg(Index) : nullptr;
}

/// Each in source order, with the class of its node.
llvm::MapVector<const FunctionDecl *, const RecordDecl *> likelyTraversals(ASTContext &Context,
                                                                           const Declarations &Unit) {
  auto IsUsers = [&](const auto *D) {
    return !D->isDependentContext() && !Context.getSourceManager().isInSystemHeader(D->getLocation());
  };
  SmallVector<const RecordDecl *> Records(llvm::make_filter_range(Unit.Records, IsUsers));
  RecordSet SelfReferential = selfReferentialClasses(Context, Records);

  llvm::MapVector<const FunctionDecl *, const RecordDecl *> Candidates;
  Graph Calls, Callers;
  llvm::SetVector<std::pair<const Decl *, const Decl *>> Descents;
  for (const FunctionDecl *Function : llvm::make_filter_range(Unit.Functions, IsUsers)) {
    std::optional<LikelyNode> Node = likelyNode(Function, SelfReferential);
    if (!Node || isa<CXXConstructorDecl, CXXDestructorDecl>(Function))
      continue;
    const FunctionDecl *Caller = firstOverridden(Function);
    if (IsUsers(Caller) && !isTraversal(Function))
      Candidates.insert({Caller, Node->Class});
    anyStatement(Function->doesThisDeclarationHaveABody() ? Function->getBody() : nullptr, [&](const Stmt *S) {
      const auto *Call = dyn_cast<CallExpr>(S);
      if (!Call || !Call->getDirectCallee())
        return false;
      const FunctionDecl *Callee = firstOverridden(Call->getDirectCallee());
      Calls.add(Caller, Callee);
      Callers.add(Callee, Caller);
      if (std::optional<LikelyNode> Next = likelyNode(Call->getDirectCallee(), SelfReferential))
        if (const Expr *Argument = nodeArgument(Call, *Next); Argument && isBelow(Context, Argument, *Node))
          Descents.insert({Caller, Callee});
      return false;
    });
  }

  llvm::DenseSet<const Decl *> Recursive;
  for (const auto &[Caller, Callee] : Descents) {
    if (Recursive.contains(Caller))
      continue;
    llvm::DenseSet<const Decl *> Before = Callers.reachable(Caller);
    for (const Decl *After : Calls.reachable(Callee))
      if (Before.contains(After))
        Recursive.insert(After);
  }
  Candidates.remove_if([&](const auto &Entry) { return !Recursive.contains(Entry.first); });
  return Candidates;
}

} // namespace

void writeSuggestions(ASTContext &Context, const Declarations &Unit, StringRef Path, Reporter &Report) {
  llvm::json::Array Suggestions;
  llvm::DenseSet<SourceLocation> Places;
  for (const auto &[Function, Class] : likelyTraversals(Context, Unit)) {
    PresumedLoc Where = Context.getSourceManager().getPresumedLoc(Function->getLocation());
    // The instantiations of a template share its place.
    if (Where.isValid() && Places.insert(Function->getLocation()).second)
      Suggestions.push_back(llvm::json::Object{{"function", displayName(Function)},
                                               {"class", displayName(Class)},
                                               {"class_annotated", isTree(Class)},
                                               {"file", validText(Where.getFilename())},
                                               {"line", Where.getLine()},
                                               {"column", Where.getColumn()}});
  }
  std::string Line;
  llvm::raw_string_ostream(Line) << llvm::json::Value(std::move(Suggestions)) << '\n';

  std::error_code Error;
  llvm::raw_fd_ostream File(Path, Error, llvm::sys::fs::OF_Append);
  if (!Error) {
    // One write keeps the lines of parallel compilations apart.
    File.SetUnbuffered();
    File << Line;
    Error = File.error();
    File.clear_error();
  }
  if (Error)
    Report.error({}, "Grafter cannot write suggestions to '" + Path + "': " + Error.message());
}

} // namespace grafter
