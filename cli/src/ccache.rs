//! Keeps `ccache grafter-c++` from serving objects that older plugins made.
//!
//! ccache hashes the command, its arguments and its preprocessed output, and cannot see the plugins behind the
//! command. So the output that it gets names them, as if they were headers.

use std::fs::{self, OpenOptions};
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, Write};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result};

use crate::arguments::Arguments;
use crate::product::Product;

/// Whether this is ccache's run of the preprocessor. It sets the variable to keep a nested ccache out of the way.
pub fn is_preprocessing(arguments: &Arguments) -> bool {
    // With these flags the output is not C with line markers, so it is somebody else's.
    let other_output = ["-P", "-dM", "-M", "-MM"].iter().any(|flag| arguments.has(flag));
    std::env::var_os("CCACHE_DISABLE").is_some() && arguments.has("-E") && !other_output
}

/// Runs the preprocessor, and appends line markers to its output.
pub fn preprocess(mut clang: Command, arguments: &Arguments) -> Result<ExitCode> {
    let status = clang.status().with_context(|| format!("cannot run {}", clang.get_program().display()))?;
    if !status.success() {
        return Ok(ExitCode::FAILURE);
    }
    let markers = line_markers()?;
    match arguments.output.as_ref().filter(|file| *file != "-") {
        Some(file) => OpenOptions::new().append(true).open(file)?.write_all(markers.as_bytes())?,
        None => io::stdout().write_all(markers.as_bytes())?,
    }
    Ok(ExitCode::SUCCESS)
}

/// ccache's direct mode watches the files that the markers name. Its preprocessor mode sees only the digest.
fn line_markers() -> Result<String> {
    let (mut markers, mut digest) = (String::new(), DefaultHasher::new());
    for plugin in Product::locate()?.plugins()? {
        digest.write(&fs::read(&plugin).with_context(|| format!("cannot read {}", plugin.display()))?);
        markers += &format!("# 1 \"{}\"\n", plugin.display());
    }
    Ok(markers + &format!("# 1 \"<grafter {:016x}>\"\n", digest.finish()))
}
