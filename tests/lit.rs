//! Makes one named test of each file under `lit/`. The library's documentation says how to write one.

use std::path::Path;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::{Result, ensure};
use grafter_tests::{Script, Suite};
use libtest_mimic::{Arguments, Trial};
use walkdir::WalkDir;

fn trial(suite: &Arc<Suite>, root: &Path, file: &Path) -> Option<Trial> {
    let name = file.strip_prefix(root).unwrap_or(file).display().to_string();
    match Script::read(file) {
        Ok(None) => None,
        Ok(Some(script)) => {
            let (suite, ignored) = (Arc::clone(suite), suite.skips(&script));
            let run = move || suite.run(&script).map_err(|error| format!("{error:#}").into());
            Some(Trial::test(name, run).with_ignored_flag(ignored))
        }
        Err(error) => Some(Trial::test(name, move || Err(format!("{error:#}").into()))),
    }
}

fn main() -> Result<ExitCode> {
    let suite = Arc::new(Suite::locate()?);
    let root = suite.repository().join("tests/lit");
    let mut trials = Vec::new();
    for entry in WalkDir::new(&root).sort_by_file_name().into_iter().filter_entry(|e| e.file_name() != "Inputs") {
        let file = entry?.into_path();
        if file.extension().is_some_and(|found| ["ll", "c", "cpp", "test"].iter().any(|known| found == *known)) {
            trials.extend(trial(&suite, &root, &file));
        }
    }
    ensure!(!trials.is_empty(), "no tests in {}", root.display());
    Ok(libtest_mimic::run(&Arguments::from_args(), trials).exit_code())
}
