//! `grafter doctor`: tries each piece in turn, and prints the cure for those that fail.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use anyhow::{Context, Result, bail, ensure};

use crate::arguments::Arguments;
use crate::compile;
use crate::llvm::{self, MAJOR, Tool};
use crate::product::{Product, joined};

const PROGRAM: &str = include_str!("doctor.cpp");
const EXPECTED_OUTPUT: &str = "15 2\n";

/// Clang's first lines say what is wrong; the rest of a crash report does not.
const SHOWN_LINES: usize = 4;

/// Runs every check that the earlier ones allow.
pub fn run() -> Result<ExitCode> {
    let product = Product::locate()?;
    let scratch = tempfile::tempdir().context("cannot make a temporary folder")?;
    let folder = scratch.path();
    fs::write(folder.join("tree.cpp"), PROGRAM)?;
    let rebuild = format!("the plugins must be built for LLVM {MAJOR}, as this command is: install Grafter again");

    writeln!(io::stdout(), "grafter {} for LLVM {MAJOR}", env!("CARGO_PKG_VERSION"))?;
    let clang = show("clang", tool(Tool::Cc), None)? & show("clang++", tool(Tool::Cxx), None)?;
    let lld = show("lld", tool(Tool::Lld), None)?;
    let header = show("header", product.include_dir().map(|dir| dir.join("grafter.h").display().to_string()), None)?;
    let toolchain = clang && header && {
        let cure = "install a C++ standard library and a linker; on Debian, the package g++";
        show("plain build", plain_build(&product, folder), Some(cure))?
    };
    let plugins = toolchain
        && show("attribute plugin", loads(product.attribute_plugin(), "-fplugin=", folder), Some(&rebuild))?
            & show("pass plugin", loads(product.pass_plugin(), "-fpass-plugin=", folder), Some(&rebuild))?;
    let fuses = plugins && show("fusion", fusion(folder), Some(&rebuild))?;
    let links = fuses && lld && {
        let cure = format!("install the lld-{MAJOR} that belongs to this Clang");
        show("link-time fusion", link_time_fusion(folder), Some(&cure))?
    };
    Ok(if links { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Prints one outcome, and says whether it was good. An error that holds its own cure needs no other.
fn show(check: &str, outcome: Result<String>, cure: Option<&str>) -> io::Result<bool> {
    let mut out = io::stdout();
    match &outcome {
        Ok(found) => writeln!(out, "ok    {check}: {found}")?,
        Err(error) => {
            writeln!(out, "FAIL  {check}: {}", format!("{error:#}").replace('\n', "\n        "))?;
            cure.iter().try_for_each(|cure| writeln!(out, "      cure: {cure}"))?;
        }
    }
    Ok(outcome.is_ok())
}

fn tool(tool: Tool) -> Result<String> {
    let path = tool.find()?;
    let version = llvm::version_of(&path).with_context(|| format!("{} does not run: reinstall it", path.display()))?;
    Ok(format!("{version} at {}", path.display()))
}

fn plain_build(product: &Product, folder: &Path) -> Result<String> {
    let mut clang = Command::new(Tool::Cxx.find()?);
    succeed(clang.arg("-isystem").arg(product.include_dir()?).args(["tree.cpp", "-o", "tree"]), folder)?;
    run_program(folder).map(|_| "a C++ program builds and runs".into())
}

fn loads(plugin: Result<PathBuf>, flag: &str, folder: &Path) -> Result<String> {
    let plugin = plugin?;
    let mut clang = Command::new(Tool::Cxx.find()?);
    clang.arg(joined(flag, &plugin)).args([
        "-fno-crash-diagnostics",
        "-O2",
        "-xc++",
        "-c",
        "/dev/null",
        "-o",
        "empty.o",
    ]);
    succeed(&mut clang, folder).map(|_| plugin.display().to_string())
}

fn fusion(folder: &Path) -> Result<String> {
    compare_visits(|options| {
        grafter(&format!("{options} tree.cpp -o tree"), folder)?;
        count_visits(folder)
    })
}

fn link_time_fusion(folder: &Path) -> Result<String> {
    compare_visits(|options| {
        for unit in 1..=3 {
            grafter(&format!("{options} -flto -DUNIT={unit} -c tree.cpp -o {unit}.o"), folder)?;
        }
        grafter(&format!("{options} -flto 1.o 2.o 3.o -o tree"), folder)?;
        count_visits(folder)
    })
}

/// Trusts what the program does, not what the pass says about it.
fn compare_visits(visits: impl Fn(&str) -> Result<u64>) -> Result<String> {
    let options = "-O2 -fno-crash-diagnostics -mllvm -grafter-count-visits";
    let (unfused, fused) = (visits(&format!("{options} -mllvm -grafter-fuse=false"))?, visits(options)?);
    ensure!(fused < unfused, "two passes stayed apart");
    Ok(format!("{unfused} node visits became {fused}"))
}

fn grafter(line: &str, folder: &Path) -> Result<()> {
    let words: Vec<OsString> = line.split(' ').map(Into::into).collect();
    succeed(&mut compile::command(Tool::Cxx, &Arguments::parse(&words, folder))?, folder).map(drop)
}

fn count_visits(folder: &Path) -> Result<u64> {
    let stderr = run_program(folder)?;
    let count = stderr.lines().find_map(|line| line.strip_prefix("grafter: ")?.split(' ').next()?.parse().ok());
    count.context("the pass did not run")
}

/// Checks the program's results, and returns its standard error.
fn run_program(folder: &Path) -> Result<String> {
    let (stdout, stderr) = succeed(&mut Command::new(folder.join("tree")), folder)?;
    ensure!(stdout == EXPECTED_OUTPUT, "the program printed {stdout:?}, not {EXPECTED_OUTPUT:?}");
    Ok(stderr)
}

fn succeed(command: &mut Command, folder: &Path) -> Result<(String, String)> {
    let program = command.get_program().display().to_string();
    let output = command.current_dir(folder).output().with_context(|| format!("cannot run {program}"))?;
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    if !output.status.success() {
        bail!("{program} failed\n{}", stderr.lines().take(SHOWN_LINES).collect::<Vec<_>>().join("\n"));
    }
    Ok((String::from_utf8_lossy(&output.stdout).into_owned(), stderr))
}
