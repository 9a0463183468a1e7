// Errors and warnings.

#pragma once

#include "annotations.h"

#include "clang/Basic/Diagnostic.h"

namespace grafter {

/// Reports at most once for each place, which every redeclaration and instantiation brings up again.
class Reporter {
  DiagnosticsEngine &Engine;
  llvm::DenseSet<SourceLocation> Reported;

  void report(DiagnosticsEngine::Level Level, SourceLocation Where, const Twine &Message) {
    if (Where.isInvalid() || Reported.insert(Where).second)
      Engine.Report(Where, Engine.getCustomDiagID(Level, "%0")) << Message.str();
  }

public:
  explicit Reporter(DiagnosticsEngine &Engine) : Engine(Engine) {}

  void error(SourceLocation Where, const Twine &Message) { report(DiagnosticsEngine::Error, Where, Message); }

  void warning(SourceLocation Where, const Twine &Message) {
    if (!Engine.getIgnoreAllWarnings())
      report(DiagnosticsEngine::Warning, Where, Message);
  }
};

} // namespace grafter
