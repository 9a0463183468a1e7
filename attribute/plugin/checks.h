// Diagnoses annotations that are in a proper place but make no sense there.

#pragma once

#include "declarations.h"
#include "diagnostics.h"

namespace grafter {

/// Runs at the end of the unit, when the classes that fields and parameters name are complete.
void checkAnnotations(const Declarations &Unit, Reporter &Report);

} // namespace grafter
