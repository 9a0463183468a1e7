// The entry point: registers the attributes and the front-end action when the library is loaded.

#include "attributes.h"
#include "consumer.h"

#include "clang/Basic/Version.h"
#include "clang/Frontend/FrontendPluginRegistry.h"

#include <cstdio>

// Weak, since releases before 16 lack it.
extern "C" __attribute__((weak)) void LLVMGetVersion(unsigned *Major, unsigned *Minor, unsigned *Patch);

namespace grafter {
namespace {

constexpr llvm::StringLiteral PluginName = "grafter";

class Action : public PluginASTAction {
  std::string SuggestionsPath;

  ActionType getActionType() override { return AddBeforeMainAction; }

  bool ParseArgs(const CompilerInstance &Compiler, const std::vector<std::string> &Arguments) override {
    for (const std::string &Argument : Arguments) {
      StringRef Path = Argument;
      if (!Path.consume_front("suggest=") || Path.empty()) {
        Reporter(Compiler.getDiagnostics())
            .error({}, "unknown argument '" + Argument + "' for Grafter's attribute plugin; it takes suggest=PATH");
        return false;
      }
      SuggestionsPath = Path.str();
    }
    return true;
  }

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Compiler, StringRef MainFile) override {
    return makeConsumer(Compiler, MainFile, SuggestionsPath);
  }
};

/// Uses nothing of Clang's C++ interface, which differs between releases.
bool hostMatches() {
  unsigned Major = 0, Minor, Patch;
  if (LLVMGetVersion)
    LLVMGetVersion(&Major, &Minor, &Patch);
  // A statically linked host may have dropped the function.
  if (Major == CLANG_VERSION_MAJOR || Major == 0)
    return true;
  std::fprintf(stderr,
               "warning: Grafter's attribute plugin was built for Clang %d and does nothing in Clang %u; "
               "use clang-%d, or 'grafter cc'\n",
               CLANG_VERSION_MAJOR, Major, CLANG_VERSION_MAJOR);
  return false;
}

__attribute__((constructor)) void registerPlugin() {
  if (!hostMatches())
    return;
  // Another copy of the library may have been loaded from another path.
  for (const auto &Entry : FrontendPluginRegistry::entries())
    if (Entry.getName() == PluginName)
      return;
  static FrontendPluginRegistry::Add<Action> Entry(PluginName, "turns Grafter's annotations into metadata");
  registerAttributes();
}

} // namespace
} // namespace grafter
