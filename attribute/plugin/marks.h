// Marks: attributes that make Clang label field accesses, virtual calls and node parameters in the IR.

#pragma once

#include "declarations.h"
#include "symbols.h"

namespace grafter {

/// Must run before code is generated for `Found`. Running it again is harmless.
void addMarks(const Declarations &Found, Symbols &Names);
/// Removes the marks that a precompiled header brought, for a build in which no pass would.
void removeMarks(const Declarations &Found);

std::optional<StringRef> fieldMark(const FieldDecl *Field);
bool hasMethodMark(const FunctionDecl *Function);
/// The parameter of a definition that is marked as its node.
const ParmVarDecl *markedNode(const FunctionDecl *Definition);

/// Whether the field is a trailing array that may run past its declared end.
bool mayBeFlexible(const FieldDecl *Field);

} // namespace grafter
