//! The entry points that the host and `shim/plugin.cpp` call: the only module of this crate with `unsafe` code.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_void};

use grafter_ir_model::llvm::Module;

use crate::options;

/// `llvm::PassPluginLibraryInfo`, which the shim fills in.
#[repr(C)]
pub struct PluginInfo([usize; if cfg!(feature = "llvm19") { 4 } else { 5 }]);

unsafe extern "C" {
    fn grafter_fill_plugin_info(out: *mut PluginInfo);
}

#[unsafe(no_mangle)]
extern "C" fn llvmGetPassPluginInfo() -> PluginInfo {
    let mut info = PluginInfo(Default::default());
    unsafe { grafter_fill_plugin_info(&mut info) };
    info
}

#[unsafe(no_mangle)]
extern "C" fn grafter_describe_option(index: usize, name: &mut *const c_char, help: &mut *const c_char) -> bool {
    options::ALL.get(index).map(|option| (*name, *help) = (option.0.as_ptr(), option.1.as_ptr())).is_some()
}

/// # Safety
/// `module` is an `llvm::Module`, `settings` has `count` pairs of C strings, and `parameters` is a C string.
#[unsafe(no_mangle)]
unsafe extern "C" fn grafter_run(
    module: *mut c_void,
    linking: bool,
    settings: *const [*const c_char; 2],
    count: usize,
    parameters: *const c_char,
) -> bool {
    let text = |start| unsafe { CStr::from_ptr(start) }.to_string_lossy().into_owned();
    let settings = (0..count).map(|index| unsafe { *settings.add(index) }.map(text));
    let mut settings: Vec<_> = settings.map(|[flag, value]| (flag.replacen("grafter-", "", 1), value)).collect();
    settings.extend(options::split(&text(parameters)));
    crate::run(unsafe { Module::from_raw(module) }, linking, &settings)
}
