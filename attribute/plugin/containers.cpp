// Describes the standard containers that a unit uses, and their methods.

#include "description.h"

#include "clang/Basic/SourceManager.h"

namespace grafter {
namespace {

using llvm::json::Array;
using llvm::json::Object;
using Specialization = ClassTemplateSpecializationDecl;

struct Family {
  llvm::StringLiteral Name, Kind;
  /// How many of the first template arguments make up an element. The last is the allocator or deleter,
  /// and those between compare or hash elements.
  unsigned Elements;
};

constexpr Family Families[] = {
    {"vector", "vector", 1},
    {"basic_string", "string", 1},
    {"unique_ptr", "unique_ptr", 1},
    {"deque", "linked", 1},
    {"list", "linked", 1},
    {"forward_list", "linked", 1},
    {"set", "linked", 1},
    {"multiset", "linked", 1},
    {"unordered_set", "linked", 1},
    {"unordered_multiset", "linked", 1},
    {"map", "linked", 2},
    {"multimap", "linked", 2},
    {"unordered_map", "linked", 2},
    {"unordered_multimap", "linked", 2},
};

/// Whether the class is the library's own, rather than the user's specialisation of its template.
bool isFromLibrary(const Specialization *Class) {
  if (!Class)
    return false;
  const CXXRecordDecl *Pattern = Class->getTemplateInstantiationPattern();
  const SourceManager &Sources = Class->getASTContext().getSourceManager();
  // A library that is not on a system path is known by its files alone.
  SourceLocation Own = (Pattern ? Pattern : Class)->getLocation();
  return Sources.isInSystemHeader(Own) ||
         Sources.getFileID(Own) == Sources.getFileID(Class->getSpecializedTemplate()->getLocation());
}

const Family *familyOf(const Specialization *Class) {
  if (!Class || !Class->isCompleteDefinition() || Class->isInvalidDecl() || !isFromLibrary(Class))
    return nullptr;
  // Debug-mode containers also keep lists of their iterators.
  if (const auto *Namespace = dyn_cast<NamespaceDecl>(Class->getDeclContext()))
    if (Namespace->getName() == "__debug")
      return nullptr;
  const Family *Found = llvm::find_if(Families, [&](const Family &F) { return F.Name == Class->getName(); });
  if (Found == std::end(Families))
    return nullptr;
  QualType Last = typeArgument(Class, Class->getTemplateArgs().size() - 1);
  bool Default = isStandard(Last, Found->Kind == "unique_ptr" ? "default_delete" : "allocator");
  return Default && isFromLibrary(standardTemplate(Last)) ? Found : nullptr;
}

bool isNumber(QualType Type) { return Type->isArithmeticType() || Type->isEnumeralType() || Type->isNullPtrType(); }

/// What a value may hold besides numbers and strings. Moving a vector, unlike a string, keeps pointers into it valid.
struct Allowed {
  bool Pointers, Vectors;
};

bool isPlain(const Specialization *Class, const Family &Kind, bool AllowPointers = true);

/// Whether making, copying, converting and destroying a value runs no user code.
bool isInert(ASTContext &Context, QualType Type, Allowed Allow) {
  Type = Context.getBaseElementType(Type);
  if (Type.isVolatileQualified())
    return false;
  if (isNumber(Type) || (Allow.Pointers && Type->isPointerType()))
    return true;
  // A vector may hold its own holder, so its elements may hold no further vector unless they are one.
  if (const Specialization *Inner = standardTemplate(Type); const Family *Kind = familyOf(Inner)) {
    QualType Element = typeArgument(Inner, 0);
    if (Kind->Kind == "vector")
      return Allow.Vectors && isInert(Context, Element, {false, isStandard(Element, "vector")});
    return Kind->Kind == "string" && isPlain(Inner, *Kind);
  }
  const auto *Class = dyn_cast_or_null<CXXRecordDecl>(recordOf(Type));
  if (!Class || !Class->isCompleteDefinition() || Class->isDynamicClass())
    return false;
  for (const CXXBaseSpecifier &Base : Class->bases())
    if (!isInert(Context, Base.getType(), Allow))
      return false;
  bool Library = isStandard(Type, "pair") || (Class->isInStdNamespace() && Class->getName() == "__pair_base");
  return llvm::all_of(Class->decls(), [&](const Decl *Member) {
    if (const auto *Field = dyn_cast<FieldDecl>(Member)) {
      const Expr *Initializer = Field->getInClassInitializer();
      return isInert(Context, Field->getType(), Allow) &&
             (!Field->hasInClassInitializer() || (Initializer && Initializer->isEvaluatable(Context)));
    }
    const FunctionDecl *Method = Member->getAsFunction();
    if (Library || !Method || !Method->isUserProvided())
      return true;
    OverloadedOperatorKind Operator = Method->getOverloadedOperator();
    return !isa<CXXConstructorDecl, CXXDestructorDecl, CXXConversionDecl>(Method) &&
           !llvm::is_contained({OO_Equal, OO_Delete, OO_Array_Delete}, Operator);
  });
}

bool isPlain(const Specialization *Class, const Family &Kind, bool AllowPointers) {
  ASTContext &Context = Class->getASTContext();
  for (unsigned Index = 0; Index < Kind.Elements; ++Index)
    if (!isInert(Context, typeArgument(Class, Index), {AllowPointers, /*Vectors=*/true}))
      return false;
  unsigned Policies = Class->getTemplateArgs().size() - 1;
  for (unsigned Index = Kind.Elements; Index < Policies; ++Index)
    if (!isFromLibrary(standardTemplate(typeArgument(Class, Index))))
      return false;
  // The user can overload comparisons of classes and enumerations.
  bool Compares = Policies > Kind.Elements || Kind.Name.ends_with("list");
  QualType Key = typeArgument(Class, 0);
  return !Compares || Key->isBuiltinType() || Key->isPointerType() || isStandard(Key, "basic_string");
}

bool holdsNodes(const Specialization *Class, const Family &Kind, const RecordSet &Nodes) {
  for (unsigned Index = 0; Index < Kind.Elements; ++Index) {
    QualType Element = typeArgument(Class, Index);
    if (anyPart(Element, [&](const RecordDecl *Part) { return !Part->isCompleteDefinition() || Nodes.contains(Part); }))
      return true;
    // Another unit may derive a tree class from it.
    if (const CXXRecordDecl *Base = Element->getAsCXXRecordDecl(); Base && Kind.Kind == "unique_ptr")
      return Base->isPolymorphic() && !Base->isEffectivelyFinal();
  }
  return false;
}

bool isOwnIterator(const Specialization *Class, QualType Type) {
  ASTContext &Context = Class->getASTContext();
  for (StringRef Name : {"iterator", "const_iterator"})
    if (const auto *Typedef = Class->lookup(&Context.Idents.get(Name)).find_first<TypedefNameDecl>())
      if (Context.hasSameUnqualifiedType(Typedef->getUnderlyingType(), Type))
        return true;
  return false;
}

bool isSimpleParameter(const Specialization *Class, QualType Type) {
  ASTContext &Context = Class->getASTContext();
  if (isNumber(Type) || isStandard(Type.getNonReferenceType(), "allocator") || isOwnIterator(Class, Type))
    return true;
  if (isStandard(Type, "initializer_list"))
    return isInert(Context, typeArgument(standardTemplate(Type), 0), {/*Pointers=*/false, /*Vectors=*/true});
  if (!Type->isPointerType() && !Type->isReferenceType())
    return false;
  QualType Pointee = Type->getPointeeType();
  return Context.hasSameUnqualifiedType(Pointee, typeOf(Class)) ||
         isInert(Context, Pointee, {/*Pointers=*/false, /*Vectors=*/Pointee.isConstQualified()});
}

/// Whether a string method of this name checks a position. The searches take one but never throw.
bool isPositional(const CXXMethodDecl *Method, StringRef Name) {
  static constexpr StringRef Checking[] = {"append", "assign", "compare", "constructor", "copy",
                                           "erase",  "insert", "replace", "substr",      "subview"};
  if (Name == "at" || Name == "_M_check")
    return true;
  return llvm::is_contained(Checking, Name) && llvm::any_of(Method->parameters(), [](const ParmVarDecl *Parameter) {
           return Parameter->getType()->isIntegerType() && Parameter->getName().starts_with("__pos");
         });
}

void describeMethod(const Specialization *Class, const Family &Kind, const FunctionDecl *Function, Symbols &Names,
                    Array &Result) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  if (!Method || !Method->isUsed() || Method->isStatic() || Method->isInvalidDecl() || Method->isDependentContext())
    return;
  std::string Name = isa<CXXConstructorDecl>(Method)  ? "constructor"
                     : isa<CXXDestructorDecl>(Method) ? "destructor"
                                                      : validText(Method->getNameAsString());
  bool Writes = false, Simple = true;
  for (const ParmVarDecl *Parameter : Method->parameters()) {
    QualType Type = Parameter->getType();
    Writes |= (Type->isPointerType() || Type->isReferenceType()) &&
              !Class->getASTContext().getBaseElementType(Type->getPointeeType()).isConstQualified();
    Simple &= isSimpleParameter(Class, Type);
  }
  for (GlobalDecl Variant : Symbols::variants(Method))
    if (std::optional<std::string> Symbol = Names.symbol(Variant))
      Result.push_back(Object{{"symbol", *Symbol},
                              {"name", Name},
                              {"const", Method->isConst()},
                              {"writes_arguments", Writes},
                              {"simple", Simple},
                              {"positional", Kind.Kind == "string" && isPositional(Method, Name)}});
}

Array describeMethods(const Specialization *Class, const Family &Kind, Symbols &Names) {
  Array Result;
  for (const Decl *Member : Class->decls()) {
    if (const auto *Method = dyn_cast<FunctionDecl>(Member))
      describeMethod(Class, Kind, Method, Names, Result);
    else if (const auto *Template = dyn_cast<FunctionTemplateDecl>(Member))
      for (const FunctionDecl *Instance : llvm::to_vector(Template->specializations()))
        describeMethod(Class, Kind, Instance, Names, Result);
  }
  return Result;
}

} // namespace

