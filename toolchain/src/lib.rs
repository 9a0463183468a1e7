//! Finds the LLVM release that a build is for. Build scripts use it.

use std::env;
use std::path::PathBuf;
use std::process::Command;

/// One installed LLVM release.
pub struct Llvm {
    /// Its major version.
    pub major: u32,
    config: PathBuf,
}

impl Llvm {
    /// The release that the calling crate's Cargo features ask for. `llvm19` wins over the default.
    ///
    /// # Panics
    /// If that release is not installed.
    pub fn selected() -> Self {
        let (major, variable) = match env::var_os("CARGO_FEATURE_LLVM19") {
            Some(_) => (19, "LLVM_SYS_191_PREFIX"),
            None => (22, "LLVM_SYS_221_PREFIX"),
        };
        println!("cargo::rerun-if-env-changed={variable}");
        let candidates = match env::var_os(variable) {
            Some(prefix) => vec![PathBuf::from(prefix).join("bin/llvm-config")],
            None => vec![format!("llvm-config-{major}").into(), "llvm-config".into()],
        };
        candidates
            .into_iter()
            .map(|config| Self { major, config })
            .find(|llvm| llvm.try_query("--version").is_some_and(|found| found.starts_with(&format!("{major}."))))
            .unwrap_or_else(|| panic!("LLVM {major} not found: install llvm-{major}-dev, or set {variable}"))
    }

    /// What `llvm-config` prints for one option, such as `--bindir`.
    ///
    /// # Panics
    /// If `llvm-config` fails.
    pub fn query(&self, option: &str) -> String {
        self.try_query(option).unwrap_or_else(|| panic!("{} {option} failed", self.config.display()))
    }

    fn try_query(&self, option: &str) -> Option<String> {
        let output = Command::new(&self.config).arg(option).output().ok()?;
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }
}
