//! The product and the tools that tests run against.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use assert_cmd::Command;

use crate::script::{Script, quote};

/// A hung test fails instead of holding up the run.
const TIME_LIMIT: Duration = Duration::from_secs(600);

/// One build of the product, with its LLVM release.
pub struct Suite {
    build: PathBuf,
    llvm_version: String,
    clang: PathBuf,
    clangxx: PathBuf,
    opt: PathBuf,
    search_path: Vec<PathBuf>,
}

impl Suite {
    /// Finds the product, and asks it for its tools.
    pub fn locate() -> Result<Self> {
        let build = match env::var_os("GRAFTER_BUILD_DIR") {
            Some(folder) => repository().join(folder),
            // This program is TARGET/PROFILE/deps/NAME.
            None => env::current_exe()?.ancestors().nth(3).context("not in a target folder")?.join("release"),
        };
        let grafter = build.join("grafter");
        ensure!(grafter.is_file(), "no {}: run `cargo build --release`, or set GRAFTER_BUILD_DIR", grafter.display());
        let config = |option: &str| -> Result<String> {
            let output = Command::new(&grafter).args(["config", option]).output()?;
            ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
            Ok(String::from_utf8(output.stdout)?.trim_end().to_owned())
        };
        let opt = PathBuf::from(config("--opt")?);
        let mut search_path = vec![opt.canonicalize()?.with_file_name("")];
        search_path.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));
        Ok(Self {
            build,
            llvm_version: config("--llvm-version")?,
            clang: config("--cc")?.into(),
            clangxx: config("--cxx")?.into(),
            opt,
            search_path,
        })
    }

    /// The root of the source tree.
    pub fn repository(&self) -> &'static Path {
        repository()
    }

    /// Whether the test needs something that is not here.
    pub fn skips(&self, script: &Script) -> bool {
        let tools_may_lack = env::var_os("GRAFTER_NO_SKIPS").is_none();
        script.requires.iter().any(|feature| match (feature.as_str(), feature.strip_suffix("-host")) {
            ("llvm19" | "llvm22", _) => !feature.ends_with(&self.llvm_version),
            (_, Some(architecture)) => architecture != env::consts::ARCH,
            _ => tools_may_lack && !self.has_tool(feature),
        })
    }

    fn has_tool(&self, name: &str) -> bool {
        match name {
            "aarch64" => self.has_tool("qemu-aarch64") && self.has_tool("aarch64-linux-gnu-g++"),
            _ if name.starts_with('$') => env::var_os(&name[1..]).is_some(),
            _ => self.search_path.iter().any(|folder| folder.join(name).is_file()),
        }
    }

    /// Runs the test. A failure keeps its scratch folder, and says where that is.
    pub fn run(&self, script: &Script) -> Result<()> {
        let scratch = tempfile::Builder::new().prefix("grafter-lit-").tempdir()?;
        let output = Command::new("bash")
            .args(["-c", &script.to_bash(&self.substitutions(&script.file, scratch.path()))])
            .current_dir(scratch.path())
            .env("PATH", env::join_paths(&self.search_path)?)
            .timeout(TIME_LIMIT)
            .output()?;
        if !output.status.success() {
            let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
            bail!("{stdout}{stderr}{}; its files are in {}", output.status, scratch.keep().display());
        }
        Ok(())
    }

    fn substitutions(&self, file: &Path, scratch: &Path) -> Vec<(&'static str, String)> {
        let paths = [
            ("s", file.into()),
            ("S", file.parent().unwrap_or(file).into()),
            ("t", scratch.join("t")),
            ("root", repository().into()),
            ("clang", self.clang.clone()),
            ("clangxx", self.clangxx.clone()),
            ("opt", self.opt.clone()),
            ("build", self.build.clone()),
            ("grafter", self.build.join("grafter")),
            ("pass_plugin", self.build.join("libgrafter.so")),
            ("attribute_plugin", self.build.join("libgrafter_attribute.so")),
            ("include", self.build.join("include")),
        ];
        let quoted = paths.into_iter().map(|(name, path): (_, PathBuf)| (name, quote(&path.to_string_lossy())));
        quoted.chain([("llvm_version", self.llvm_version.clone())]).collect()
    }
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the crate is in a workspace")
}
