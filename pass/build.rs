//! Compiles the plugin's C++ shim, and the run-time support into bitcode that the pass links into programs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use grafter_toolchain::Llvm;

fn main() {
    let llvm = Llvm::selected();
    println!("cargo::rerun-if-changed=shim");
    println!("cargo::rerun-if-changed=runtime");
    // With lazy binding the library loads into the wrong LLVM far enough to say so.
    println!("cargo::rustc-link-arg-cdylib=-Wl,-z,lazy");
    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .opt_level(1)
        .debug(false)
        .flags(["-fno-rtti", "-fno-exceptions", "-fvisibility=hidden", "-isystem", &llvm.query("--includedir")])
        .define("NDEBUG", None)
        .file("shim/plugin.cpp")
        .compile("grafter_plugin_shim");

    let clang = Path::new(&llvm.query("--bindir")).join("clang");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    for entry in fs::read_dir("runtime").expect("runtime/ is part of the crate") {
        let source = entry.expect("runtime/ can be listed").path();
        let bitcode = out.join(source.with_extension("bc").file_name().expect("a file has a name"));
        let status = Command::new(&clang)
            .args(["-std=c11", "-Wall", "-Wextra", "-Werror", "-Os", "-fPIC", "-ffreestanding", "-emit-llvm", "-c"])
            .arg(&source)
            .arg("-o")
            .arg(bitcode)
            .status()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}; install clang-{}", clang.display(), llvm.major));
        assert!(status.success(), "cannot compile {}", source.display());
    }
}
