// The description of a unit. docs/metadata.md gives the format.

#pragma once

#include "declarations.h"
#include "symbols.h"

#include "llvm/Support/JSON.h"

namespace grafter {

constexpr int FormatVersion = 1;

/// All of it but `full_lto` and `forced`.
llvm::json::Object describeUnit(ASTContext &Context, const Declarations &Unit, Symbols &Names);
llvm::json::Array describeVptrs(const CXXRecordDecl *Class, Symbols &Names);
/// `Nodes` holds the tree classes and all their bases.
llvm::json::Array describeContainers(ASTContext &Context, const RecordSet &Nodes, Symbols &Names);

/// The variable that carries a description into the IR.
VarDecl *descriptionVariable(ASTContext &Context, llvm::json::Value Description);

} // namespace grafter
