//! The `grafter` command. It runs LLVM's tools, and links none of LLVM's libraries.

mod arguments;
mod compile;
mod config;
mod llvm;
mod product;

use std::env;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, Parser, Subcommand};

use crate::llvm::Tool;

/// Fuses tree traversals in C and C++ programs.
#[derive(Parser)]
#[command(name = "grafter", version = concat!(env!("CARGO_PKG_VERSION"), " (LLVM ", env!("GRAFTER_LLVM_MAJOR"), ")"))]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compile and link C: the matching clang, with all that fusion needs
    Cc(ClangArguments),
    /// Compile and link C++: the matching clang++, with all that fusion needs
    #[command(name = "c++")]
    Cxx(ClangArguments),
    /// Print paths and flags for builds that call Clang themselves
    Config(config::Options),
}

#[derive(Args)]
struct ClangArguments {
    /// Passed on to Clang
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    arguments: Vec<OsString>,
}

/// Recognises a compiler run without clap, which would take `--help` and `--` for its own.
fn as_compiler(argv: &[OsString]) -> Option<(Tool, &[OsString])> {
    let name = Path::new(argv.first()?).file_name()?.to_str()?;
    match argv.get(1).and_then(|first| first.to_str()) {
        _ if name.starts_with("grafter-cc") => Some((Tool::Cc, &argv[1..])),
        _ if name.starts_with("grafter-c++") => Some((Tool::Cxx, &argv[1..])),
        Some("cc") => Some((Tool::Cc, &argv[2..])),
        Some("c++") => Some((Tool::Cxx, &argv[2..])),
        _ => None,
    }
}

fn run() -> Result<ExitCode> {
    let argv: Vec<OsString> = env::args_os().collect();
    if let Some((driver, arguments)) = as_compiler(&argv) {
        return compile::run(driver, arguments);
    }
    match Cli::parse().command {
        Command::Cc(clang) => compile::run(Tool::Cc, &clang.arguments),
        Command::Cxx(clang) => compile::run(Tool::Cxx, &clang.arguments),
        Command::Config(options) => config::run(&options),
    }
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("grafter: error: {error:#}");
        ExitCode::FAILURE
    })
}
