//! `grafter cc` and `grafter c++`: Clang, with all that fusion needs.

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::arguments::Arguments;
use crate::ccache;
use crate::llvm::{self, Tool};
use crate::product::Product;

/// Becomes Clang, so that its exit status, signals and terminal are the caller's.
pub fn run(driver: Tool, given: &[OsString]) -> Result<ExitCode> {
    let arguments = Arguments::parse(given, Path::new("."));
    let mut clang = command(driver, &arguments)?;
    if ccache::is_preprocessing(&arguments) {
        return ccache::preprocess(clang, &arguments);
    }
    Err(clang.exec()).with_context(|| format!("cannot run {}", clang.get_program().display()))
}

/// The Clang command that stands for `grafter cc` or `grafter c++` with these arguments.
pub fn command(driver: Tool, arguments: &Arguments) -> Result<Command> {
    let product = Product::locate()?;
    let mut clang = Command::new(driver.find()?);
    // Steps that only link or assemble use few of our flags, and must still pass -Werror.
    clang.arg("--start-no-unused-arguments").args(product.compile_flags()?);
    for option in &arguments.pass_options {
        // A plain -mllvm would also reach the assembler and the linker, which reject options that they do not know.
        clang.args(["-Xclang", "-mllvm", "-Xclang"]).arg(option);
    }
    if let Some(lld) = fusing_linker(arguments)? {
        clang.args(product.link_flags(&lld)?);
    }
    clang.arg("--end-no-unused-arguments").args(arguments.forwarded());
    Ok(clang)
}

/// The lld that should load the pass, if this command may optimise at link time.
fn fusing_linker(arguments: &Arguments) -> Result<Option<PathBuf>> {
    if !arguments.links() {
        return Ok(None);
    }
    let lto = arguments.lto().is_some();
    match arguments.value("--ld-path=").or(arguments.value("-fuse-ld=")) {
        None | Some("lld") if lto => Tool::Lld.find().context("-flto needs lld").map(Some),
        None => Ok(None),
        // lld optimises bitcode inputs even without -flto.
        Some("lld") => Ok(Tool::Lld.find().ok()),
        Some(name) if name.strip_prefix("lld-") == Some(llvm::MAJOR) => Ok(Tool::Lld.find().ok()),
        Some(path) if path.contains("lld") && llvm::is_our_release(Path::new(path)) => Ok(Some(path.into())),
        Some(other) => {
            if lto {
                eprintln!(
                    "grafter: warning: nothing is fused at link time, because the linker '{other}' is not lld {}",
                    llvm::MAJOR
                );
            }
            Ok(None)
        }
    }
}
