//! Functions, their blocks, calls and attributes.

use std::ptr::null_mut;

use super::sys::core::*;
use super::sys::prelude::{LLVMAttributeRef, LLVMBasicBlockRef, LLVMContextRef};
use super::sys::{LLVMAttributeFunctionIndex, LLVMTailCallKind};
use super::{Opcode, Type, Value, borrowed_text, c_string, owned_text, shim};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Block(pub(super) LLVMBasicBlockRef);

/// A block's place in the control flow. Loops are named by their headers.
#[derive(Clone, Copy, Debug)]
pub struct BlockInfo {
    pub block: Block,
    pub dominator: Option<Block>,
    pub innermost_loop: Option<Block>,
    pub next_loop: Option<Block>,
}

/// What an attribute is attached to.
#[derive(Clone, Copy)]
pub enum Position {
    Function,
    Result,
    Parameter(usize),
}

impl Position {
    fn index(self) -> u32 {
        match self {
            Position::Function => LLVMAttributeFunctionIndex,
            Position::Result => 0,
            Position::Parameter(index) => index as u32 + 1,
        }
    }
}

impl Block {
    fn wrap(raw: LLVMBasicBlockRef) -> Option<Block> {
        (!raw.is_null()).then_some(Block(raw))
    }

    pub fn instructions(self) -> Vec<Value> {
        std::iter::successors(self.first(), |at| at.next_instruction()).collect()
    }

    pub fn first(self) -> Option<Value> {
        Value::wrap(unsafe { LLVMGetFirstInstruction(self.0) })
    }

    pub fn phis(self) -> Vec<Value> {
        std::iter::successors(self.first(), |at| at.next_instruction())
            .take_while(|at| at.is(Opcode::LLVMPHI))
            .collect()
    }

    pub fn terminator(self) -> Value {
        Value(unsafe { LLVMGetLastInstruction(self.0) })
    }

    pub fn successors(self) -> Vec<Block> {
        self.terminator().successors()
    }

    pub fn function(self) -> Value {
        Value(unsafe { LLVMGetBasicBlockParent(self.0) })
    }

    pub fn is_address_taken(self) -> bool {
        Value(unsafe { LLVMBasicBlockAsValue(self.0) }).users().iter().any(|user| user.is_constant())
    }

    pub fn split_terminator(self) {
        unsafe { shim::grafter_split_terminator(self.0) }
    }
}

fn attribute_kind(name: &str) -> u32 {
    unsafe { LLVMGetEnumAttributeKindForName(name.as_ptr().cast(), name.len()) }
}

/// Methods of functions.
impl Value {
    fn context(self) -> LLVMContextRef {
        unsafe { LLVMGetTypeContext(self.ty().0) }
    }

    pub fn parameters(self) -> Vec<Value> {
        (0..unsafe { LLVMCountParams(self.0) }).map(|i| Value(unsafe { LLVMGetParam(self.0, i) })).collect()
    }

    pub fn blocks(self) -> Vec<Block> {
        let first = Block::wrap(unsafe { LLVMGetFirstBasicBlock(self.0) });
        std::iter::successors(first, |at| Block::wrap(unsafe { LLVMGetNextBasicBlock(at.0) })).collect()
    }

    pub fn entry(self) -> Block {
        Block(unsafe { LLVMGetEntryBasicBlock(self.0) })
    }

    pub fn instructions(self) -> Vec<Value> {
        self.blocks().into_iter().flat_map(Block::instructions).collect()
    }

    pub fn calls(self) -> Vec<Value> {
        let mut all = self.instructions();
        all.retain(|instruction| instruction.is_call());
        all
    }

    pub fn add_block(self) -> Block {
        Block(unsafe { LLVMAppendBasicBlockInContext(self.context(), self.0, c"".as_ptr()) })
    }

    /// The reachable blocks in reverse post-order. None if a cycle has two entries.
    pub fn control_flow(self) -> Option<Vec<BlockInfo>> {
        let mut rows = vec![[null_mut(); 4]; unsafe { LLVMCountBasicBlocks(self.0) } as usize];
        let count = usize::try_from(unsafe { shim::grafter_control_flow(self.0, rows.as_mut_ptr()) }).ok()?;
        let info = |row: &[LLVMBasicBlockRef; 4]| BlockInfo {
            block: Block(row[0]),
            dominator: Block::wrap(row[1]),
            innermost_loop: Block::wrap(row[2]),
            next_loop: Block::wrap(row[3]),
        };
        Some(rows[..count].iter().map(info).collect())
    }

