// Follows a compilation, one step ahead of code generation.

#pragma once

#include "clang/AST/ASTConsumer.h"
#include "clang/Frontend/CompilerInstance.h"

namespace grafter {

/// `SuggestionsPath` is empty if none are wanted.
std::unique_ptr<clang::ASTConsumer> makeConsumer(clang::CompilerInstance &Compiler, llvm::StringRef MainFile,
                                                 std::string SuggestionsPath);

} // namespace grafter
