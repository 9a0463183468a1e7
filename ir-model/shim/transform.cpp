// Changes to IR that LLVM's C API cannot make.

#include "llvm/Analysis/AliasAnalysis.h"
#include "llvm/Analysis/AssumptionCache.h"
#include "llvm/Analysis/Loads.h"
#include "llvm/Analysis/LoopInfo.h"
#include "llvm/Analysis/InlineCost.h"
#include "llvm/Analysis/OptimizationRemarkEmitter.h"
#include "llvm/Analysis/ScalarEvolution.h"
#include "llvm/Analysis/TargetLibraryInfo.h"
#include "llvm/Analysis/TargetTransformInfo.h"
#include "llvm/Bitcode/BitcodeReader.h"
#include "llvm/IR/DIBuilder.h"
#include "llvm/IR/Dominators.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"
#include "llvm/IR/PassInstrumentation.h"
#include "llvm/Linker/Linker.h"
#include "llvm/Transforms/Scalar/DCE.h"
#include "llvm/Transforms/Scalar/EarlyCSE.h"
#include "llvm/Transforms/Scalar/InstSimplifyPass.h"
#include "llvm/Transforms/Scalar/SROA.h"
#include "llvm/Transforms/Scalar/SimplifyCFG.h"
#include "llvm/Transforms/Utils/Cloning.h"
#include "llvm/Transforms/Utils/Local.h"
#include "llvm/Transforms/Utils/LoopSimplify.h"
#include "llvm/Transforms/Utils/LoopUtils.h"
#include "llvm/Transforms/Utils/ModuleUtils.h"
#include "llvm/Transforms/Utils/PromoteMemToReg.h"
#include "llvm/Transforms/Utils/UnrollLoop.h"

using namespace llvm;

namespace {

// Runs passes outside the host's pass manager, which would skip some and cache results for functions that we delete.
template <typename... Passes> void run(Function &F, Passes... All) {
  FunctionAnalysisManager Analyses;
  Analyses.registerPass([] { return PassInstrumentationAnalysis(); });
  Analyses.registerPass([] { return DominatorTreeAnalysis(); });
  Analyses.registerPass([] { return AssumptionAnalysis(); });
  Analyses.registerPass([] { return TargetLibraryAnalysis(); });
  Analyses.registerPass([] { return TargetIRAnalysis(); });
  (Analyses.invalidate(F, All.run(F, Analyses)), ...);
}

// std::min and std::max choose between addresses, and then load again what they have just compared. Choosing between
// the values instead spares each operand a read that depends on the other.
void chooseValues(Function &F) {
  for (Instruction &I : make_early_inc_range(instructions(F))) {
    auto *Load = dyn_cast<LoadInst>(&I);
    auto *Choice = Load && Load->isSimple() ? dyn_cast<SelectInst>(Load->getPointerOperand()) : nullptr;
    if (!Choice)
      continue;
    auto available = [&](Value *Address) -> Value * {
      BasicBlock::iterator From = Load->getIterator();
      Value *Found = findAvailablePtrLoadStore(MemoryLocation::get(Load).getWithNewPtr(Address), Load->getType(), false,
                                               Load->getParent(), From, 32, nullptr, nullptr, nullptr);
      return Found && Found->getType() == Load->getType() ? Found : nullptr;
    };
    Value *Yes = available(Choice->getTrueValue()), *No = available(Choice->getFalseValue());
    if (Yes && No) {
      Load->replaceAllUsesWith(IRBuilder<>(Load).CreateSelect(Choice->getCondition(), Yes, No));
      Load->eraseFromParent();
    }
  }
}

void useRecordsLike(Function *F, Module *M) {
#if LLVM_VERSION_MAJOR < 21
  F->setIsNewDbgInfoFormat(M->IsNewDbgInfoFormat);
#else
  (void)F, (void)M;
#endif
}

} // namespace

