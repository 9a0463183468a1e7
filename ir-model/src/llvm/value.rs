//! Values: constants, globals, arguments and instructions.

use std::ptr::null_mut;

use super::sys::core::*;
use super::sys::prelude::LLVMValueRef;
use super::sys::{LLVMUnnamedAddr, LLVMVisibility};
use super::{Block, Linkage, Opcode, Predicate, Type, borrowed_text, shim};

/// Its order is that of addresses, so nothing that reaches the output may depend on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value(pub(super) LLVMValueRef);

macro_rules! kind_tests {
    ($($name:ident => $test:ident),* $(,)?) => {
        $(pub fn $name(self) -> bool { !unsafe { $test(self.0) }.is_null() })*
    };
}

macro_rules! shim_tests {
    ($($name:ident => $test:ident),* $(,)?) => {
        $(pub fn $name(self) -> bool { unsafe { shim::$test(self.0) } })*
    };
}

impl Value {
    pub(super) fn wrap(raw: LLVMValueRef) -> Option<Value> {
        (!raw.is_null()).then_some(Value(raw))
    }

    kind_tests! {
        is_instruction => LLVMIsAInstruction,
        is_argument => LLVMIsAArgument,
        is_constant => LLVMIsAConstant,
        is_function => LLVMIsAFunction,
        is_variable => LLVMIsAGlobalVariable,
        is_global => LLVMIsAGlobalValue,
        is_alias => LLVMIsAGlobalAlias,
        is_undefined => LLVMIsAUndefValue,
        is_terminator => LLVMIsATerminatorInst,
        is_inline_assembly => LLVMIsAInlineAsm,
    }

    shim_tests! {
        is_simple_access => grafter_is_simple_access,
        has_effects => grafter_has_effects,
        is_interposable => grafter_is_interposable,
        has_final_initializer => grafter_has_final_initializer,
        is_static_alloca => grafter_is_static_alloca,
    }

    pub fn ty(self) -> Type {
        Type(unsafe { LLVMTypeOf(self.0) })
    }

    pub fn name(self) -> String {
        let mut length = 0;
        unsafe { borrowed_text(LLVMGetValueName2(self.0, &mut length), length) }
    }

    pub fn set_name(self, name: &str) {
        unsafe { LLVMSetValueName2(self.0, name.as_ptr().cast(), name.len()) }
    }

    /// The operation of an instruction or constant expression.
    pub fn opcode(self) -> Option<Opcode> {
        if self.is_instruction() {
            return Some(unsafe { LLVMGetInstructionOpcode(self.0) });
        }
        Value::wrap(unsafe { LLVMIsAConstantExpr(self.0) }).map(|_| unsafe { LLVMGetConstOpcode(self.0) })
    }

    pub fn is(self, opcode: Opcode) -> bool {
        self.opcode() == Some(opcode)
    }

    /// Whether it is a call or an invoke.
    pub fn is_call(self) -> bool {
        matches!(self.opcode(), Some(Opcode::LLVMCall | Opcode::LLVMInvoke))
    }

    pub fn operand(self, index: usize) -> Value {
        Value(unsafe { LLVMGetOperand(self.0, index as u32) })
    }

    pub fn operands(self) -> Vec<Value> {
        self.nullable_operands().flatten().collect()
    }

    fn nullable_operands(self) -> impl Iterator<Item = Option<Value>> {
        (0..unsafe { LLVMGetNumOperands(self.0) }.max(0) as usize).map(move |index| Value::wrap(self.operand(index).0))
    }

    pub fn set_operand(self, index: usize, value: Value) {
        unsafe { LLVMSetOperand(self.0, index as u32, value.0) }
    }

    /// One entry for each use.
    pub fn users(self) -> Vec<Value> {
        let first = unsafe { LLVMGetFirstUse(self.0) };
        std::iter::successors((!first.is_null()).then_some(first), |&at| {
            Some(unsafe { LLVMGetNextUse(at) }).filter(|next| !next.is_null())
        })
        .map(|at| Value(unsafe { LLVMGetUser(at) }))
        .collect()
    }

    pub fn is_used(self) -> bool {
        if self.is_global() {
            unsafe { shim::grafter_drop_dead_constants(self.0) }
        }
        !unsafe { LLVMGetFirstUse(self.0) }.is_null()
    }

    pub fn replace_uses(self, with: Value) {
        unsafe { LLVMReplaceAllUsesWith(self.0, with.0) }
    }

