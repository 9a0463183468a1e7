//! Building instructions.

use std::ffi::c_char;
use std::ptr::null_mut;

use super::sys::core::*;
use super::sys::prelude::LLVMBuilderRef;
use super::sys::{LLVMAtomicOrdering, LLVMAtomicRMWBinOp};
use super::{Block, Module, Opcode, Predicate, Type, Value, shim};

const UNNAMED: *const c_char = c"".as_ptr();

pub struct Builder {
    raw: LLVMBuilderRef,
    module: Module,
}

impl Drop for Builder {
    fn drop(&mut self) {
        unsafe { LLVMDisposeBuilder(self.raw) }
    }
}

impl Builder {
    pub fn at_end(module: Module, block: Block) -> Builder {
        let builder = Builder { raw: unsafe { LLVMCreateBuilderInContext(module.context()) }, module };
        builder.move_to(block);
        builder.locate(None, 0);
        builder
    }

    /// Builds in front of an instruction, at its source location.
    pub fn before(module: Module, instruction: Value) -> Builder {
        let builder = Builder::at_end(module, instruction.block());
        unsafe { LLVMPositionBuilderBefore(builder.raw, instruction.0) };
        builder.locate(Some(instruction), 0);
        builder
    }

    pub fn move_to(&self, block: Block) {
        unsafe { LLVMPositionBuilderAtEnd(self.raw, block.0) }
    }

    pub fn block(&self) -> Block {
        Block(unsafe { LLVMGetInsertBlock(self.raw) })
    }

    /// A new block of the same function.
    pub fn add_block(&self) -> Block {
        self.block().function().add_block()
    }

    /// Gives what follows the source location of `source`, as one inlined `copy` of its function.
    pub fn locate(&self, source: Option<Value>, copy: usize) {
        unsafe { shim::grafter_locate(self.raw, source.map_or(null_mut(), |source| source.0), copy as u32) }
    }

    /// A copy of an instruction, whose operands the caller must replace.
    pub fn copy(&self, source: Value) -> Value {
        Value(unsafe { shim::grafter_insert_copy(self.raw, source.0) })
    }

    pub fn alloca(&self, ty: Type) -> Value {
        Value(unsafe { LLVMBuildAlloca(self.raw, ty.0, UNNAMED) })
    }

    pub fn load(&self, ty: Type, address: Value) -> Value {
        Value(unsafe { LLVMBuildLoad2(self.raw, ty.0, address.0, UNNAMED) })
    }

    pub fn store(&self, value: Value, address: Value) -> Value {
        Value(unsafe { LLVMBuildStore(self.raw, value.0, address.0) })
    }

    /// A load that may race with [`Self::shared_store`].
    pub fn shared_load(&self, ty: Type, address: Value) -> Value {
        let load = self.load(ty, address);
        unsafe { LLVMSetOrdering(load.0, LLVMAtomicOrdering::LLVMAtomicOrderingMonotonic) };
        load
    }

    pub fn shared_store(&self, value: Value, address: Value) {
        unsafe { LLVMSetOrdering(self.store(value, address).0, LLVMAtomicOrdering::LLVMAtomicOrderingMonotonic) }
    }

    pub fn shared_add(&self, amount: Value, address: Value) {
        let (add, relaxed) =
            (LLVMAtomicRMWBinOp::LLVMAtomicRMWBinOpAdd, LLVMAtomicOrdering::LLVMAtomicOrderingMonotonic);
        unsafe { LLVMBuildAtomicRMW(self.raw, add, address.0, amount.0, relaxed, 0) };
    }

    pub fn copy_bytes(&self, to: Value, from: Value, size: i64, alignment: u32) {
        unsafe { LLVMBuildMemCpy(self.raw, to.0, alignment, from.0, alignment, self.module.int(64).int(size).0) };
    }

    /// The address of element `index` of an array of `ty`.
    pub fn element(&self, ty: Type, base: Value, index: Value) -> Value {
        Value(unsafe { LLVMBuildGEP2(self.raw, ty.0, base.0, [index.0].as_mut_ptr(), 1, UNNAMED) })
    }

    pub fn offset(&self, base: Value, bytes: i64) -> Value {
        if bytes == 0 { base } else { self.element(self.module.int(8), base, self.module.int(64).int(bytes)) }
    }

