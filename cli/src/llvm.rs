//! Finds the tools of the one LLVM release that can load our plugins.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, bail};

/// The major version that the plugins were built for.
pub const MAJOR: &str = env!("GRAFTER_LLVM_MAJOR");

/// Names the folder of the tools, when it is neither where they were at build time nor on `PATH`.
const BINDIR_VARIABLE: &str = "GRAFTER_LLVM_BINDIR";

/// A program that loads our plugins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    Cc,
    Cxx,
    Opt,
    Lld,
}

impl Tool {
    /// The program's name, without a version.
    pub fn name(self) -> &'static str {
        match self {
            Self::Cc => "clang",
            Self::Cxx => "clang++",
            Self::Opt => "opt",
            Self::Lld => "ld.lld",
        }
    }

    fn package(self) -> &'static str {
        match self {
            Self::Cc | Self::Cxx => "clang",
            Self::Opt => "llvm",
            Self::Lld => "lld",
        }
    }

    /// The program of the right release. One of another release is never returned: it would crash in the plugin.
    pub fn find(self) -> Result<PathBuf> {
        let names = [self.name().to_owned(), format!("{}-{MAJOR}", self.name())];
        let found: Vec<PathBuf> = search_path()
            .iter()
            .flat_map(|folder| names.iter().map(|name| folder.join(name)))
            .filter(|path| path.is_file())
            .collect();
        if let Some(path) = found.iter().find(|path| is_our_release(path)) {
            return Ok(path.clone());
        }
        let other = found.iter().find_map(|path| Some(format!(" ({} is {})", path.display(), version_of(path)?)));
        bail!(
            "{} {MAJOR} not found{}: install {}-{MAJOR}, or set {BINDIR_VARIABLE} to the folder that holds it",
            self.name(),
            other.unwrap_or_default(),
            self.package(),
        )
    }
}

fn search_path() -> Vec<PathBuf> {
    if let Some(folder) = env::var_os(BINDIR_VARIABLE).filter(|folder| !folder.is_empty()) {
        return vec![folder.into()];
    }
    let mut folders = vec![PathBuf::from(env!("GRAFTER_BUILT_BINDIR"))];
    folders.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
    folders
}

/// Whether `program` belongs to LLVM [`MAJOR`].
pub fn is_our_release(program: &Path) -> bool {
    // Debian's folder names the release, which saves starting Clang twice for each compilation.
    let debian = Path::new("/usr/lib").join(format!("llvm-{MAJOR}"));
    program.canonicalize().is_ok_and(|real| real.starts_with(debian))
        || version_of(program).is_some_and(|version| version.split('.').next() == Some(MAJOR))
}

/// The LLVM version that `program --version` reports, such as `22.1.8`.
pub fn version_of(program: &Path) -> Option<String> {
    let output = Command::new(program).arg("--version").output().ok()?;
    parse_version(&String::from_utf8_lossy(&output.stdout)).map(str::to_owned)
}

fn parse_version(banner: &str) -> Option<&str> {
    let (_, rest) = ["clang version ", "LLVM version ", "LLD "].iter().find_map(|lead| banner.split_once(lead))?;
    rest.split_whitespace().next()
}

#[cfg(test)]
mod tests {
    use super::parse_version;

    #[test]
    fn reads_the_version_of_llvm_tools_only() {
        assert_eq!(parse_version("Debian clang version 19.1.7 (3~deb12u1)\nTarget: x86_64"), Some("19.1.7"));
        assert_eq!(parse_version("LLVM (http://llvm.org/):\n  LLVM version 22.1.8\n"), Some("22.1.8"));
        assert_eq!(parse_version("Debian LLD 22.1.8 (compatible with GNU linkers)"), Some("22.1.8"));
        assert_eq!(parse_version("GNU ld (GNU Binutils for Debian) 2.40"), None);
    }
}
