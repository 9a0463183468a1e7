//! Finds the plugins and the header. They lie beside the command, in a build folder and in an installation alike:
//! what `bin/` holds are links.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// The file name of the LLVM pass.
pub const PASS_PLUGIN: &str = "libgrafter.so";

/// The file name of the Clang plugin.
pub const ATTRIBUTE_PLUGIN: &str = "libgrafter_attribute.so";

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
        self.part(PASS_PLUGIN)
    }

    /// The Clang plugin that reads the annotations.
    pub fn attribute_plugin(&self) -> Result<PathBuf> {
        self.part(ATTRIBUTE_PLUGIN)
    }

    /// The folder of `grafter.h`.
    pub fn include_dir(&self) -> Result<PathBuf> {
        self.part("include/grafter.h").map(|_| self.folder.join("include"))
    }

    /// The folder of the CMake package.
    pub fn cmake_dir(&self) -> Result<PathBuf> {
        self.part("cmake/GrafterConfig.cmake").map(|_| self.folder.join("cmake"))
    }

    /// Both plugins.
    pub fn plugins(&self) -> Result<[PathBuf; 2]> {
        Ok([self.attribute_plugin()?, self.pass_plugin()?])
    }

    /// What Clang needs to compile with fusion.
    pub fn compile_flags(&self) -> Result<Vec<OsString>> {
        let mut flags = vec![joined("-isystem", &self.include_dir()?), joined("-fpass-plugin=", &self.pass_plugin()?)];
        for plugin in self.plugins()? {
            // The pass is loaded this way too: its options then parse on LLVM 19, and ccache hashes it.
            flags.push(joined("-fplugin=", &plugin));
            // Make, Ninja and ccache's depend mode then notice a new plugin.
            flags.extend(["-Xclang".into(), joined("-fdepfile-entry=", &plugin)]);
        }
        Ok(flags)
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