    /// Erases an instruction, function or variable.
    pub fn erase(self) {
        if self.is_function() {
            unsafe { LLVMDeleteFunction(self.0) }
        } else if self.is_variable() {
            unsafe { LLVMDeleteGlobal(self.0) }
        } else {
            unsafe { LLVMInstructionEraseFromParent(self.0) }
        }
    }

    /// An integer constant of at most 64 bits, sign-extended.
    pub fn as_int(self) -> Option<i64> {
        Value::wrap(unsafe { LLVMIsAConstantInt(self.0) })?;
        (self.ty().int_width()? <= 64).then(|| unsafe { LLVMConstIntGetSExtValue(self.0) })
    }

    pub fn is_zero(self) -> bool {
        unsafe { LLVMIsNull(self.0) != 0 }
    }

    /// The alloca, global or other value that a pointer is an offset from.
    pub fn underlying_object(self) -> Value {
        Value(unsafe { shim::grafter_underlying_object(self.0) })
    }

    pub fn block(self) -> Block {
        Block(unsafe { LLVMGetInstructionParent(self.0) })
    }

    pub fn next_instruction(self) -> Option<Value> {
        Value::wrap(unsafe { LLVMGetNextInstruction(self.0) })
    }

    pub fn predicate(self) -> Predicate {
        let predicate = unsafe { LLVMGetICmpPredicate(self.0) };
        Option::from(predicate).unwrap_or(Predicate::LLVMIntEQ)
    }

    /// What sets an instruction apart from others with its opcode, type and operands.
    pub fn variant(self) -> Vec<i64> {
        let mut variant = vec![unsafe { shim::grafter_operation_flags(self.0) }.into()];
        match self.opcode() {
            Some(Opcode::LLVMICmp) => variant.push(self.predicate() as i64),
            Some(Opcode::LLVMFCmp) => variant.push(unsafe { LLVMGetFCmpPredicate(self.0) } as i64),
            Some(Opcode::LLVMExtractValue | Opcode::LLVMInsertValue) => variant.extend(unsafe {
                std::slice::from_raw_parts(LLVMGetIndices(self.0), LLVMGetNumIndices(self.0) as usize)
                    .iter()
                    .map(|&index| i64::from(index))
            }),
            _ => {}
        }
        variant
    }

    pub fn is_exact(self) -> bool {
        unsafe { LLVMGetExact(self.0) != 0 }
    }

    pub fn drop_wrap_flags(self) {
        unsafe { shim::grafter_drop_wrap_flags(self.0) }
    }

    pub fn allocated_type(self) -> Type {
        Type(unsafe { LLVMGetAllocatedType(self.0) })
    }

    pub fn gep_source_type(self) -> Type {
        Type(unsafe { LLVMGetGEPSourceElementType(self.0) })
    }

    pub fn alignment(self) -> u32 {
        unsafe { LLVMGetAlignment(self.0) }
    }

    pub fn set_alignment(self, bytes: u32) {
        unsafe { LLVMSetAlignment(self.0, bytes) }
    }

    /// A phi's values, with the blocks that they come from.
    pub fn incoming(self) -> Vec<(Value, Block)> {
        let entry = |i| unsafe { (Value(LLVMGetIncomingValue(self.0, i)), Block(LLVMGetIncomingBlock(self.0, i))) };
        (0..unsafe { LLVMCountIncoming(self.0) }).map(entry).collect()
    }

    pub fn incoming_from(self, from: Block) -> Option<Value> {
        self.incoming().into_iter().find(|&(_, block)| block == from).map(|(value, _)| value)
    }

    /// A terminator's targets. For an invoke, the normal one comes first.
    pub fn successors(self) -> Vec<Block> {
        (0..unsafe { LLVMGetNumSuccessors(self.0) }).map(|i| Block(unsafe { LLVMGetSuccessor(self.0, i) })).collect()
    }

    pub fn set_successor(self, index: usize, target: Block) {
        unsafe { LLVMSetSuccessor(self.0, index as u32, target.0) }
    }

    /// A switch's cases, without the default.
    pub fn cases(self) -> Vec<(Value, Block)> {
        let case = |index| {
            let (mut constant, mut target) = (null_mut(), null_mut());
            unsafe { shim::grafter_switch_case(self.0, index, &mut constant, &mut target) };
            (Value(constant), Block(target))
        };
        (0..unsafe { LLVMGetNumSuccessors(self.0) } - 1).map(case).collect()
    }

    pub fn is_block(self) -> bool {
        unsafe { LLVMValueIsBasicBlock(self.0) != 0 }
    }

    fn metadata_kind(self, kind: &str) -> u32 {
        unsafe { LLVMGetMDKindIDInContext(LLVMGetTypeContext(self.ty().0), kind.as_ptr().cast(), kind.len() as u32) }
    }

