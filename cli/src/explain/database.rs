//! Reads `compile_commands.json`.

use std::ffi::OsString;
use std::fs;
use std::path::{self, Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::unit::Unit;
use crate::llvm::Tool;

const SOURCE_EXTENSIONS: [&str; 7] = ["c", "cc", "cp", "cpp", "cxx", "c++", "C"];

/// Programs that stand before the compiler. `grafter` stands before `cc` or `c++`.
const LAUNCHERS: [&str; 5] = ["ccache", "sccache", "distcc", "icecc", "grafter"];

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

/// The C and C++ units of the build in `folder`, with `extra` flags. If `files` has any, only those.
pub fn units(folder: &Path, files: &[PathBuf], extra: &[OsString]) -> Result<Vec<Unit>> {
    let path = path::absolute(if folder.is_file() { folder.into() } else { folder.join("compile_commands.json") })?;
    let text = fs::read(&path).with_context(|| {
        format!("cannot read {} (CMake writes it with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON)", path.display())
    })?;
    let entries: Vec<Entry> =
        serde_json::from_slice(&text).with_context(|| format!("{} is not a compilation database", path.display()))?;
    let mut units = Vec::new();
    for entry in entries {
        units.extend(unit(entry, &path.with_file_name(""), extra)?);
    }
    ensure!(!units.is_empty(), "{} lists no C or C++ file", path.display());

    let names =
        |unit: &Unit, file: &Path| unit.directory.join(&unit.file).canonicalize().ok() == file.canonicalize().ok();
    for file in files {
        ensure!(units.iter().any(|unit| names(unit, file)), "{} is not in {}", file.display(), path.display());
    }
    units.retain(|unit| files.is_empty() || files.iter().any(|file| names(unit, file)));
    Ok(units)
}

fn unit(entry: Entry, folder: &Path, extra: &[OsString]) -> Result<Option<Unit>> {
    let Some(extension) = entry.file.extension().filter(|found| SOURCE_EXTENSIONS.iter().any(|known| found == known))
    else {
        return Ok(None);
    };
    let words = entry.arguments.or_else(|| shlex::split(&entry.command?)).unwrap_or_default();
    let is_launcher = |word: &str| Path::new(word).file_name().is_some_and(|name| LAUNCHERS.iter().any(|l| name == *l));
    let mut words = words.into_iter().skip_while(|word| is_launcher(word));
    let compiler = words.next().with_context(|| format!("{} has no well-formed command", entry.file.display()))?;
    let mut arguments: Vec<OsString> = words.map(Into::into).collect();
    if arguments.iter().any(|argument| argument == "-emit-pch") {
        return Ok(None);
    }
    arguments.extend_from_slice(extra);
    let is_cxx_driver = compiler.rsplit('/').next().is_some_and(|name| name.contains("++"));
    let driver = if extension == "c" && !is_cxx_driver { Tool::Cc } else { Tool::Cxx };
    Ok(Some(Unit::new(folder.join(entry.directory), entry.file, driver, &arguments)))
}
