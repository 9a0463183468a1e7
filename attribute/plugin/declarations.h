// Finds the declarations that the plugin works on.

#pragma once

#include "annotations.h"

#include "llvm/ADT/SetVector.h"

namespace grafter {

/// Some declarations and all that they hold, in source order. Namespace std is not searched.
struct Declarations {
  /// Those with an `annotate` attribute, which may be in the prototype's spelling.
  llvm::SetVector<Decl *> WithAnnotateAttribute;
  /// Definitions only, templates included.
  llvm::SetVector<RecordDecl *> Records;
  /// Every declaration of each, templates included.
  llvm::SetVector<FunctionDecl *> Functions;

  void add(Decl *D);

private:
  llvm::DenseSet<const Decl *> Templates;
};

bool isInStandardLibrary(const Decl *D);

/// Whether `Test` holds for `Root` or anything in it.
bool anyStatement(const Stmt *Root, llvm::function_ref<bool(const Stmt *)> Test);

} // namespace grafter
