//! `grafter explain`: compiles with the pass's report turned on, and shows what it says.

mod analysis;
mod database;
mod dot;
mod findings;
mod html;
mod picture;
mod source;
mod text;
mod unit;

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Args, ValueEnum, ValueHint};

use self::unit::Unit;

/// What to explain, and how.
#[derive(Args)]
pub struct Options {
    /// Source files; with -p, the ones to pick from the build [default with -p: all]
    #[arg(value_name = "FILE", required_unless_present = "build_dir", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Take files and flags from BUILD_DIR/compile_commands.json
    #[arg(short = 'p', long, value_hint = ValueHint::DirPath)]
    build_dir: Option<PathBuf>,
    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Passed on to Clang
    #[arg(last = true)]
    compiler_args: Vec<OsString>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// As a compiler reports, with source lines
    Text,
    /// For tools
    Json,
    /// Dependence graphs and access automata, for Graphviz
    Dot,
    /// One self-contained page
    Html,
}

/// Prints the explanation. Only a file that does not compile is a failure; the others are still explained.
pub fn run(options: &Options) -> Result<ExitCode> {
    for file in &options.files {
        ensure!(file.is_file(), "{} is not a file", file.display());
    }
    let units = match &options.build_dir {
        Some(folder) => database::units(folder, &options.files, &options.compiler_args)?,
        None => options.files.iter().map(|file| Unit::of_file(file, &options.compiler_args)).collect::<Result<_>>()?,
    };
    let (findings, failed) = analysis::run(&units)?;
    if failed.len() < units.len() {
        match options.format {
            Format::Text => text::write(&mut anstream::stdout().lock(), &findings)?,
            Format::Json => writeln!(io::stdout(), "{}", serde_json::to_string_pretty(&findings)?)?,
            Format::Dot => dot::write(&mut io::stdout().lock(), &findings)?,
            Format::Html => writeln!(io::stdout(), "{}", html::page(&findings).into_string())?,
        }
    }
    ensure!(failed.is_empty(), "cannot compile {}", failed.join(", "));
    Ok(ExitCode::SUCCESS)
}