    pub fn binary(&self, opcode: Opcode, a: Value, b: Value) -> Value {
        Value(unsafe { LLVMBuildBinOp(self.raw, opcode, a.0, b.0, UNNAMED) })
    }

    pub fn cast(&self, opcode: Opcode, value: Value, ty: Type) -> Value {
        Value(unsafe { LLVMBuildCast(self.raw, opcode, value.0, ty.0, UNNAMED) })
    }

    pub fn compare(&self, predicate: Predicate, a: Value, b: Value) -> Value {
        Value(unsafe { LLVMBuildICmp(self.raw, predicate, a.0, b.0, UNNAMED) })
    }

    pub fn equal(&self, a: Value, b: Value) -> Value {
        self.compare(Predicate::LLVMIntEQ, a, b)
    }

    pub fn select(&self, condition: Value, then: Value, otherwise: Value) -> Value {
        Value(unsafe { LLVMBuildSelect(self.raw, condition.0, then.0, otherwise.0, UNNAMED) })
    }

    pub fn freeze(&self, value: Value) -> Value {
        Value(unsafe { LLVMBuildFreeze(self.raw, value.0, UNNAMED) })
    }

    pub fn extract(&self, aggregate: Value, index: usize) -> Value {
        Value(unsafe { LLVMBuildExtractValue(self.raw, aggregate.0, index as u32, UNNAMED) })
    }

    pub fn insert(&self, aggregate: Value, value: Value, index: usize) -> Value {
        Value(unsafe { LLVMBuildInsertValue(self.raw, aggregate.0, value.0, index as u32, UNNAMED) })
    }

    /// A call, or an invoke if there is a landing pad. Either way, building goes on after it.
    pub fn call_typed(&self, ty: Type, callee: Value, arguments: &[Value], pad: Option<Block>) -> Value {
        let (all, count) = (arguments.as_ptr() as *mut _, arguments.len() as u32);
        let Some(pad) = pad else {
            return Value(unsafe { LLVMBuildCall2(self.raw, ty.0, callee.0, all, count, UNNAMED) });
        };
        let next = self.add_block();
        let call = Value(unsafe { LLVMBuildInvoke2(self.raw, ty.0, callee.0, all, count, next.0, pad.0, UNNAMED) });
        self.move_to(next);
        call
    }

    pub fn call(&self, function: Value, arguments: &[Value], pad: Option<Block>) -> Value {
        let call = self.call_typed(function.value_type(), function, arguments, pad);
        call.set_convention(function.convention());
        call
    }

    /// Like [`Self::call_typed`], with the type and attributes of the call `model`.
    pub fn call_like(&self, model: Value, callee: Value, arguments: &[Value], pad: Option<Block>) -> Value {
        assert_eq!(arguments.len(), model.arguments().len());
        let next = pad.map(|_| self.add_block());
        let raw = |block: Option<Block>| block.map_or(null_mut(), |block| block.0);
        let all = arguments.as_ptr().cast();
        let call = Value(unsafe { shim::grafter_call_like(self.raw, model.0, callee.0, all, raw(next), raw(pad)) });
        next.inspect(|&next| self.move_to(next));
        call
    }

    pub fn jump(&self, target: Block) -> Value {
        Value(unsafe { LLVMBuildBr(self.raw, target.0) })
    }

    pub fn branch(&self, condition: Value, then: Block, otherwise: Block) -> Value {
        Value(unsafe { LLVMBuildCondBr(self.raw, condition.0, then.0, otherwise.0) })
    }

    /// A branch that is nearly always taken.
    pub fn likely_branch(&self, condition: Value, then: Block, otherwise: Block) {
        let weights = [2000, 1].map(|weight| self.module.int(32).int(weight));
        let node = self.module.node(Some("branch_weights"), &weights);
        self.branch(condition, then, otherwise).set_metadata("prof", Some(node));
    }

    pub fn finish(&self, result: Option<Value>) {
        match result {
            Some(value) => unsafe { LLVMBuildRet(self.raw, value.0) },
            None => unsafe { LLVMBuildRetVoid(self.raw) },
        };
    }

    pub fn unreachable(&self) {
        unsafe { LLVMBuildUnreachable(self.raw) };
    }
}
