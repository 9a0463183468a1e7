//! `grafter config`: paths and flags for builds that call Clang themselves.

use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;

use crate::llvm::{self, Tool};
use crate::product::Product;

/// What to print. One at a time, so that a script never has to tell answers apart.
#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct Options {
    /// The matching clang
    #[arg(long)]
    cc: bool,
    /// The matching clang++
    #[arg(long)]
    cxx: bool,
    /// The matching opt
    #[arg(long)]
    opt: bool,
    /// The matching ld.lld
    #[arg(long)]
    lld: bool,
    /// Flags for compiling, quoted for a shell
    #[arg(long)]
    cflags: bool,
    /// Flags for linking with -flto, quoted for a shell
    #[arg(long)]
    ldflags: bool,
    /// The folder of grafter.h
    #[arg(long)]
    includedir: bool,
    /// The LLVM pass plugin
    #[arg(long)]
    pass_plugin: bool,
    /// The Clang plugin that reads the annotations
    #[arg(long)]
    attribute_plugin: bool,
    /// The folder of the CMake package and the toolchain file
    #[arg(long)]
    cmakedir: bool,
    /// The major version of LLVM that this build is for
    #[arg(long)]
    llvm_version: bool,
}

/// Prints the answer on one line.
pub fn run(options: &Options) -> Result<ExitCode> {
    let product = Product::locate()?;
    let answer: OsString = match options {
        Options { cc: true, .. } => Tool::Cc.find()?.into(),
        Options { cxx: true, .. } => Tool::Cxx.find()?.into(),
        Options { opt: true, .. } => Tool::Opt.find()?.into(),
        Options { lld: true, .. } => Tool::Lld.find()?.into(),
        Options { cflags: true, .. } => shell_line(&product.compile_flags()?).into(),
        Options { ldflags: true, .. } => shell_line(&product.link_flags(&Tool::Lld.find()?)?).into(),
        Options { includedir: true, .. } => product.include_dir()?.into(),
        Options { pass_plugin: true, .. } => product.pass_plugin()?.into(),
        Options { attribute_plugin: true, .. } => product.attribute_plugin()?.into(),
        Options { cmakedir: true, .. } => product.cmake_dir()?.into(),
        _ => llvm::MAJOR.into(),
    };
    io::stdout().write_all(&[answer.as_bytes(), b"\n"].concat())?;
    Ok(ExitCode::SUCCESS)
}

/// Quotes only where it must, so that a plain `$(grafter config --cflags)` works for ordinary paths.
fn shell_line(flags: &[OsString]) -> String {
    let quoted = flags.iter().map(|flag| match flag.to_string_lossy() {
        plain if plain.chars().all(|c| c.is_alphanumeric() || "-_=+/.,:@%~".contains(c)) => plain.into_owned(),
        other => format!("'{}'", other.replace('\'', r"'\''")),
    });
    quoted.collect::<Vec<_>>().join(" ")
}
