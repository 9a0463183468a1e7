//! Compiles the C++ shim against the selected LLVM.

use grafter_toolchain::Llvm;

fn main() {
    let llvm = Llvm::selected();
    println!("cargo::rerun-if-changed=shim");
    // Only test programs link LLVM.
    println!("cargo::rustc-link-search=native={}", llvm.query("--libdir"));
    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .opt_level(1)
        .debug(false)
        .flags(["-fno-rtti", "-fno-exceptions", "-fvisibility=hidden", "-isystem", &llvm.query("--includedir")])
        .define("NDEBUG", None)
        .files(["shim/inspect.cpp", "shim/transform.cpp"])
        .compile("grafter_ir_shim");
}
