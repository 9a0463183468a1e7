//! The `grafter` command. It runs LLVM's tools, and links none of LLVM's libraries.

mod arguments;
mod ccache;
mod compile;
mod config;
mod doctor;
mod explain;
mod llvm;
mod product;

use std::env;
use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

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
    /// Say which passes are fused, and why the others are not
    Explain(explain::Options),
    /// Check Clang, lld and the plugins by fusing a tiny program
    Doctor,
    /// Print a completion script
    Completions {
        /// The shell that will read it
        shell: Shell,
    },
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
        Command::Explain(options) => explain::run(&options),
        Command::Doctor => doctor::run(),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "grafter", &mut script);
            io::stdout().write_all(&script)?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        // A reader such as `head` has seen all that it wanted.
        if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) {
            return ExitCode::SUCCESS;
        }
        eprintln!("grafter: error: {error:#}");
        ExitCode::FAILURE
    })
}
