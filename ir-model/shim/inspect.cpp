// Questions about IR that LLVM's C API cannot ask, and its diagnostics.

#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/CFG.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/TypeBasedAliasAnalysis.h"
#include "llvm/Analysis/ValueTracking.h"
#include "llvm/Demangle/Demangle.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/DiagnosticInfo.h"
#include "llvm/IR/DiagnosticPrinter.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/Operator.h"
#include "llvm/IR/Verifier.h"
#include "llvm/TargetParser/Triple.h"

#include <cstring>

using namespace llvm;

namespace {

char *owned(const std::string &Text) { return strdup(Text.c_str()); }

class Message : public DiagnosticInfo {
  StringRef Text;

  static int kind() {
    static const int Kind = getNextAvailablePluginDiagnosticKind();
    return Kind;
  }

public:
  Message(DiagnosticSeverity Severity, StringRef Text) : DiagnosticInfo(kind(), Severity), Text(Text) {}
  void print(DiagnosticPrinter &Printer) const override { Printer << Text; }
};

} // namespace

extern "C" {

struct GrafterBlock {
  BasicBlock *Block, *Dominator, *Loop, *OuterLoop;
};

// Fills Out in reverse post-order and returns the count, or -1 if a cycle has two entries.
int64_t grafter_control_flow(Function *F, GrafterBlock *Out) {
  DominatorTree Dominators(*F);
  LoopInfo Loops(Dominators);
  ReversePostOrderTraversal<Function *> Order(F);
  if (containsIrreducibleCFG<BasicBlock *>(Order, Loops))
    return -1;
  auto header = [](Loop *L) { return L ? L->getHeader() : nullptr; };
  int64_t Count = 0;
  for (BasicBlock *Block : Order) {
    DomTreeNode *Above = Dominators.getNode(Block)->getIDom();
    Loop *L = Loops.getLoopFor(Block);
    Out[Count++] = {Block, Above ? Above->getBlock() : nullptr, header(L), header(L ? L->getParentLoop() : nullptr)};
  }
  return Count;
}

// Splits a GEP into a constant and scaled indices, for which there is room for one each operand. Returns their
// count, or -1.
int64_t grafter_gep_offset(Module *M, Value *V, int64_t *Constant, Value **Indices, int64_t *Scales) {
  auto *Gep = cast<GEPOperator>(V);
#if LLVM_VERSION_MAJOR >= 20
  SmallMapVector<Value *, APInt, 4> Variable;
#else
  MapVector<Value *, APInt> Variable;
#endif
  unsigned Width = M->getDataLayout().getIndexSizeInBits(Gep->getPointerAddressSpace());
  APInt Offset(Width, 0);
  if (Gep->getType()->isVectorTy() || !Gep->collectOffset(M->getDataLayout(), Width, Variable, Offset))
    return -1;
  *Constant = Offset.getSExtValue();
  int64_t Count = 0;
  for (auto &[Index, Scale] : Variable) {
    Indices[Count] = Index;
    Scales[Count++] = Scale.getSExtValue();
  }
  return Count;
}

bool grafter_tags_may_alias(Module *M, Value *A, Value *B) {
  auto location = [&](Value *Tag) {
    AAMDNodes Nodes;
    Nodes.TBAA = cast<MDNode>(cast<MetadataAsValue>(Tag)->getMetadata());
    return MemoryLocation(nullptr, LocationSize::beforeOrAfterPointer(), Nodes);
  };
#if LLVM_VERSION_MAJOR >= 20
  TypeBasedAAResult Types(/*UsingTypeSanitizer=*/false);
#else
  TypeBasedAAResult Types;
#endif
  // The query wants these, though type-based analysis never looks at them.
  static thread_local TargetLibraryInfoImpl Library{Triple(M->getTargetTriple())};
  TargetLibraryInfo Info(Library);
  AAResults Results(Info);
  // SimpleAAQueryInfo needs a vtable that other releases lack, so they could not load us far enough to be told so.
  AAQueryInfo Query(Results, nullptr);
  return Types.alias(location(A), location(B), Query, nullptr) != AliasResult::NoAlias;
}

// Bit 0: reads its arguments' memory. 1: writes it. 2: reads other memory. 3: writes it. 4: may not return.
unsigned grafter_call_attributes(CallBase *Call) {
  MemoryEffects All = Call->getMemoryEffects();
  ModRefInfo Arguments = All.getModRef(IRMemLocation::ArgMem);
  ModRefInfo Other = All.getWithoutLoc(IRMemLocation::ArgMem).getModRef();
  return isRefSet(Arguments) | isModSet(Arguments) << 1 | isRefSet(Other) << 2 | isModSet(Other) << 3 |
         (!Call->willReturn() || !Call->doesNotThrow()) << 4;
}

bool grafter_is_simple_access(Instruction *I) { return !I->isVolatile() && !I->isAtomic(); }
bool grafter_has_effects(Instruction *I) { return I->mayHaveSideEffects() || I->mayReadFromMemory(); }
bool grafter_is_interposable(GlobalValue *G) { return G->isInterposable(); }
bool grafter_has_final_initializer(GlobalVariable *G) { return G->hasDefinitiveInitializer(); }
bool grafter_is_static_alloca(AllocaInst *A) { return A->isStaticAlloca(); }
Value *grafter_underlying_object(Value *V) { return getUnderlyingObject(V, 0); }
unsigned grafter_operation_flags(Value *V) { return V->getRawSubclassOptionalData(); }

Value *grafter_strip_offsets(Module *M, Value *V, int64_t *Offset) {
  APInt Sum(M->getDataLayout().getIndexTypeSizeInBits(V->getType()), 0);
  Value *Base = V->stripAndAccumulateConstantOffsets(M->getDataLayout(), Sum, true);
  *Offset = Sum.getSExtValue();
  return Base;
}

void grafter_switch_case(SwitchInst *Switch, unsigned Index, Value **Constant, BasicBlock **Target) {
  auto Case = Switch->case_begin() + Index;
  *Constant = Case->getCaseValue();
  *Target = Case->getCaseSuccessor();
}

// Whether one function could hold the code of both.
bool grafter_are_compatible(Function *A, Function *B) {
  for (const char *Name : {"target-cpu", "target-features"})
    if (A->getFnAttribute(Name) != B->getFnAttribute(Name))
      return false;
  bool SamePersonality =
      !A->hasPersonalityFn() || !B->hasPersonalityFn() || A->getPersonalityFn() == B->getPersonalityFn();
  return SamePersonality && A->hasFnAttribute(Attribute::StrictFP) == B->hasFnAttribute(Attribute::StrictFP) &&
         AttributeFuncs::areInlineCompatible(*A, *B);
}

// The location of an instruction after Depth steps outwards through inlined calls, or null.
DILocation *grafter_location(Instruction *I, unsigned Depth) {
  DILocation *At = I->getDebugLoc().get();
  for (; At && Depth; --Depth)
    At = At->getInlinedAt();
  return At;
}

char *grafter_location_parts(DILocation *At, unsigned *Line, unsigned *Column) {
  *Line = At->getLine();
  *Column = At->getColumn();
  return owned(At->getFilename().str());
}

// The qualified name, without a function's parameters.
char *grafter_demangle(const char *Symbol) {
  ItaniumPartialDemangler Parts;
  if (!Parts.partialDemangle(Symbol) && Parts.isFunction())
    if (char *Name = Parts.getFunctionName(nullptr, nullptr))
      return Name;
  return owned(demangle(Symbol));
}

// The verifier's complaint, or null.
char *grafter_verify(Function *F) {
  std::string Text;
  raw_string_ostream Stream(Text);
  return verifyFunction(*F, &Stream) ? owned(Stream.str()) : nullptr;
}

void grafter_remark(Function *F, DILocation *At, bool Missed, const char *Name, const char *Text) {
  DiagnosticLocation Where = At ? DiagnosticLocation(DebugLoc(At)) : DiagnosticLocation(F->getSubprogram());
  if (Missed)
    F->getContext().diagnose(OptimizationRemarkMissed("grafter", Name, Where, &F->getEntryBlock()) << Text);
  else
    F->getContext().diagnose(OptimizationRemark("grafter", Name, Where, &F->getEntryBlock()) << Text);
}

void grafter_diagnose(Module *M, bool Error, const char *Text) {
  M->getContext().diagnose(Message(Error ? DS_Error : DS_Warning, Text));
}

} // extern "C"
