// Annotations as the syntax tree stores them, whichever way they were spelt.

#pragma once

#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/DeclTemplate.h"

#include <optional>
#include <set>
#include <string>

namespace grafter {
using namespace clang;

enum class Annotation : char {
  Tree = 'T',
  Child = 'C',
  Owned = 'O',
  Traversal = 'F',
  Pure = 'P',
  Reads = 'R',
  Writes = 'W',
  Unordered = 'U',
  // Only the prototype's spelling has these.
  ReadsReceiver = 'r',
  WritesReceiver = 'w',
  Prototype = 'p',
};

/// An identifier that a unit, or its precompiled header, knows only if it has an annotation.
constexpr llvm::StringLiteral AnnotationIdentifier = "__grafter_annotation";

struct Effects {
  std::set<std::string> Reads, Writes;
  bool Unordered = false, ReadsReceiver = false, WritesReceiver = false, Prototype = false;
};

/// Null if the annotation may go on `D`; otherwise what it does go on.
const char *misplaced(Annotation Kind, const Decl *D);
void annotate(Decl *D, SourceRange Where, Annotation Kind, StringRef Resource = "");
/// Whether any declaration of `D`, or of its template, has the annotation.
bool isAnnotated(const Decl *D, Annotation Kind);

/// These two include what an override inherits.
bool isTraversal(const FunctionDecl *Function);
std::optional<Effects> declaredEffects(const FunctionDecl *Function);

} // namespace grafter
