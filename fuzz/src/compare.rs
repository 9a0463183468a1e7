//! Builds a unit with and without the product, runs both, and judges each program in it.

use std::fmt;
use std::fs;
use std::path::Path;

use anyhow::Result;

use crate::compilers::Compilers;
use crate::configuration::Configuration;
use crate::process::{Finished, run};
use crate::unit::Unit;

/// The time that a build may take, and the extra for each program in it.
const BUILD_SECONDS: (u32, u32) = (30, 5);
/// The time that a run may take, and the extra for each program in it.
const RUN_SECONDS: (u32, u32) = (3, 2);

/// Failures are equal if they look like the same bug, which is what shrinking preserves.
#[derive(Clone, Debug, PartialEq)]
pub enum Failure {
    /// The generator's fault: the program does not build or run without the product.
    InvalidProgram(String),
    /// An error, a crash or an internal-error warning, with its message.
    Compiler(String),
    CompilerTimeOut,
    /// The program crashed or hung, with a sanitizer's message if there is one.
    Crash(String),
    WrongOutput,
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::InvalidProgram(message) => write!(formatter, "invalid without the product: {message}"),
            Self::Compiler(message) => write!(formatter, "the compiler failed: {message}"),
            Self::CompilerTimeOut => write!(formatter, "the compiler timed out"),
            Self::Crash(message) => write!(formatter, "the program crashed or hung: {message}"),
            Self::WrongOutput => write!(formatter, "wrong output"),
        }
    }
}

/// Whether the program was fused, if it passed.
pub type Verdict = Result<bool, Failure>;

/// One verdict for each program. If a build fails, that is the verdict on all of them.
pub fn compare(compilers: &Compilers, configuration: &Configuration, unit: &Unit) -> Result<Vec<Verdict>> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    let file = format!("unit.{}", configuration.extension());
    fs::write(folder.join(&file), &unit.source)?;
    let trial = Trial { compilers, folder, file: &file, unit };
    let all = |failure| vec![Err(failure); unit.programs()];

    let reference = trial.build(compilers.reference(configuration))?;
    if !reference.succeeded {
        return Ok(all(Failure::InvalidProgram(gist(&reference.stderr))));
    }
    let expected = trial.run()?;
    let mut verdicts = vec![Ok(false); unit.programs()];
    for command in compilers.subjects(configuration) {
        let built = trial.build(command)?;
        let next = if built.timed_out {
            all(Failure::CompilerTimeOut)
        } else if !built.succeeded || built.stderr.contains("internal error") {
            all(Failure::Compiler(gist(&built.stderr)))
        } else {
            trial.judge(&expected, &trial.run()?, &built.stderr)
        };
        verdicts = verdicts.into_iter().zip(next).map(|(so_far, next)| so_far.and(next)).collect();
    }
    Ok(verdicts)
}

/// A unit, saved as `file` in `folder`.
struct Trial<'a> {
    compilers: &'a Compilers,
    folder: &'a Path,
    file: &'a str,
    unit: &'a Unit,
}

impl Trial<'_> {
    fn build(&self, mut command: Vec<String>) -> Result<Finished> {
        command.extend([self.file, "-lm", "-fno-caret-diagnostics", "-fno-crash-diagnostics"].map(String::from));
        run(&command, self.folder, self.limit(BUILD_SECONDS))
    }

    /// Runs what was built last.
    fn run(&self) -> Result<Finished> {
        run(&self.compilers.launcher("./a.out"), self.folder, self.limit(RUN_SECONDS))
    }

    fn limit(&self, (base, each): (u32, u32)) -> u32 {
        base + each * self.unit.programs() as u32
    }

    fn judge(&self, expected: &Finished, actual: &Finished, remarks: &str) -> Vec<Verdict> {
        let fused = self.unit.fused(self.file, remarks);
        let [wanted, seen] = [expected, actual].map(|run| self.unit.outputs(&run.stdout, run.succeeded));
        let verdict = |(program, pair)| match pair {
            (None, _) => Err(Failure::InvalidProgram(gist(&expected.stderr))),
            (_, None) => Err(Failure::Crash(gist(&actual.stderr))),
            (wanted, seen) if wanted != seen => Err(Failure::WrongOutput),
            _ => Ok(fused.contains(&program)),
        };
        wanted.into_iter().zip(seen).enumerate().map(verdict).collect()
    }
}

/// The line that says what went wrong, without the places and numbers that shrinking changes.
fn gist(diagnostics: &str) -> String {
    let marks = ["internal error", "runtime error", "Sanitizer:", "Assertion", "error:", "Stack dump"];
    let found = marks.iter().find_map(|mark| diagnostics.lines().find_map(|line| Some(&line[line.find(mark)?..])));
    let words = found.unwrap_or("no message").split(' ');
    words.filter(|word| !word.contains(|c: char| c.is_ascii_digit())).take(24).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_gist_of_a_message_does_not_depend_on_where_it_arose() {
        let first = "u.c:3:1: warning: unused\nu.c:9:2: warning: grafter: internal error: no value for %12 in pass0\n";
        assert_eq!(gist(first), "internal error: no value for in");
        assert_eq!(gist("u.c:70:5: warning: grafter: internal error: no value for %3 in pass1\n"), gist(first));
    }
}
