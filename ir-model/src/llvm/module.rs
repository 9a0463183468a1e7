//! The module, its data layout and its diagnostics.

use std::ffi::{CStr, c_void};
use std::ptr::null_mut;

use grafter_report::Location;

use super::sys::core::*;
use super::sys::prelude::{LLVMContextRef, LLVMMetadataRef, LLVMModuleRef};
use super::sys::target::{LLVMABISizeOfType, LLVMGetModuleDataLayout, LLVMStoreSizeOfType};
use super::{Linkage, Type, Value, c_string, owned_text, shim};

#[derive(Clone, Copy)]
pub struct Module(LLVMModuleRef);

/// A debug location. Unlike an instruction, it lasts as long as the module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SourcePoint(LLVMMetadataRef);

impl SourcePoint {
    /// Where the user wrote an instruction: the innermost inlined frame outside the system's headers.
    pub fn of(instruction: Value) -> Option<SourcePoint> {
        let frames = (0..).map(|depth| unsafe { shim::grafter_location(instruction.0, depth) });
        frames.take_while(|at| !at.is_null()).map(SourcePoint).find(|at| {
            let Location { file, line, .. } = at.location();
            line > 0 && !file.contains("include/c++/")
        })
    }

    pub fn is_inlined(self) -> bool {
        !unsafe { super::sys::debuginfo::LLVMDILocationGetInlinedAt(self.0) }.is_null()
    }

    pub fn location(self) -> Location {
        let (mut line, mut column) = (0, 0);
        let file = unsafe { owned_text(shim::grafter_location_parts(self.0, &mut line, &mut column)) };
        Location { file: file.unwrap_or_default(), line, column }
    }
}

impl Module {
    /// # Safety
    /// `raw` is an `llvm::Module` that outlives every handle made from the result.
    pub unsafe fn from_raw(raw: *mut c_void) -> Module {
        Module(raw.cast())
    }

    pub(super) fn context(self) -> LLVMContextRef {
        unsafe { LLVMGetModuleContext(self.0) }
    }

    pub fn triple(self) -> String {
        unsafe { CStr::from_ptr(LLVMGetTarget(self.0)) }.to_string_lossy().into_owned()
    }

    pub fn source_name(self) -> String {
        let mut length = 0;
        unsafe { super::borrowed_text(LLVMGetSourceFileName(self.0, &mut length), length) }
    }

    pub fn functions(self) -> Vec<Value> {
        let first = Value::wrap(unsafe { LLVMGetFirstFunction(self.0) });
        std::iter::successors(first, |at| Value::wrap(unsafe { LLVMGetNextFunction(at.0) })).collect()
    }

    pub fn variables(self) -> Vec<Value> {
        let first = Value::wrap(unsafe { LLVMGetFirstGlobal(self.0) });
        std::iter::successors(first, |at| Value::wrap(unsafe { LLVMGetNextGlobal(at.0) })).collect()
    }

    pub fn aliases(self) -> Vec<Value> {
        let first = Value::wrap(unsafe { LLVMGetFirstGlobalAlias(self.0) });
        std::iter::successors(first, |at| Value::wrap(unsafe { LLVMGetNextGlobalAlias(at.0) })).collect()
    }

    /// The function, variable or alias of that name.
    pub fn global(self, name: &str) -> Option<Value> {
        let symbol = c_string(name);
        Value::wrap(unsafe { LLVMGetNamedFunction(self.0, symbol.as_ptr()) })
            .or_else(|| Value::wrap(unsafe { LLVMGetNamedGlobal(self.0, symbol.as_ptr()) }))
            .or_else(|| Value::wrap(unsafe { LLVMGetNamedGlobalAlias(self.0, name.as_ptr().cast(), name.len()) }))
    }

    pub fn add_function(self, name: &str, ty: Type, linkage: Linkage) -> Value {
        let function = Value(unsafe { LLVMAddFunction(self.0, c_string(name).as_ptr(), ty.0) });
        function.set_linkage(linkage);
        function
    }

    pub fn declare_function(self, name: &str, ty: Type) -> Value {
        self.global(name).unwrap_or_else(|| self.add_function(name, ty, Linkage::LLVMExternalLinkage))
    }

    pub fn declare_variable(self, name: &str, ty: Type, linkage: Linkage) -> Value {
        let variable = Value(unsafe { LLVMAddGlobal(self.0, ty.0, c_string(name).as_ptr()) });
        variable.set_linkage(linkage);
        variable
    }

    pub fn add_variable(self, name: &str, initializer: Value) -> Value {
        let variable = self.declare_variable(name, initializer.ty(), Linkage::LLVMInternalLinkage);
        variable.set_initializer(initializer);
        variable
    }

