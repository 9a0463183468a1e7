//! Finds the plugins and the header. They lie beside the command, in a build folder and in an installation alike:
//! what `bin/` holds are links.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// The folder that holds the command.
pub struct Product {
    folder: PathBuf,
}

impl Product {
    /// The product that the running command is part of.
    pub fn locate() -> Result<Self> {
        let mut folder = env::current_exe().context("cannot find the grafter command's own path")?;
        folder.pop();
        Ok(Self { folder })
    }

    /// The LLVM pass.
    pub fn pass_plugin(&self) -> Result<PathBuf> {
        self.part("libgrafter.so")
    }

    /// The Clang plugin that reads the annotations.
    pub fn attribute_plugin(&self) -> Result<PathBuf> {
        self.part("libgrafter_attribute.so")
    }

    /// The folder of `grafter.h`.
    pub fn include_dir(&self) -> Result<PathBuf> {
        self.part("include/grafter.h").map(|_| self.folder.join("include"))
    }

    /// What Clang needs to compile with fusion.
    pub fn compile_flags(&self) -> Result<Vec<OsString>> {
        let pass = self.pass_plugin()?;
        Ok(vec![
            joined("-isystem", &self.include_dir()?),
            joined("-fplugin=", &self.attribute_plugin()?),
            // Loading the pass early makes its options parse on LLVM 19, and this is the flag that ccache hashes.
            joined("-fplugin=", &pass),
            joined("-fpass-plugin=", &pass),
        ])
    }

    /// What Clang needs to fuse at link time with the linker `lld`.
    pub fn link_flags(&self, lld: &Path) -> Result<Vec<OsString>> {
        Ok(vec![
            "-fuse-ld=lld".into(),
            // Otherwise Clang may settle for an lld of another release on PATH.
            joined("--ld-path=", lld),
            // Not -Wl, which would split a path at its commas.
            "-Xlinker".into(),
            joined("--load-pass-plugin=", &self.pass_plugin()?),
        ])
    }

    fn part(&self, name: &str) -> Result<PathBuf> {
        let path = self.folder.join(name);
        ensure!(path.is_file(), "{} is missing: run `cargo build --release`, or install Grafter again", path.display());
        Ok(path)
    }
}

/// A flag and its path as one argument.
pub fn joined(flag: &str, path: &Path) -> OsString {
    let mut argument = OsString::from(flag);
    argument.push(path);
    argument
}
