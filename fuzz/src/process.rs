//! Runs a command under a time limit.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};

/// How `timeout` reports that the time ran out.
const TIMED_OUT: i32 = 124;

pub struct Finished {
    pub succeeded: bool,
    pub timed_out: bool,
    pub stdout: String,
    pub stderr: String,
}

/// Runs `command` in `folder`. `timeout` ends the compiler's own children too.
pub fn run(command: &[String], folder: &Path, seconds: u32) -> Result<Finished> {
    let output = Command::new("timeout")
        .arg(seconds.to_string())
        .args(command)
        .current_dir(folder)
        .env("ASAN_OPTIONS", "detect_leaks=0")
        .stdin(Stdio::null())
        .output()
        .context("cannot run `timeout`")?;
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    Ok(Finished {
        succeeded: output.status.success(),
        timed_out: output.status.code() == Some(TIMED_OUT),
        stdout,
        stderr,
    })
}
