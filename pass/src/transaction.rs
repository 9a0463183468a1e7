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
