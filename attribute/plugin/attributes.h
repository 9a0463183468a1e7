// The two spellings of the annotations.

#pragma once

#include "diagnostics.h"

namespace grafter {

/// Teaches Clang `[[grafter::tree]]`, `__attribute__((grafter_tree))` and the rest.
void registerAttributes();

/// Replaces the prototype's `annotate("tf_...")` attributes on `D` with annotations.
void translatePrototypeSpelling(Decl *D, Reporter &Report);

} // namespace grafter
