// Registers the pass and its command-line options with the host: Clang, opt or lld.

#include "llvm-c/Core.h"
#include "llvm/IR/Module.h"
#include "llvm/Passes/PassBuilder.h"
#include "llvm/Support/CommandLine.h"
#if LLVM_VERSION_MAJOR >= 22
#include "llvm/Plugins/PassPlugin.h"
#else
#include "llvm/Passes/PassPlugin.h"
#endif

#include <cstdio>
#include <cstdlib>
#include <dlfcn.h>

using namespace llvm;

extern "C" {
// Defined in plugin.rs.
bool grafter_describe_option(size_t Index, const char **Name, const char **Help);
bool grafter_run(Module *M, bool Linking, const char *const *Settings, size_t Count, const char *Parameters);
}

namespace {

// The C++ interface differs between releases, so nothing else may be called in the wrong one.
void requireOwnRelease() {
  unsigned Major = 0;
  LLVMGetVersion(&Major, nullptr, nullptr);
  if (Major == LLVM_VERSION_MAJOR)
    return;
  std::fprintf(stderr,
               "grafter: error: this plugin is built for LLVM %d, but was loaded into LLVM %u; use 'grafter cc' or "
               "'grafter c++', which run the matching Clang\n",
               LLVM_VERSION_MAJOR, Major);
  std::_Exit(1);
}

std::vector<cl::list<std::string> *> addOptions() {
  requireOwnRelease();
  std::vector<cl::list<std::string> *> All;
  for (const char *Name, *Help; grafter_describe_option(All.size(), &Name, &Help);)
    All.push_back(new cl::list<std::string>(StringRef(Name), cl::desc(Help), cl::ValueOptional));
  return All;
}

// Hosts parse their command line after they load the library, and before they ask it for anything.
const std::vector<cl::list<std::string> *> Options = addOptions();

struct GrafterPass : PassInfoMixin<GrafterPass> {
  bool Linking;
  std::string Parameters;

  GrafterPass(bool Linking, StringRef Parameters = "") : Linking(Linking), Parameters(Parameters) {}
  static StringRef name() { return "grafter"; }
  // The marks must go even from functions that are not optimised.
  static bool isRequired() { return true; }

  PreservedAnalyses run(Module &M, ModuleAnalysisManager &) {
    std::vector<const char *> Settings;
    for (auto *Option : Options)
      for (const std::string &Value : *Option)
        Settings.insert(Settings.end(), {Option->ArgStr.data(), Value.c_str()});
    bool Changed = grafter_run(&M, Linking, Settings.data(), Settings.size() / 2, Parameters.c_str());
    return Changed ? PreservedAnalyses::none() : PreservedAnalyses::all();
  }
};

void registerPass(PassBuilder &Builder) {
  // Later in the pipeline, traversals have been inlined and turned into loops.
  Builder.registerPipelineStartEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel) { Passes.addPass(GrafterPass(false)); });
  Builder.registerFullLinkTimeOptimizationEarlyEPCallback(
      [](ModulePassManager &Passes, OptimizationLevel) { Passes.addPass(GrafterPass(true)); });
  Builder.registerPipelineParsingCallback([](StringRef Name, ModulePassManager &Passes, auto) {
    if (!Name.consume_front("grafter") || !(Name.empty() || (Name.consume_front("<") && Name.consume_back(">"))))
      return false;
    Passes.addPass(GrafterPass(true, Name));
    return true;
  });
}

// From LLVM 22, Clang loads pass plugins before it parses, which is in time for the attributes.
void loadAttributePlugin() {
  Dl_info Self;
  bool IsClang = dlsym(RTLD_DEFAULT, "_ZN5clang19getClangFullVersionB5cxx11Ev") ||
                 dlsym(RTLD_DEFAULT, "_ZN5clang19getClangFullVersionEv");
  if (LLVM_VERSION_MAJOR < 22 || !IsClang || !dladdr(reinterpret_cast<void *>(&registerPass), &Self))
    return;
  char *Path = realpath(Self.dli_fname, nullptr);
  if (!Path)
    return;
  // If it is missing, the header leaves a trace and the pass warns.
  dlopen((StringRef(Path).rsplit('/').first + "/libgrafter_attribute.so").str().c_str(), RTLD_LAZY);
  std::free(Path);
}

} // namespace

extern "C" void grafter_fill_plugin_info(void *Out) {
  loadAttributePlugin();
  auto *Info = new (Out) PassPluginLibraryInfo{};
  Info->APIVersion = LLVM_PLUGIN_API_VERSION;
  Info->PluginName = "grafter";
  Info->PluginVersion = LLVM_VERSION_STRING;
  Info->RegisterPassBuilderCallbacks = registerPass;
}
