//! Compiles the plugin against the selected Clang.

use std::path::PathBuf;
use std::{env, fs, io};

use grafter_toolchain::Llvm;

fn main() -> io::Result<()> {
    let llvm = Llvm::selected();
    println!("cargo::rerun-if-changed=plugin");
    // With lazy binding the library loads into the wrong Clang far enough to say so.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,lazy");

    // Clang's headers take longer to compile than the plugin, so they are read only once.
    let mut includes = Vec::new();
    for entry in fs::read_dir("plugin")? {
        let name = entry?.file_name().to_string_lossy().into_owned();
        if name.ends_with(".cpp") {
            includes.push(format!("#include \"{name}\"\n"));
        }
    }
    includes.sort();
    let whole = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR")).join("whole.cpp");
    fs::write(&whole, includes.concat())?;

    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .opt_level(1)
        .debug(false)
        .flags(["-fno-rtti", "-fno-exceptions", "-fvisibility-inlines-hidden"])
        .flags(["-isystem", &llvm.query("--includedir")])
        // GCC sees a null `this` in Clang's lazy pointers once it has inlined them, system header or not.
        .flag("-Wno-nonnull")
        .include("plugin")
        .define("NDEBUG", None)
        .file(whole)
        // Nothing refers to the plugin: it registers itself when it is loaded.
        .link_lib_modifier("+whole-archive")
        .compile("grafter_clang_plugin");
    Ok(())
}
