//! Reads a test's directives and turns them into a bash script.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// The directives of one test file.
#[derive(Debug)]
pub struct Script {
    pub(crate) file: PathBuf,
    pub(crate) requires: Vec<String>,
    /// Each command, after the number of its first line.
    commands: Vec<(usize, String)>,
}

impl Script {
    /// Reads `file`; `None` if it has no `RUN:` line.
    pub fn read(file: &Path) -> Result<Option<Self>> {
        let bytes = fs::read(file).with_context(|| format!("cannot read {}", file.display()))?;
        Self::parse(file, &String::from_utf8_lossy(&bytes))
    }

    fn parse(file: &Path, text: &str) -> Result<Option<Self>> {
        let mut script = Self { file: file.into(), requires: Vec::new(), commands: Vec::new() };
        let mut continued = false;
        for (index, line) in text.lines().enumerate() {
            if let Some((_, command)) = line.split_once("RUN:") {
                let command = command.trim();
                let part = command.strip_suffix('\\').unwrap_or(command);
                match script.commands.last_mut() {
                    Some((_, last)) if continued => last.push_str(part),
                    _ => script.commands.push((index + 1, part.to_owned())),
                }
                continued = command.ends_with('\\');
            } else if let Some((_, list)) = line.split_once("REQUIRES:") {
                script.requires.extend(list.split(',').map(|feature| feature.trim().to_owned()));
            }
        }
        ensure!(!continued, "the last RUN: line ends in a backslash");
        Ok((!script.commands.is_empty()).then_some(script))
    }

    /// A script that names each command on standard error, and stops at the first that fails.
    pub(crate) fn to_bash(&self, substitutions: &[(&str, String)]) -> String {
        let mut bash = String::from("set -o errexit -o pipefail\n");
        for (line, command) in &self.commands {
            let command = substitute(command, substitutions);
            let trace = quote(&format!("RUN at line {line}: {command}"));
            // errexit lets `a && b` fail quietly, so the status is checked as well.
            bash += &format!("echo {trace} >&2\n{command}\n[ $? = 0 ]\n");
        }
        bash
    }
}

/// Replaces whole names only, so that the `%struct` of an IR pattern is left alone.
fn substitute(command: &str, substitutions: &[(&str, String)]) -> String {
    let expand = |text: &str| {
        let mut pieces = text.split('%');
        let mut result = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let whole = |rest: &&str| !rest.starts_with(|c: char| c.is_ascii_alphabetic());
            match substitutions.iter().find_map(|(name, value)| Some((value, piece.strip_prefix(name).filter(whole)?)))
            {
                Some((value, rest)) => result.extend([value, rest]),
                None => result.extend(["%", piece]),
            }
        }
        result
    };
    command.split("%%").map(expand).collect::<Vec<_>>().join("%")
}

/// `word` as one word of a shell command.
pub(crate) fn quote(word: &str) -> String {
    if word.chars().all(|c| c.is_ascii_alphanumeric() || "/._+-".contains(c)) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;

    fn passes(text: &str) -> bool {
        let script = Script::parse(Path::new("t"), text).unwrap().unwrap();
        Command::new("bash").args(["-c", &script.to_bash(&[])]).output().unwrap().status.success()
    }

    #[test]
    fn any_failure_fails_the_test() {
        assert!(passes("// RUN: x=1\n// RUN: test $x \\\n// RUN: = 1"));
        for failing in ["false", "false | true", "false && true", "! true", "for x in false true; do $x; done"] {
            assert!(!passes(&format!("RUN: {failing}\nRUN: true")), "{failing}");
        }
    }

    #[test]
    fn substitutes_whole_names() {
        let names = [("s", "a.c".to_owned()), ("clang", "cc".to_owned()), ("clangxx", "cxx".to_owned())];
        assert_eq!(substitute("%clangxx %clang %s.o %s2 %struct %%s", &names), "cxx cc a.c.o a.c2 %struct %s");
    }

    #[test]
    fn rejects_an_unfinished_command() {
        assert!(Script::parse(Path::new("t"), "RUN: true \\").is_err());
    }
}
