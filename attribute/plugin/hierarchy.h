// Which classes are tree classes, and where a traversal has its node.

#pragma once

#include "annotations.h"

namespace grafter {

using RecordSet = llvm::DenseSet<const RecordDecl *>;

QualType typeOf(const RecordDecl *Record);
/// The definition of a class type if it has one, otherwise its first declaration. Null for other types.
const RecordDecl *recordOf(QualType Type);
/// `Type` as a specialisation of a template of the standard library, if it is one.
const ClassTemplateSpecializationDecl *standardTemplate(QualType Type);
bool isStandard(QualType Type, StringRef Template);
/// Null if there is no such argument, or it is not a type.
QualType typeArgument(const ClassTemplateSpecializationDecl *Class, unsigned Index);

/// In C, a first member that is a tree struct counts as a base.
SmallVector<const RecordDecl *, 2> directBases(const RecordDecl *Record);
/// Whether `Test` holds for `Record` or any of its bases, direct or not.
bool anyAncestor(const RecordDecl *Record, llvm::function_ref<bool(const RecordDecl *)> Test);
/// Whether `Test` holds for any class that an object of this type is, derives from or holds by value.
bool anyPart(QualType Type, llvm::function_ref<bool(const RecordDecl *)> Test);

bool isTree(const RecordDecl *Record);
/// The tree classes among `Records`, and all their bases.
RecordSet nodeClasses(ArrayRef<RecordDecl *> Records);
/// Whether it is a tree class, has a traversal method, or derives from such a class.
bool isDescribed(const RecordDecl *Record);

bool hasNodeInThis(const FunctionDecl *Function);
/// The first pointer or reference to a tree class. Failing that, the first to a class that is still incomplete.
ParmVarDecl *nodeParameter(const FunctionDecl *Function);

} // namespace grafter
