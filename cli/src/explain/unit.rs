//! One translation unit, and the flags that compile it without touching the user's build.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::arguments::Arguments;
use crate::llvm::Tool;

/// Flags that choose or add outputs, or that make a failure of what is none here.
const DROPPED: [&str; 12] =
    ["-c", "-S", "-E", "-M", "-MM", "-MD", "-MMD", "-MP", "-MG", "-fsyntax-only", "-emit-llvm", "-pedantic-errors"];

/// The same, with a value that is either joined or the next argument.
const DROPPED_WITH_VALUE: [&str; 6] = ["-o", "-MF", "-MT", "-MQ", "-MJ", "--serialize-diagnostics"];

/// The same by prefix, and the flags that would record sources under paths where they cannot be read.
const DROPPED_PREFIXES: [&str; 11] = [
    "-Werror",
    "-Wp,-M",
    "-Rpass",
    "-save-temps",
    "-ftime-trace",
    "-fsave-optimization-record",
    "-foptimization-record-file=",
    "-fplugin-arg-grafter-suggest=",
    "-ffile-prefix-map=",
    "-fdebug-prefix-map=",
    "-fmodule-output",
];

/// A source file with its flags.
pub struct Unit {
    /// The compiler's working directory.
    pub directory: PathBuf,
    /// The source: absolute, or relative to `directory`.
    pub file: PathBuf,
    /// clang or clang++.
    pub driver: Tool,
    /// The flags, without the source and without any output.
    pub flags: Vec<OsString>,
}

impl Unit {
    /// A file named on the command line. It is compiled at `-O2` unless `flags` say otherwise.
    pub fn of_file(file: &Path, flags: &[OsString]) -> Result<Self> {
        let directory = env::current_dir().context("cannot find the working directory")?;
        let driver = if file.extension().is_some_and(|extension| extension == "c") { Tool::Cc } else { Tool::Cxx };
        Ok(Self::new(directory, file.into(), driver, &[&["-O2".into()], flags].concat()))
    }

    /// A file with the arguments of its compiler, which may name it again.
    pub fn new(directory: PathBuf, file: PathBuf, driver: Tool, arguments: &[OsString]) -> Self {
        let parsed = Arguments::parse(arguments, &directory);
        let source = directory.join(&file).canonicalize().ok();
        let mut flags = without_outputs(&parsed.clang);
        flags.retain(|flag| source.is_none() || directory.join(flag).canonicalize().ok() != source);
        for option in parsed.pass_options {
            let text = option.to_string_lossy();
            if !text.contains("-grafter-require") && !text.contains("-grafter-report") {
                flags.extend(["-mllvm".into(), option]);
            }
        }
        Self { directory, file, driver, flags }
    }
}

fn without_outputs(arguments: &[OsString]) -> Vec<OsString> {
    let mut kept = Vec::new();
    let mut rest = arguments;
    while let Some(argument) = rest.first() {
        let word = argument.to_string_lossy();
        let (length, keep) = match word.as_ref() {
            // CMake includes the header as well, and the precompiled one may be missing or made with other flags.
            "-Xclang" if rest.get(1).is_some_and(|next| next == "-include-pch") => (4, false),
            "-Xclang" | "-Xlinker" | "-Xassembler" | "-Xpreprocessor" | "-mllvm" => (2, true),
            word if DROPPED_WITH_VALUE.contains(&word) => (2, false),
            word if word == "--" || DROPPED.contains(&word) => (1, false),
            word => (1, !DROPPED_WITH_VALUE.iter().chain(&DROPPED_PREFIXES).any(|prefix| word.starts_with(prefix))),
        };
        let (taken, left) = rest.split_at(length.min(rest.len()));
        if keep {
            kept.extend_from_slice(taken);
        }
        rest = left;
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_what_shapes_the_code_and_nothing_that_writes_files() {
        let line = "-O3 -MD -MT a.o -MFa.d -o a.o -c -Werror=all -DX -Xclang -include-pch -Xclang a.pch \
                    -mllvm -opt-bisect-limit=9 -mllvm -grafter-require=main -mllvm -grafter-max-fused=2";
        let arguments: Vec<OsString> = line.split_whitespace().map(Into::into).collect();
        let unit = Unit::new(".".into(), "a.c".into(), Tool::Cc, &arguments);
        assert_eq!(unit.flags, ["-O3", "-DX", "-mllvm", "-opt-bisect-limit=9", "-mllvm", "-grafter-max-fused=2"]);
    }
}
