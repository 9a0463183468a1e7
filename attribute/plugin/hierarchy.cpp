#include "hierarchy.h"

#include "clang/Basic/Version.h"
#include "llvm/ADT/SetVector.h"

namespace grafter {

QualType typeOf(const RecordDecl *Record) {
#if CLANG_VERSION_MAJOR >= 22
  return Record->getASTContext().getCanonicalTagType(Record);
#else
  return Record->getASTContext().getRecordType(Record);
#endif
}

const RecordDecl *recordOf(QualType Type) {
  const RecordDecl *Record = Type.isNull() ? nullptr : Type->getAsRecordDecl();
  if (!Record)
    return nullptr;
  const RecordDecl *Definition = Record->getDefinition();
  return Definition ? Definition : cast<RecordDecl>(Record->getCanonicalDecl());
}

const ClassTemplateSpecializationDecl *standardTemplate(QualType Type) {
  const auto *Class = dyn_cast_or_null<ClassTemplateSpecializationDecl>(recordOf(Type));
  return Class && Class->isInStdNamespace() ? Class : nullptr;
}

bool isStandard(QualType Type, StringRef Template) {
  const auto *Class = standardTemplate(Type);
  return Class && Class->getName() == Template;
}

QualType typeArgument(const ClassTemplateSpecializationDecl *Class, unsigned Index) {
  const TemplateArgumentList &Arguments = Class->getTemplateArgs();
  if (Index >= Arguments.size() || Arguments[Index].getKind() != TemplateArgument::Type)
    return {};
  return Arguments[Index].getAsType();
}

SmallVector<const RecordDecl *, 2> directBases(const RecordDecl *Record) {
  SmallVector<const RecordDecl *, 2> Bases;
  Record = Record->getDefinition();
  if (const auto *Class = dyn_cast_or_null<CXXRecordDecl>(Record)) {
    for (const CXXBaseSpecifier &Base : Class->bases())
      if (const RecordDecl *Known = recordOf(Base.getType()))
        Bases.push_back(Known);
  } else if (Record && !Record->isInvalidDecl() && !Record->isUnion() && !Record->field_empty()) {
    const FieldDecl *First = *Record->field_begin();
    if (const RecordDecl *Base = recordOf(First->getType()))
      if (!isAnnotated(First, Annotation::Child) && isTree(Base))
        Bases.push_back(Base);
  }
  return Bases;
}

bool anyAncestor(const RecordDecl *Record, llvm::function_ref<bool(const RecordDecl *)> Test) {
  llvm::SmallSetVector<const RecordDecl *, 8> Found;
  Found.insert(Record);
  for (size_t Next = 0; Next < Found.size(); ++Next) {
    if (Test(Found[Next]))
      return true;
    for (const RecordDecl *Base : directBases(Found[Next]))
      Found.insert(Base);
  }
  return false;
}

bool anyPart(QualType Type, llvm::function_ref<bool(const RecordDecl *)> Test) {
  llvm::SmallSetVector<const RecordDecl *, 8> Found;
  auto Add = [&](QualType Part) {
    if (const RecordDecl *Record = Part.isNull() ? nullptr : recordOf(QualType(Part->getBaseElementTypeUnsafe(), 0)))
      Found.insert(Record);
  };
  Add(Type);
  for (size_t Next = 0; Next < Found.size(); ++Next) {
    const RecordDecl *Record = Found[Next];
    if (Test(Record))
      return true;
    for (const RecordDecl *Base : directBases(Record))
      Found.insert(Base);
    for (const FieldDecl *Field : Record->fields())
      Add(Field->getType());
    // libstdc++'s variant keeps its value in raw bytes.
    if (const auto *Storage = dyn_cast<ClassTemplateSpecializationDecl>(Record))
      if (Storage->getName() == "__aligned_membuf")
        Add(typeArgument(Storage, 0));
  }
  return false;
}

bool isTree(const RecordDecl *Record) {
  if (!isa<CXXRecordDecl>(Record))
    return isAnnotated(Record, Annotation::Tree) || !directBases(Record).empty();
  return anyAncestor(Record, [](const RecordDecl *Class) { return isAnnotated(Class, Annotation::Tree); });
}

RecordSet nodeClasses(ArrayRef<RecordDecl *> Records) {
  RecordSet Nodes;
  for (const RecordDecl *Record : Records)
    if (!Record->isDependentContext() && isTree(Record))
      anyAncestor(Record, [&](const RecordDecl *Base) {
        Nodes.insert(Base);
        return false;
      });
  return Nodes;
}

bool isDescribed(const RecordDecl *Record) {
  return isTree(Record) || anyAncestor(Record, [](const RecordDecl *Class) {
           return llvm::any_of(Class->decls(), [](const Decl *Member) {
             const FunctionDecl *Method = Member->getAsFunction();
             return Method && isAnnotated(Method, Annotation::Traversal);
           });
         });
}

bool hasNodeInThis(const FunctionDecl *Function) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  return Method && Method->isImplicitObjectMemberFunction() && isTree(Method->getParent());
}

ParmVarDecl *nodeParameter(const FunctionDecl *Function) {
  ParmVarDecl *Undecided = nullptr;
  for (ParmVarDecl *Parameter : Function->parameters()) {
    const RecordDecl *Record = recordOf(Parameter->getType()->getPointeeType());
    if (!Record || Parameter->getType()->isMemberPointerType())
      continue;
    if (isTree(Record))
      return Parameter;
    if (!Undecided && !Record->isCompleteDefinition() && !Record->isInStdNamespace())
      Undecided = Parameter;
  }
  return Undecided;
}

} // namespace grafter
