//! Lets the compiler survive a mistake of the pass.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use grafter_ir_model::llvm::{Module, Value};
use grafter_ir_model::{Set, metadata};

fn globals(module: Module) -> impl Iterator<Item = Value> {
    module.functions().into_iter().chain(module.variables())
}

fn text(payload: &(dyn Any + Send)) -> &str {
    payload
        .downcast_ref::<&str>()
        .copied()
        .or(payload.downcast_ref::<String>().map(String::as_str))
        .unwrap_or("a panic")
}

/// Runs `work`, which may add globals but change none. If it panics, they are erased and the user is warned.
pub fn attempt<T>(module: Module, work: impl FnOnce() -> T) -> Option<T> {
    static QUIET: Once = Once::new();
    // The library has a standard library of its own, so this silences no one else.
    QUIET.call_once(|| {
        if std::env::var_os("RUST_BACKTRACE").is_none() {
            panic::set_hook(Box::new(|_| {}));
        }
    });
    let before: Set<Value> = globals(module).collect();
    let payload = match panic::catch_unwind(AssertUnwindSafe(work)) {
        Ok(result) => return Some(result),
        Err(payload) => payload,
    };
    metadata::erase_all(&globals(module).filter(|global| !before.contains(global)).collect::<Vec<_>>());
    module.warn(&format!(
        "internal error: {}. The code is left unfused. Please report this to Grafter's issue tracker, with the \
         preprocessed source (-E), the command line and the output of a run with RUST_BACKTRACE=1",
        text(&*payload).trim_end()
    ));
    None
}

#[cfg(test)]
#[allow(unsafe_code, reason = "the test stands in for the host, which owns the module")]
mod tests {
    use std::ffi::{CStr, c_char, c_void};

    use grafter_ir_model::llvm::{Builder, Linkage};

    use super::*;

    type Handle = *mut c_void;

    #[link(name = "LLVM")]
    unsafe extern "C" {
        fn LLVMContextCreate() -> Handle;
        fn LLVMContextSetDiagnosticHandler(context: Handle, handler: extern "C" fn(Handle, Handle), state: Handle);
        fn LLVMGetDiagInfoDescription(diagnostic: Handle) -> *const c_char;
        fn LLVMGetDiagInfoSeverity(diagnostic: Handle) -> u32;
        fn LLVMModuleCreateWithNameInContext(name: *const c_char, context: Handle) -> Handle;
        fn LLVMPrintModuleToString(module: Handle) -> *const c_char;
    }

    const WARNING: u32 = 1;

    extern "C" fn record(diagnostic: Handle, all: Handle) {
        let text = unsafe { CStr::from_ptr(LLVMGetDiagInfoDescription(diagnostic)) }.to_string_lossy().into_owned();
        unsafe { (*all.cast::<Vec<(u32, String)>>()).push((LLVMGetDiagInfoSeverity(diagnostic), text)) }
    }

    #[test]
    fn a_panic_leaves_the_module_as_it_was_and_warns() {
        let mut diagnostics: Vec<(u32, String)> = Vec::new();
        let raw = unsafe {
            let context = LLVMContextCreate();
            LLVMContextSetDiagnosticHandler(context, record, (&raw mut diagnostics).cast());
            LLVMModuleCreateWithNameInContext(c"test".as_ptr(), context)
        };
        let module = unsafe { Module::from_raw(raw) };
        let listing = || unsafe { CStr::from_ptr(LLVMPrintModuleToString(raw)) }.to_owned();
        let add = |name| module.add_function(name, module.void().function(&[]), Linkage::LLVMExternalLinkage);
        let original = attempt(module, || add("original")).expect("it does not panic");
        let before = listing();

        // Half-built functions that refer to each other, to the original, and to a table that refers to them.
        let outcome: Option<()> = attempt(module, || {
            let (stub, fused) = (add("stub"), add("fused"));
            let table = module.add_constant("table", module.pointer().constants(&[stub, fused, original]));
            for (caller, callee) in [(stub, fused), (fused, stub), (fused, original)] {
                let builder = Builder::at_end(module, caller.add_block());
                builder.load(module.pointer(), table);
                builder.call(callee, &[], None);
            }
            panic!("{} is not valid IR", fused.name())
        });
        // The pass has silenced panics, and a failure below should be heard.
        drop(panic::take_hook());

        assert_eq!((outcome, listing()), (None, before));
        let [(WARNING, text)] = &diagnostics[..] else { panic!("{diagnostics:?}") };
        assert!(text.contains("internal error: fused is not valid IR") && text.contains("Please report"), "{text}");
    }
}
