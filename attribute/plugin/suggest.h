// Finds functions that look like traversals and lack the annotation, for `grafter explain`.

#pragma once

#include "declarations.h"
#include "diagnostics.h"

namespace grafter {

/// Appends one line of JSON to the file.
void writeSuggestions(ASTContext &Context, const Declarations &Unit, StringRef Path, Reporter &Report);

} // namespace grafter