    /// An instruction's metadata of one kind.
    pub fn metadata(self, kind: &str) -> Option<Value> {
        Value::wrap(unsafe { LLVMGetMetadata(self.0, self.metadata_kind(kind)) })
    }

    pub fn set_metadata(self, kind: &str, node: Option<Value>) {
        unsafe { LLVMSetMetadata(self.0, self.metadata_kind(kind), node.map_or(null_mut(), |node| node.0)) }
    }

    /// The text of a metadata string.
    pub fn metadata_text(self) -> Option<String> {
        Value::wrap(unsafe { LLVMIsAMDString(self.0) })?;
        let mut length = 0;
        Some(unsafe { borrowed_text(LLVMGetMDString(self.0, &mut length), length as usize) })
    }

    /// The operands of a metadata node.
    pub fn metadata_operands(self) -> Vec<Option<Value>> {
        if unsafe { LLVMIsAMDNode(self.0) }.is_null() {
            return Vec::new();
        }
        self.nullable_operands().collect()
    }

    pub fn is_declaration(self) -> bool {
        unsafe { LLVMIsDeclaration(self.0) != 0 }
    }

    /// The type of a function, or of what a variable holds.
    pub fn value_type(self) -> Type {
        Type(unsafe { LLVMGlobalGetValueType(self.0) })
    }

    pub fn linkage(self) -> Linkage {
        unsafe { LLVMGetLinkage(self.0) }
    }

    pub fn set_linkage(self, linkage: Linkage) {
        unsafe { LLVMSetLinkage(self.0, linkage) }
    }

    pub fn is_internal(self) -> bool {
        matches!(self.linkage(), Linkage::LLVMInternalLinkage | Linkage::LLVMPrivateLinkage)
    }

    /// Whether the module may drop this global once nothing uses it.
    pub fn is_discardable(self) -> bool {
        use Linkage::*;
        self.is_internal()
            || matches!(
                self.linkage(),
                LLVMLinkOnceODRLinkage | LLVMLinkOnceAnyLinkage | LLVMAvailableExternallyLinkage
            )
    }

    /// Makes a function into a body that is never emitted.
    pub fn make_available_externally(self) {
        self.set_linkage(Linkage::LLVMAvailableExternallyLinkage);
        unsafe {
            super::sys::comdat::LLVMSetComdat(self.0, null_mut());
            LLVMSetVisibility(self.0, LLVMVisibility::LLVMDefaultVisibility);
            LLVMSetUnnamedAddress(self.0, LLVMUnnamedAddr::LLVMNoUnnamedAddr);
        }
    }

    /// Lets a declaration stay undefined, as a null address.
    pub fn make_weak_reference(self) {
        self.set_linkage(Linkage::LLVMExternalWeakLinkage);
        unsafe { shim::grafter_make_preemptible(self.0) }
    }

    pub fn initializer(self) -> Option<Value> {
        Value::wrap(unsafe { LLVMGetInitializer(self.0) })
    }

    pub fn set_initializer(self, value: Value) {
        unsafe { LLVMSetInitializer(self.0, value.0) }
    }

    pub fn is_read_only(self) -> bool {
        unsafe { LLVMIsGlobalConstant(self.0) != 0 }
    }

    pub fn set_read_only(self) {
        unsafe { LLVMSetGlobalConstant(self.0, 1) }
    }

    pub fn is_in_section(self, section: &str) -> bool {
        let own = unsafe { LLVMGetSection(self.0) };
        !own.is_null() && unsafe { std::ffi::CStr::from_ptr(own) }.to_bytes() == section.as_bytes()
    }

    pub fn set_section(self, section: &str) {
        unsafe { LLVMSetSection(self.0, super::c_string(section).as_ptr()) }
    }

    pub fn exempt_from_sanitizers(self) {
        unsafe { shim::grafter_exempt_from_sanitizers(self.0) }
    }

    pub fn aliasee(self) -> Value {
        Value(unsafe { LLVMAliasGetAliasee(self.0) })
    }

    /// The text that a variable is initialised to, without the final NUL.
    pub fn text(self) -> Option<String> {
        let data = Some(self).filter(|global| global.is_variable())?.initializer()?;
        Value::wrap(unsafe { LLVMIsAConstantDataSequential(data.0) })?;
        let mut length = 0;
        (unsafe { LLVMIsConstantString(data.0) } != 0).then(|| {
            unsafe { borrowed_text(LLVMGetAsString(data.0, &mut length), length) }.trim_end_matches('\0').to_owned()
        })
    }
}