    pub fn personality(self) -> Option<Value> {
        (unsafe { LLVMHasPersonalityFn(self.0) } != 0).then(|| Value(unsafe { LLVMGetPersonalityFn(self.0) }))
    }

    pub fn set_personality(self, personality: Value) {
        unsafe { LLVMSetPersonalityFn(self.0, personality.0) }
    }

    pub fn convention(self) -> u32 {
        unsafe { LLVMGetFunctionCallConv(self.0) }
    }

    pub fn set_convention(self, convention: u32) {
        if self.is_function() {
            unsafe { LLVMSetFunctionCallConv(self.0, convention) }
        } else {
            unsafe { LLVMSetInstructionCallConv(self.0, convention) }
        }
    }

    pub fn is_intrinsic(self) -> bool {
        unsafe { LLVMGetIntrinsicID(self.0) != 0 }
    }

    /// An empty function with this one's type, attributes and debug scope. It must not outlive the pass.
    pub fn twin(self, name: &str) -> Value {
        Value(unsafe { shim::grafter_twin(self.0, c_string(name).as_ptr()) })
    }

    /// A twin with a copy of the body.
    pub fn private_copy(self) -> Value {
        let twin = self.twin("");
        unsafe { shim::grafter_copy_body(self.0, twin.0) };
        twin
    }

    /// A copy that may stay in the module.
    pub fn lasting_copy(self) -> Value {
        Value(unsafe { shim::grafter_clone(self.0) })
    }

    /// Puts a twin's code in front. Its branches to `placeholder` lead to the old code.
    pub fn adopt_body(self, twin: Value, placeholder: Option<Block>) {
        unsafe { shim::grafter_adopt_body(self.0, twin.0, placeholder.map_or(null_mut(), |block| block.0)) }
    }

    pub fn delete_body(self) {
        unsafe { shim::grafter_delete_body(self.0) }
    }

    /// Moves locals into registers and tidies the control flow.
    pub fn simplify(self) {
        unsafe { shim::grafter_simplify(self.0) }
    }

    /// Replaces loads and computations that repeat earlier ones.
    pub fn merge_loads(self) {
        unsafe { shim::grafter_merge_loads(self.0) }
    }

    /// Unrolls the innermost loops around these instructions that make at most so many `rounds`, if there are any.
    pub fn unroll(self, inside: &[Value], rounds: u32) -> bool {
        unsafe { shim::grafter_unroll(self.0, inside.as_ptr().cast(), inside.len(), rounds) }
    }

    /// Lets values leave loops through phis only.
    pub fn close_loops(self) {
        unsafe { shim::grafter_close_loops(self.0) }
    }

    /// Turns allocas that are only loaded and stored whole into registers.
    pub fn promote(self, slots: &[Value]) {
        unsafe { shim::grafter_promote(self.0, slots.as_ptr().cast(), slots.len()) }
    }

    /// The verifier's complaint, if it has one.
    pub fn verify(self) -> Option<String> {
        unsafe { owned_text(shim::grafter_verify(self.0)) }
    }

    /// Whether one function could hold the code of both.
    pub fn is_compatible_with(self, other: Value) -> bool {
        unsafe { shim::grafter_are_compatible(self.0, other.0) }
    }

    /// Takes the target and instrumentation attributes of `model`, and a debug scope if it has one.
    pub fn compile_like(self, model: Value) {
        unsafe { shim::grafter_copy_code_attributes(self.0, model.0) };
        self.add_scope_like(model);
    }

    pub fn add_scope_like(self, model: Value) {
        unsafe { shim::grafter_add_scope(self.0, model.0) }
    }
}

/// Methods of calls and invokes.
impl Value {
    pub fn called_value(self) -> Value {
        Value(unsafe { LLVMGetCalledValue(self.0) })
    }

    pub fn set_called_value(self, callee: Value) {
        self.set_operand(self.operands().len() - 1, callee);
    }

    pub fn called_type(self) -> Type {
        Type(unsafe { LLVMGetCalledFunctionType(self.0) })
    }

    /// The function that a call names, if it has the type of the call.
    pub fn called_function(self) -> Option<Value> {
        self.called_value().resolved_function().filter(|function| function.value_type() == self.called_type())
    }

