// Declared effects, and what they say about virtual calls.

#pragma once

#include "declarations.h"

namespace grafter {

struct Effects {
  std::set<std::string> Reads, Writes;
  bool Unordered = false, ReadsReceiver = false, WritesReceiver = false, Prototype = false;

  /// Adds what `Other` allows, and returns whether that was more.
  bool widen(const Effects &Other);
};

std::optional<Effects> ownEffects(const FunctionDecl *Function);
/// The same, except that an override inherits effects in the prototype's spelling.
std::optional<Effects> declaredEffects(const FunctionDecl *Function);

/// For each function, by its first declaration, the effects that hold whichever override in `Unit` a call reaches.
llvm::DenseMap<const FunctionDecl *, Effects> effectsOfCalls(const Declarations &Unit);

} // namespace grafter
