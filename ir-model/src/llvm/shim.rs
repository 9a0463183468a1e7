//! The functions of `shim/`.

use std::ffi::{c_char, c_uint};

use super::sys::prelude::{
    LLVMBasicBlockRef as Block, LLVMBuilderRef as Builder, LLVMMetadataRef as Metadata, LLVMModuleRef as Module,
    LLVMValueRef as Value,
};

unsafe extern "C" {
    pub fn grafter_control_flow(function: Value, out: *mut [Block; 4]) -> i64;
    pub fn grafter_gep_offset(m: Module, gep: Value, constant: &mut i64, indices: *mut Value, scales: *mut i64) -> i64;
    pub fn grafter_tags_may_alias(module: Module, a: Value, b: Value) -> bool;
    pub fn grafter_call_attributes(call: Value) -> c_uint;
    pub fn grafter_is_simple_access(instruction: Value) -> bool;
    pub fn grafter_has_effects(instruction: Value) -> bool;
    pub fn grafter_is_interposable(global: Value) -> bool;
    pub fn grafter_has_final_initializer(global: Value) -> bool;
    pub fn grafter_is_static_alloca(alloca: Value) -> bool;
    pub fn grafter_underlying_object(value: Value) -> Value;
    pub fn grafter_operation_flags(value: Value) -> c_uint;
    pub fn grafter_strip_offsets(module: Module, value: Value, offset: &mut i64) -> Value;
    pub fn grafter_switch_case(switch: Value, index: c_uint, constant: &mut Value, target: &mut Block);
    pub fn grafter_are_compatible(a: Value, b: Value) -> bool;
    pub fn grafter_location(instruction: Value, depth: c_uint) -> Metadata;
    pub fn grafter_location_parts(at: Metadata, line: &mut c_uint, column: &mut c_uint) -> *mut c_char;
    pub fn grafter_demangle(symbol: *const c_char) -> *mut c_char;
    pub fn grafter_verify(function: Value) -> *mut c_char;
    pub fn grafter_remark(function: Value, at: Metadata, missed: bool, name: *const c_char, text: *const c_char);
    pub fn grafter_diagnose(module: Module, error: bool, text: *const c_char);

    pub fn grafter_twin(function: Value, name: *const c_char) -> Value;
    pub fn grafter_copy_body(function: Value, twin: Value);
    pub fn grafter_clone(function: Value) -> Value;
    pub fn grafter_simplify(function: Value);
    pub fn grafter_merge_loads(function: Value);
    pub fn grafter_unroll(function: Value, inside: *const Value, count: usize, rounds: c_uint) -> bool;
    pub fn grafter_close_loops(function: Value);
    pub fn grafter_promote(function: Value, slots: *const Value, count: usize);
    pub fn grafter_inline(call: Value, body: Value) -> bool;
    pub fn grafter_split_terminator(block: Block);
    pub fn grafter_drop_wrap_flags(instruction: Value);
    pub fn grafter_call_like(b: Builder, model: Value, to: Value, args: *const Value, ok: Block, pad: Block) -> Value;
    pub fn grafter_copy_code_attributes(function: Value, model: Value);
    pub fn grafter_add_scope(function: Value, model: Value);
    pub fn grafter_locate(builder: Builder, source: Value, copy: c_uint);
    pub fn grafter_insert_copy(builder: Builder, source: Value) -> Value;
    pub fn grafter_adopt_body(function: Value, twin: Value, placeholder: Block);
    pub fn grafter_delete_body(function: Value);
    pub fn grafter_drop_dead_constants(constant: Value);
    pub fn grafter_make_preemptible(global: Value);
    pub fn grafter_keep(module: Module, values: *const Value, count: usize);
    pub fn grafter_stop_keeping(module: Module, values: *const Value, count: usize);
    pub fn grafter_exempt_from_sanitizers(global: Value);
    pub fn grafter_link(module: Module, bytes: *const u8, size: usize) -> bool;
}
