//! A thin view of LLVM: the only module of this crate with `unsafe` code.
//!
//! The handles are plain pointers into a module that the host owns. They are valid while the pass runs and until
//! what they name is erased; as in LLVM itself, the caller must not use one after that, nor ask a value of one kind
//! a question meant for another.
#![allow(unsafe_code, missing_docs, reason = "most methods are one call of LLVM's C API, under its own name")]

mod builder;
mod function;
mod module;
mod shim;
mod types;
mod value;

#[cfg(feature = "llvm19")]
use llvm_sys_19 as sys;
#[cfg(not(feature = "llvm19"))]
use llvm_sys_22 as sys;

pub use builder::Builder;
pub use function::{Block, BlockInfo, Position};
pub use module::{Module, SourcePoint};
pub use sys::{LLVMIntPredicate as Predicate, LLVMLinkage as Linkage, LLVMOpcode as Opcode};
pub use types::Type;
pub use value::Value;

use std::ffi::{CStr, CString, c_char};

#[cfg(test)]
#[link(name = "LLVM")]
unsafe extern "C" {}

fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// # Safety
/// `start` is null or points to `length` bytes.
unsafe fn borrowed_text(start: *const c_char, length: usize) -> String {
    if start.is_null() {
        return String::new();
    }
    String::from_utf8_lossy(unsafe { std::slice::from_raw_parts(start.cast(), length) }).into_owned()
}

/// # Safety
/// `start` is null or a C string from `malloc`.
unsafe fn owned_text(start: *mut c_char) -> Option<String> {
    (!start.is_null()).then(|| unsafe {
        let text = CStr::from_ptr(start).to_string_lossy().into_owned();
        sys::core::LLVMDisposeMessage(start);
        text
    })
}

/// The qualified name that a symbol stands for.
pub fn demangle(symbol: &str) -> String {
    unsafe { owned_text(shim::grafter_demangle(c_string(symbol).as_ptr())) }.unwrap_or_default()
}
