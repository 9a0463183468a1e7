//! Runs Clang over the units, and collects what the plugins report.

use std::ffi::OsString;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::Output;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, thread};

use anyhow::{Context, Result, ensure};
use grafter_report::{Report, VERSION};
use serde::de::DeserializeOwned;

use super::findings::{Findings, Suggestion};
use super::unit::Unit;
use crate::arguments::{Arguments, Lto};
use crate::compile;
use crate::llvm::Tool;
use crate::product::joined;

/// One unit, with the scratch files of its compilation.
struct Job<'a> {
    unit: &'a Unit,
    object: PathBuf,
    report: PathBuf,
    suggestions: PathBuf,
}

/// The findings, and the files that did not compile.
pub fn run(units: &[Unit]) -> Result<(Findings, Vec<String>)> {
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let jobs: Vec<Job> = units.iter().enumerate().map(|(index, unit)| Job::new(unit, index, scratch.path())).collect();
    let (mut findings, mut failed, mut bitcode) = (Findings::default(), Vec::new(), Vec::new());
    for (job, output) in jobs.iter().zip(compile_all(&jobs)) {
        let output = output?;
        io::stderr().write_all(&output.stderr)?;
        if !output.status.success() {
            failed.push(job.unit.file.display().to_string());
            continue;
        }
        let directory = [job.unit.directory.as_path()];
        for report in take_reports(&job.report)? {
            findings.add(report, &directory);
        }
        for suggestions in take_lines::<Vec<Suggestion>>(&job.suggestions)? {
            findings.suggest(suggestions, &directory);
        }
        if job.arguments(&[]).lto() == Some(Lto::Full) {
            bitcode.push(job);
        }
    }
    if bitcode.len() > 1 {
        link(&bitcode, scratch.path(), &mut findings)?;
    }
    Ok((findings, failed))
}

impl<'a> Job<'a> {
    fn new(unit: &'a Unit, index: usize, scratch: &Path) -> Self {
        let file = |extension: &str| scratch.join(format!("{index}.{extension}"));
        Self { unit, object: file("o"), report: file("report"), suggestions: file("suggestions") }
    }

    fn arguments(&self, more: &[OsString]) -> Arguments {
        Arguments::parse(&[&self.unit.flags, more].concat(), &self.unit.directory)
    }

    fn compile(&self) -> Result<Output> {
        let arguments = self.arguments(&[
            // Locations come from debug information. With this folder, Clang leaves their paths as they were given.
            "-gline-tables-only".into(),
            "-gcolumn-info".into(),
            "-fdebug-compilation-dir=.".into(),
            "-Qunused-arguments".into(),
            "-mllvm".into(),
            joined("-grafter-report=", &self.report),
            joined("-fplugin-arg-grafter-suggest=", &self.suggestions),
            "-c".into(),
            "-o".into(),
            self.object.clone().into(),
            self.unit.file.clone().into(),
        ]);
        clang(self.unit.driver, &arguments, &self.unit.directory)
    }
}

fn clang(driver: Tool, arguments: &Arguments, directory: &Path) -> Result<Output> {
    let output = compile::command(driver, arguments)?.current_dir(directory).output();
    output.with_context(|| format!("cannot run Clang in {}", directory.display()))
}

/// Compiles on all processors, and returns the outcomes in the order of `jobs`.
fn compile_all(jobs: &[Job]) -> Vec<Result<Output>> {
    let next = AtomicUsize::new(0);
    let work = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        indices.map_while(|index| Some((index, jobs.get(index)?.compile()))).collect::<Vec<_>>()
    };
    let mut outcomes: Vec<_> = thread::scope(|scope| {
        let workers: Vec<_> =
            (0..thread::available_parallelism().map_or(1, Into::into)).map(|_| scope.spawn(work)).collect();
        workers.into_iter().flat_map(|worker| worker.join().expect("compiling does not panic")).collect()
    });
    outcomes.sort_by_key(|(index, _)| *index);
    outcomes.into_iter().map(|(_, outcome)| outcome).collect()
}

/// Links the `-flto` units, to learn what is fused across them. The result is never run, so it may lack libraries.
fn link(jobs: &[&Job], scratch: &Path, findings: &mut Findings) -> Result<()> {
    let first = jobs[0];
    // As a library it keeps every function. Stopping at assembly spares the objects from being fit for one.
    let flags = ["-Qunused-arguments", "-fuse-ld=lld", "-nostdlib", "-shared", "-Wl,--lto-emit-asm", "-xnone", "-o"];
    let mut more: Vec<OsString> = flags.map(Into::into).into();
    more.push(scratch.join("linked").into());
    more.extend(jobs.iter().map(|job| job.object.clone().into()));
    let output = clang(Tool::Cxx, &first.arguments(&more), &first.unit.directory)?;
    if !output.status.success() {
        io::stderr().write_all(&output.stderr)?;
        eprintln!(
            "grafter: warning: link-time fusion is not shown: name the files of one program, which link together"
        );
        return Ok(());
    }
    // The units' options travel with them, so the linker reports to one of their files.
    let directories: Vec<&Path> = jobs.iter().map(|job| job.unit.directory.as_path()).collect();
    for job in jobs {
        for report in take_reports(&job.report)? {
            findings.supersede(report, &directories);
        }
    }
    Ok(())
}

fn take_reports(file: &Path) -> Result<Vec<Report>> {
    let reports: Vec<Report> = take_lines(file)?;
    let current = reports.iter().all(|report| report.version == VERSION);
    ensure!(current, "the pass plugin is of another version than this command: install Grafter again");
    Ok(reports)
}

/// Reads and removes a file of JSON lines. A plugin with nothing to say may have made none.
fn take_lines<T: DeserializeOwned>(file: &Path) -> Result<Vec<T>> {
    let bytes = match fs::read(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
        other => other?,
    };
    fs::remove_file(file)?;
    let text = String::from_utf8_lossy(&bytes);
    text.lines().map(serde_json::from_str).collect::<Result<_, _>>().context("cannot read a plugin's report")
}
