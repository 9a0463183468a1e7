//! Records the LLVM release that this build is for, and lays the product's other files beside the command, so that
//! a build folder works like an installation.

use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::{env, fs, io};

use grafter_toolchain::Llvm;

/// Each file's source, and its place. None depends on the LLVM release: Cargo does not rerun this script when a
/// build folder goes back to features that it has seen.
const FILES: [(&str, &str); 4] = [
    ("../attribute/include/grafter.h", "include/grafter.h"),
    ("../packaging/cmake/GrafterConfig.cmake", "cmake/GrafterConfig.cmake"),
    ("../packaging/cmake/GrafterConfigVersion.cmake", "cmake/GrafterConfigVersion.cmake"),
    ("../packaging/cmake/aarch64-linux-gnu.cmake", "cmake/aarch64-linux-gnu.cmake"),
];

fn main() -> io::Result<()> {
    let llvm = Llvm::selected();
    println!("cargo::rustc-env=GRAFTER_LLVM_MAJOR={}", llvm.major);
    println!("cargo::rustc-env=GRAFTER_BUILT_BINDIR={}", llvm.query("--bindir"));

    // Cargo has no way to ship a data file. OUT_DIR is PROFILE/build/PACKAGE/out, and the command lands in PROFILE.
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let profile = out.ancestors().nth(3).expect("OUT_DIR is inside the profile's folder");
    for (source, place) in FILES {
        println!("cargo::rerun-if-changed={source}");
        let text = fs::read_to_string(source)?.replace("@VERSION@", env!("CARGO_PKG_VERSION"));
        let path = profile.join(place);
        fs::create_dir_all(path.with_file_name(""))?;
        fs::write(path, text)?;
    }
    for name in ["grafter-cc", "grafter-c++"] {
        if !profile.join(name).is_symlink() {
            symlink("grafter", profile.join(name))?;
        }
    }
    Ok(())
}
