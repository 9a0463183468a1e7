// The names that things have in the IR and in the description.

#pragma once

#include "hierarchy.h"

#include "clang/AST/Mangle.h"
#include "clang/Basic/CodeGenOptions.h"

namespace grafter {

/// `Text` if it is valid UTF-8; otherwise with each stray byte as `\xNN`.
std::string validText(StringRef Text);
/// Valid UTF-8 that no other string gives, and that does not start with the prototype's `#`.
std::string resourceName(StringRef Written);
/// The qualified name, for people.
std::string displayName(const NamedDecl *D);

/// Whether a unit emits the function only if it needs it.
bool isDiscardable(const FunctionDecl *Definition);

class Symbols {
  ASTContext &Context;
  const CodeGenOptions &Options;
  std::unique_ptr<MangleContext> Mangler;
  llvm::DenseMap<const RecordDecl *, std::string> Ids;
  /// What `-funique-internal-linkage-names` adds to the names of internal functions.
  std::string InternalSuffix;

  std::string mangle(GlobalDecl Function);
  const CXXDestructorDecl *replacingBaseDestructor(const CXXDestructorDecl *Destructor) const;

public:
  Symbols(ASTContext &Context, const CodeGenOptions &Options, StringRef MainFile);

  /// A constructor or destructor has several. The first is for complete objects.
  static SmallVector<GlobalDecl, 3> variants(const FunctionDecl *Function);

  std::string id(const RecordDecl *Record);
  /// These two give nothing if the name that Clang will choose cannot be foreseen.
  std::optional<std::string> symbol(GlobalDecl Function);
  std::optional<std::string> vtable(const CXXRecordDecl *Class);
  /// Makes a function's name foreseeable, if that is needed and possible, by giving it an assembler label.
  void pin(FunctionDecl *Function);
  /// The function that Clang uses in place of this one, which for a destructor may be another.
  GlobalDecl emitted(GlobalDecl Function) const;
};

} // namespace grafter