    pub fn add_constant(self, name: &str, initializer: Value) -> Value {
        let variable = self.add_variable(name, initializer);
        variable.set_read_only();
        variable
    }

    pub fn add_text(self, name: &str, text: &str) -> Value {
        let data = unsafe { LLVMConstStringInContext2(self.context(), text.as_ptr().cast(), text.len(), 0) };
        self.add_constant(name, Value(data))
    }

    /// Keeps the optimiser from dropping globals that nothing uses.
    pub fn keep(self, globals: &[Value]) {
        unsafe { shim::grafter_keep(self.0, globals.as_ptr().cast(), globals.len()) }
    }

    pub fn stop_keeping(self, globals: &[Value]) {
        unsafe { shim::grafter_stop_keeping(self.0, globals.as_ptr().cast(), globals.len()) }
    }

    /// Links in bitcode that suits any 64-bit little-endian target.
    pub fn link(self, bitcode: &[u8]) -> bool {
        unsafe { shim::grafter_link(self.0, bitcode.as_ptr(), bitcode.len()) }
    }

    pub fn void(self) -> Type {
        Type(unsafe { LLVMVoidTypeInContext(self.context()) })
    }

    pub fn int(self, width: u32) -> Type {
        Type(unsafe { LLVMIntTypeInContext(self.context(), width) })
    }

    pub fn pointer(self) -> Type {
        Type(unsafe { LLVMPointerTypeInContext(self.context(), 0) })
    }

    pub fn record(self, members: &[Type]) -> Type {
        Type(unsafe { LLVMStructTypeInContext(self.context(), members.as_ptr() as *mut _, members.len() as u32, 0) })
    }

    /// The bytes that a load or store of this type touches.
    pub fn store_size(self, ty: Type) -> Option<i64> {
        ty.is_sized().then(|| unsafe { LLVMStoreSizeOfType(LLVMGetModuleDataLayout(self.0), ty.0) } as i64)
    }

    /// The bytes that an object of this type takes up.
    pub fn size(self, ty: Type) -> Option<i64> {
        ty.is_sized().then(|| unsafe { LLVMABISizeOfType(LLVMGetModuleDataLayout(self.0), ty.0) } as i64)
    }

    /// A GEP's offset in bytes: a constant, and indices with their scales.
    pub fn gep_offset(self, gep: Value) -> Option<(i64, Vec<(Value, i64)>)> {
        let room = gep.operands().len();
        let (mut constant, mut indices, mut scales) = (0, vec![null_mut(); room], vec![0; room]);
        let count = unsafe {
            shim::grafter_gep_offset(self.0, gep.0, &mut constant, indices.as_mut_ptr(), scales.as_mut_ptr())
        };
        Some((constant, indices.into_iter().map(Value).zip(scales).take(count.try_into().ok()?).collect()))
    }

    /// The pointer that this one lies a constant number of bytes from.
    pub fn strip_offsets(self, pointer: Value) -> (Value, i64) {
        let mut offset = 0;
        (Value(unsafe { shim::grafter_strip_offsets(self.0, pointer.0, &mut offset) }), offset)
    }

    /// Compares two `!tbaa` nodes.
    pub fn tags_may_alias(self, a: Value, b: Value) -> bool {
        unsafe { shim::grafter_tags_may_alias(self.0, a.0, b.0) }
    }

    /// A metadata node with these operands, after an optional string.
    pub fn node(self, text: Option<&str>, operands: &[Value]) -> Value {
        let context = self.context();
        let text = text.map(|text| unsafe { LLVMMDStringInContext2(context, text.as_ptr().cast(), text.len()) });
        let mut all: Vec<_> =
            text.into_iter().chain(operands.iter().map(|value| unsafe { LLVMValueAsMetadata(value.0) })).collect();
        Value(unsafe { LLVMMetadataAsValue(context, LLVMMDNodeInContext2(context, all.as_mut_ptr(), all.len())) })
    }

    /// Reports through `-Rpass=grafter`, or `-Rpass-missed=grafter`.
    pub fn remark(self, function: Value, at: Option<SourcePoint>, missed: bool, name: &str, text: &str) {
        let at = at.map_or(null_mut(), |at| at.0);
        unsafe { shim::grafter_remark(function.0, at, missed, c_string(name).as_ptr(), c_string(text).as_ptr()) }
    }

    pub fn warn(self, text: &str) {
        unsafe { shim::grafter_diagnose(self.0, false, c_string(&format!("grafter: {text}")).as_ptr()) }
    }

    pub fn error(self, text: &str) {
        unsafe { shim::grafter_diagnose(self.0, true, c_string(&format!("grafter: {text}")).as_ptr()) }
    }
}
