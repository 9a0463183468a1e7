//! The command lines whose results are compared.

use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::configuration::{Configuration, Mode};

const QEMU: [&str; 3] = ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"];
const SANITIZERS: [&str; 3] = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-D_GLIBCXX_ASSERTIONS"];
/// What the compiler can prove about undefined behaviour that the sanitizers do not see.
const STRICT_WARNINGS: [&str; 3] = ["-Werror=unsequenced", "-Werror=uninitialized", "-Werror=return-type"];

pub struct Compilers {
    grafter: String,
    cc: String,
    cxx: String,
    includes: String,
    pub mode: Mode,
    pub vary_limits: bool,
    /// More flags for the build under test.
    pub flags: Vec<String>,
}

impl Compilers {
    pub fn find(grafter: &Path, mode: Mode) -> Result<Self> {
        let grafter = std::path::absolute(grafter)?.display().to_string();
        let config = |option| -> Result<String> {
            let output = Command::new(&grafter).args(["config", option]).output();
            let output = output.with_context(|| format!("cannot run {grafter}: build it, or pass --grafter"))?;
            ensure!(output.status.success(), "{grafter} config {option}: {}", String::from_utf8_lossy(&output.stderr));
            Ok(String::from_utf8(output.stdout)?.trim().to_owned())
        };
        let (cc, cxx, includes) = (config("--cc")?, config("--cxx")?, config("--includedir")?);
        Ok(Self { grafter, cc, cxx, includes, mode, vary_limits: false, flags: Vec::new() })
    }

    fn plain(&self, configuration: &Configuration, flags: &[&str]) -> Vec<String> {
        let compiler = if configuration.is_c() { &self.cc } else { &self.cxx };
        let start = [compiler, "-I", &self.includes, "-fuse-ld=lld"];
        start.iter().chain(&configuration.language_flags).chain(flags).map(|&word| word.to_owned()).collect()
    }

    /// The build that is trusted, without its files.
    pub fn reference(&self, configuration: &Configuration) -> Vec<String> {
        self.plain(configuration, &["-O0", "-w"])
    }

    /// The builds that must agree with it.
    pub fn subjects(&self, configuration: &Configuration) -> Vec<Vec<String>> {
        if self.mode == Mode::SelfCheck {
            let sanitized = [SANITIZERS, STRICT_WARNINGS].concat();
            return vec![self.plain(configuration, &sanitized), self.plain(configuration, &["-O2", "-w"])];
        }
        let driver = if configuration.is_c() { "cc" } else { "c++" };
        let start = [&self.grafter, driver, "-fuse-ld=lld", "-Rpass=grafter", "-fverify-intermediate-code"];
        let words = start.iter().chain(&configuration.language_flags).chain(&configuration.optimisation_flags);
        let limits = configuration.limits.iter().filter(|_| self.vary_limits);
        vec![words.map(|&word| word.to_owned()).chain(limits.chain(&self.flags).cloned()).collect()]
    }

    /// The command that runs a program that was built.
    pub fn launcher(&self, program: &str) -> Vec<String> {
        let emulator: &[&str] = if self.mode == Mode::Aarch64 { &QEMU } else { &[] };
        emulator.iter().chain([&program]).map(|&word| word.to_owned()).collect()
    }
}
