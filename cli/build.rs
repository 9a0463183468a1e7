//! Records the LLVM release that this build is for, and puts `grafter.h` beside the command.

use std::path::PathBuf;
use std::{env, fs, io};

use grafter_toolchain::Llvm;

const HEADER: &str = "../attribute/include/grafter.h";

fn main() -> io::Result<()> {
    let llvm = Llvm::selected();
    println!("cargo::rustc-env=GRAFTER_LLVM_MAJOR={}", llvm.major);
    println!("cargo::rustc-env=GRAFTER_BUILT_BINDIR={}", llvm.query("--bindir"));

    // Cargo has no way to ship a data file. OUT_DIR is PROFILE/build/PACKAGE/out, and the command lands in PROFILE.
    println!("cargo::rerun-if-changed={HEADER}");
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let include = out.ancestors().nth(3).expect("OUT_DIR is inside the profile's folder").join("include");
    fs::create_dir_all(&include)?;
    fs::copy(HEADER, include.join("grafter.h")).map(drop)
}
