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

using AnnotationVisitor = llvm::function_ref<void(Annotation, StringRef Resource, SourceLocation)>;

/// Null if the annotation may go on `D`; otherwise what it does go on.
const char *misplaced(Annotation Kind, const Decl *D);
void annotate(Decl *D, SourceRange Where, Annotation Kind, StringRef Resource = "");
/// These two look at every declaration of `D`, and of its template.
void forEachAnnotation(const Decl *D, AnnotationVisitor Visit);
bool isAnnotated(const Decl *D, Annotation Kind);

/// The methods that `Function` overrides, at any remove.
SmallVector<const CXXMethodDecl *> allOverridden(const FunctionDecl *Function);
/// Whether it, or a method that it overrides, is annotated as a traversal.
bool isTraversal(const FunctionDecl *Function);

} // namespace grafter
