// Makes a unit emit the inline virtual methods that otherwise only the vtable's unit would.

#pragma once

#include "declarations.h"
#include "symbols.h"

#include "clang/Sema/Sema.h"

namespace grafter {

/// Returns the symbols that are on LLVM's lists of used globals only because of this.
std::set<std::string> forceVirtualMethods(Sema &S, const Declarations &Unit, Symbols &Names);

} // namespace grafter