extern "C" {

// An empty internal function with the type, attributes and debug scope of F.
Function *grafter_twin(Function *F, const char *Name) {
  Function *Twin = Function::Create(F->getFunctionType(), GlobalValue::InternalLinkage, Name, F->getParent());
  useRecordsLike(Twin, F->getParent());
  Twin->setAttributes(F->getAttributes());
  Twin->setCallingConv(F->getCallingConv());
  Twin->setSubprogram(F->getSubprogram());
  if (F->hasPersonalityFn())
    Twin->setPersonalityFn(F->getPersonalityFn());
  return Twin;
}

// Copies the body into a twin. Unlike CloneFunction this keeps the debug scopes, so the code can go back into F.
void grafter_copy_body(Function *F, Function *Twin) {
  ValueToValueMapTy Map;
  for (auto [From, To] : zip(F->args(), Twin->args()))
    Map[&From] = &To;
  SmallVector<BasicBlock *> Blocks;
  for (BasicBlock &Block : *F) {
    Blocks.push_back(CloneBasicBlock(&Block, Map, "", Twin));
    Map[&Block] = Blocks.back();
  }
  for (Instruction &I : make_early_inc_range(instructions(Twin))) {
    I.dropDbgRecords();
    I.setMetadata(LLVMContext::MD_DIAssignID, nullptr);
    if (isa<DbgInfoIntrinsic>(I))
      I.eraseFromParent();
  }
  remapInstructionsInBlocks(Blocks, Map);
}

// Gives F a debug scope of its own, which it needs to stay in the module beside the function that it copies.
Function *grafter_clone(Function *F) {
  ValueToValueMapTy Map;
  return CloneFunction(F, Map);
}

void grafter_simplify(Function *F) {
  run(*F, SROAPass(SROAOptions::ModifyCFG), InstSimplifyPass(), SimplifyCFGPass());
  chooseValues(*F);
  run(*F, DCEPass());
}

void grafter_merge_loads(Function *F) { run(*F, EarlyCSEPass()); }

// Unrolls the innermost loops that hold one of these instructions, if they make at most Rounds rounds.
bool grafter_unroll(Function *F, Instruction **Inside, size_t Count, unsigned Rounds) {
  DominatorTree Dominators(*F);
  LoopInfo Loops(Dominators);
  AssumptionCache Assumptions(*F);
  TargetLibraryInfoImpl Known{Triple(F->getParent()->getTargetTriple())};
  TargetLibraryInfo Library(Known);
  TargetTransformInfo Target(F->getDataLayout());
  OptimizationRemarkEmitter Remarks(F, nullptr);
  ScalarEvolution Evolution(*F, Library, Assumptions, Dominators, Loops);
  SmallSetVector<Loop *, 4> Wanted;
  for (Instruction *I : ArrayRef(Inside, Count))
    if (Loop *L = Loops.getLoopFor(I->getParent()); L && L->isInnermost())
      Wanted.insert(L);
  bool Changed = false;
  for (Loop *L : Wanted) {
    // The test at the top runs once more than the body.
    UnrollLoopOptions Options{};
    Options.Count = Evolution.getSmallConstantMaxTripCount(L);
    if (Options.Count == 0 || Options.Count > Rounds + 1)
      continue;
    simplifyLoop(L, &Dominators, &Loops, &Evolution, &Assumptions, nullptr, false);
    formLCSSARecursively(*L->getOutermostLoop(), Dominators, &Loops, &Evolution);
    UnrollLoop(L, Options, &Loops, &Evolution, &Dominators, &Assumptions, &Target, &Remarks, false);
    Changed = true;
  }
  return Changed;
}

void grafter_close_loops(Function *F) {
  removeUnreachableBlocks(*F);
  DominatorTree Dominators(*F);
  LoopInfo Loops(Dominators);
  for (Loop *L : Loops)
    formLCSSARecursively(*L, Dominators, &Loops, nullptr);
}

void grafter_promote(Function *F, AllocaInst **Slots, size_t Count) {
  removeUnreachableBlocks(*F);
  DominatorTree Dominators(*F);
  PromoteMemToReg(ArrayRef(Slots, Count), Dominators);
}

bool grafter_inline(CallBase *Call, Function *Body) {
  Value *Callee = Call->getCalledOperand();
  Call->setCalledOperand(Body);
  InlineFunctionInfo Info;
  if (isInlineViable(*Body).isSuccess() && InlineFunction(*Call, Info, false, nullptr, false).isSuccess())
    return true;
  Call->setCalledOperand(Callee);
  return false;
}

// Moves a block's terminator into a block of its own.
void grafter_split_terminator(BasicBlock *Block) { Block->splitBasicBlock(Block->getTerminator()); }

void grafter_drop_wrap_flags(Instruction *I) { I->dropPoisonGeneratingFlags(); }

// A call with the type, attributes and metadata of Model; an invoke if Unwind is given.
Value *grafter_call_like(IRBuilder<> *Builder, CallBase *Model, Value *Callee, Value **Arguments, BasicBlock *Normal,
                         BasicBlock *Unwind) {
  ArrayRef<Value *> All(Arguments, Model->arg_size());
  FunctionType *Type = Model->getFunctionType();
  CallBase *Call = Unwind ? static_cast<CallBase *>(Builder->CreateInvoke(Type, Callee, Normal, Unwind, All))
                          : Builder->CreateCall(Type, Callee, All);
  Call->setAttributes(Model->getAttributes());
  Call->setCallingConv(Model->getCallingConv());
  if (isa<FPMathOperator>(Call))
    Call->copyFastMathFlags(Model);
  return Call;
}

// Gives F the attributes of Model that say how to compile it, and none that describe what it does.
void grafter_copy_code_attributes(Function *F, Function *Model) {
  useRecordsLike(F, F->getParent());
  for (Attribute A : Model->getAttributes().getFnAttrs()) {
    if (A.isStringAttribute()) {
      if (A.getKindAsString() != "llvm.assume" && !A.getKindAsString().starts_with("grafter"))
        F->addFnAttr(A);
      continue;
    }
    StringRef Name = Attribute::getNameFromAttrKind(A.getKindAsEnum());
    if (Name.starts_with("sanitize_") || Name.starts_with("ssp") ||
        is_contained({"uwtable", "optsize", "minsize", "null_pointer_is_valid", "strictfp", "noredzone",
                      "shadowcallstack", "safestack", "noimplicitfloat", "speculative_load_hardening", "vscale_range",
                      "fn_ret_thunk_extern", "noprofile"},
                     Name))
      F->addFnAttr(A);
  }
}

// Gives F an artificial debug scope beside that of Model, if Model has one.
void grafter_add_scope(Function *F, Function *Model) {
  DISubprogram *Like = Model->getSubprogram();
  if (!Like || F->getSubprogram())
    return;
  DIBuilder Builder(*F->getParent(), false, Like->getUnit());
  DISubprogram *Scope = Builder.createFunction(
      Like->getFile(), F->getName(), "", Like->getFile(), 0, Builder.createSubroutineType(Builder.getOrCreateTypeArray({})),
      0, DINode::FlagArtificial, DISubprogram::toSPFlags(true, true, Like->isOptimized()));
  Builder.finalizeSubprogram(Scope);
  F->setSubprogram(Scope);
}

// Makes what Builder builds next come from where Source does, as inlined into the function being built. Each Copy of
// one function is an inlined call of its own. Without a source, the code has no line.
void grafter_locate(IRBuilder<> *Builder, Instruction *Source, unsigned Copy) {
  DISubprogram *Scope = Builder->GetInsertBlock()->getParent()->getSubprogram();
  if (!Scope)
    return Builder->SetCurrentDebugLocation(DebugLoc());
  LLVMContext &Context = Builder->getContext();
  SmallVector<DILocation *> Frames;
  for (DILocation *At = Source ? Source->getDebugLoc().get() : nullptr; At; At = At->getInlinedAt())
    Frames.push_back(At);
  if (!Frames.empty() && Frames.back()->getScope()->getSubprogram() == Scope)
    return Builder->SetCurrentDebugLocation(Frames.front());
  DILocation *Result = DILocation::get(Context, 0, Frames.empty() ? 0 : Copy + 1, Scope);
  for (DILocation *At : reverse(Frames)) {
#if LLVM_VERSION_MAJOR >= 22
    // In optimised code only the lines that have an atom get breakpoints.
    Result = DILocation::get(Context, At->getLine(), At->getColumn(), At->getScope(), Result, At->isImplicitCode(),
                             At->getAtomGroup(), At->getAtomRank());
#else
    Result = DILocation::get(Context, At->getLine(), At->getColumn(), At->getScope(), Result);
#endif
  }
  Builder->SetCurrentDebugLocation(Result);
}

// Inserts a copy of Source, at the builder's debug location.
Value *grafter_insert_copy(IRBuilder<> *Builder, Instruction *Source) {
  Instruction *Copy = Builder->Insert(Source->clone());
  Copy->setDebugLoc(Builder->getCurrentDebugLocation());
  Copy->setMetadata(LLVMContext::MD_loop, nullptr);
  Copy->setMetadata("grafter.note", nullptr);
  return Copy;
}

// Moves the code of Twin to the front of F. A branch in Twin to Placeholder then goes to F's old code, which is
// deleted if there is none.
void grafter_adopt_body(Function *F, Function *Twin, BasicBlock *Placeholder) {
  BasicBlock &Old = F->getEntryBlock(), &New = Twin->getEntryBlock();
  for (auto [From, To] : zip(Twin->args(), F->args()))
    From.replaceAllUsesWith(&To);
  if (Twin->hasPersonalityFn())
    F->setPersonalityFn(Twin->getPersonalityFn());
  SmallVector<AllocaInst *> Locals;
  for (Instruction &I : Old)
    if (auto *Local = dyn_cast<AllocaInst>(&I); Local && Local->isStaticAlloca() && Placeholder)
      Locals.push_back(Local);
  F->splice(F->begin(), Twin);
  for (AllocaInst *Local : reverse(Locals))
    Local->moveBefore(New, New.begin());
  if (Placeholder)
    Placeholder->replaceAllUsesWith(&Old);
  removeUnreachableBlocks(*F);
}

void grafter_delete_body(Function *F) { F->dropAllReferences(); }
void grafter_drop_dead_constants(Constant *C) { C->removeDeadConstantUsers(); }

void grafter_make_preemptible(GlobalValue *G) { G->setDSOLocal(G->isImplicitDSOLocal()); }

void grafter_keep(Module *M, GlobalValue **Values, size_t Count) { appendToCompilerUsed(*M, ArrayRef(Values, Count)); }

void grafter_stop_keeping(Module *M, Constant **Values, size_t Count) {
  SmallPtrSet<Constant *, 16> All(Values, Values + Count);
  removeFromUsedLists(*M, [&](Constant *C) { return All.contains(C); });
}

void grafter_exempt_from_sanitizers(GlobalVariable *G) {
  GlobalValue::SanitizerMetadata Exempt;
  Exempt.NoAddress = Exempt.NoHWAddress = true;
  G->setSanitizerMetadata(Exempt);
}

// Links in portable bitcode, retargeted to M.
bool grafter_link(Module *M, const char *Bytes, size_t Size) {
  auto Parsed = parseBitcodeFile(MemoryBufferRef(StringRef(Bytes, Size), "grafter"), M->getContext());
  if (!Parsed) {
    consumeError(Parsed.takeError());
    return false;
  }
  Module &Runtime = **Parsed;
  Runtime.setTargetTriple(M->getTargetTriple());
  Runtime.setDataLayout(M->getDataLayout());
  while (!Runtime.named_metadata_empty())
    Runtime.eraseNamedMetadata(&*Runtime.named_metadata_begin());
  for (Function &F : Runtime)
    for (const char *Name : {"target-cpu", "target-features", "tune-cpu", "min-legal-vector-width"})
      F.removeFnAttr(Name);
  return !Linker::linkModules(*M, std::move(*Parsed));
}

} // extern "C"