    /// The function itself, or the one that it is a fixed alias of.
    pub fn resolved_function(self) -> Option<Value> {
        let target = if self.is_alias() && !self.is_interposable() { self.aliasee() } else { self };
        target.is_function().then_some(target)
    }

    pub fn arguments(self) -> Vec<Value> {
        (0..unsafe { LLVMGetNumArgOperands(self.0) } as usize).map(|index| self.operand(index)).collect()
    }

    pub fn has_operand_bundles(self) -> bool {
        unsafe { LLVMGetNumOperandBundles(self.0) != 0 }
    }

    pub fn is_must_tail(self) -> bool {
        self.is(Opcode::LLVMCall)
            && unsafe { LLVMGetTailCallKind(self.0) } == LLVMTailCallKind::LLVMTailCallKindMustTail
    }

    pub fn set_tail(self, tail: bool) {
        unsafe { LLVMSetTailCall(self.0, tail.into()) }
    }

    pub fn set_must_tail(self) {
        unsafe { LLVMSetTailCallKind(self.0, LLVMTailCallKind::LLVMTailCallKindMustTail) }
    }

    /// What the attributes allow: `[reads arguments, writes them, reads other memory, writes it, may not return]`.
    pub fn allowed_effects(self) -> [bool; 5] {
        let bits = unsafe { shim::grafter_call_attributes(self.0) };
        std::array::from_fn(|bit| bits >> bit & 1 == 1)
    }

    /// Replaces a call by a copy of `body`, if LLVM can.
    pub fn inline(self, body: Value) -> bool {
        unsafe { shim::grafter_inline(self.0, body.0) }
    }
}

/// Attributes of functions and calls.
impl Value {
    fn attribute(self, at: Position, name: &str) -> Option<LLVMAttributeRef> {
        let get = if self.is_function() { LLVMGetEnumAttributeAtIndex } else { LLVMGetCallSiteEnumAttribute };
        Some(unsafe { get(self.0, at.index(), attribute_kind(name)) }).filter(|found| !found.is_null())
    }

    fn attach(self, at: Position, attribute: LLVMAttributeRef) {
        let add = if self.is_function() { LLVMAddAttributeAtIndex } else { LLVMAddCallSiteAttribute };
        unsafe { add(self.0, at.index(), attribute) }
    }

    pub fn has_attribute(self, at: Position, name: &str) -> bool {
        self.attribute(at, name).is_some()
    }

    pub fn int_attribute(self, at: Position, name: &str) -> Option<i64> {
        self.attribute(at, name).map(|found| unsafe { LLVMGetEnumAttributeValue(found) } as i64)
    }

    pub fn type_attribute(self, at: Position, name: &str) -> Option<Type> {
        self.attribute(at, name).map(|found| Type(unsafe { LLVMGetTypeAttributeValue(found) }))
    }

    pub fn add_attribute(self, at: Position, name: &str, value: u64) {
        self.attach(at, unsafe { LLVMCreateEnumAttribute(self.context(), attribute_kind(name), value) });
    }

    pub fn remove_attribute(self, at: Position, name: &str) {
        let remove = if self.is_function() { LLVMRemoveEnumAttributeAtIndex } else { LLVMRemoveCallSiteEnumAttribute };
        unsafe { remove(self.0, at.index(), attribute_kind(name)) }
    }

    pub fn text_attribute(self, key: &str) -> Option<String> {
        let get = if self.is_function() { LLVMGetStringAttributeAtIndex } else { LLVMGetCallSiteStringAttribute };
        let found = unsafe { get(self.0, LLVMAttributeFunctionIndex, key.as_ptr().cast(), key.len() as u32) };
        let mut length = 0;
        (!found.is_null())
            .then(|| unsafe { borrowed_text(LLVMGetStringAttributeValue(found, &mut length), length as usize) })
    }

    pub fn set_text_attribute(self, key: &str, text: Option<&str>) {
        let (name, length) = (key.as_ptr().cast(), key.len() as u32);
        let remove =
            if self.is_function() { LLVMRemoveStringAttributeAtIndex } else { LLVMRemoveCallSiteStringAttribute };
        match text {
            None => unsafe { remove(self.0, LLVMAttributeFunctionIndex, name, length) },
            Some(text) => self.attach(Position::Function, unsafe {
                LLVMCreateStringAttribute(self.context(), name, length, text.as_ptr().cast(), text.len() as u32)
            }),
        }
    }
}