Array describeContainers(ASTContext &Context, const RecordSet &Nodes, Symbols &Names) {
  Array Result;
  const auto *Std = Context.getTranslationUnitDecl()->lookup(&Context.Idents.get("std")).find_first<NamespaceDecl>();
  if (!Std || !Context.getLangOpts().CPlusPlus)
    return Result;
  for (const Family &Kind : Families) {
    const auto *Template = Std->lookup(&Context.Idents.get(Kind.Name)).find_first<ClassTemplateDecl>();
    if (!Template)
      continue;
    for (const Specialization *Declared : llvm::to_vector(Template->specializations())) {
      const auto *Class = cast_or_null<Specialization>(Declared->getDefinition());
      if (!familyOf(Class))
        continue;
      Array Methods = describeMethods(Class, Kind, Names);
      if (!Methods.empty())
        Result.push_back(Object{{"kind", Kind.Kind},
                                {"size", Context.getTypeSizeInChars(typeOf(Class)).getQuantity()},
                                {"holds_nodes", holdsNodes(Class, Kind, Nodes)},
                                {"plain", isPlain(Class, Kind)},
                                {"flat", isPlain(Class, Kind, /*AllowPointers=*/false)},
                                {"methods", std::move(Methods)}});
    }
  }
  return Result;
}

} // namespace grafter
