//! The differential fuzzer: writes tree programs, builds them with and without Grafter, and compares.

mod campaign;
mod choices;
mod compare;
mod compilers;
mod configuration;
mod generate;
mod process;
mod random;
mod shrink;
mod unit;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Parser;

use campaign::{Campaign, Tally};
use compilers::Compilers;
use configuration::Mode;
use generate::Language;
use unit::Unit;

/// Writes C and C++ tree programs, builds them with and without Grafter, and compares their output.
#[derive(Parser)]
#[command(name = "scripts/fuzz", bin_name = "scripts/fuzz")]
struct Options {
    /// The first program's seed. The next has the next seed, so `--seed N --programs 1` repeats one
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Stop after this many programs
    #[arg(long, required_unless_present_any = ["seconds", "print"])]
    programs: Option<usize>,
    /// Start no more programs after this time
    #[arg(long)]
    seconds: Option<u32>,
    /// Skip the seeds of other languages
    #[arg(long)]
    language: Option<Language>,
    /// Builds to run at once [default: one for each core]
    #[arg(long, short)]
    jobs: Option<NonZeroUsize>,
    /// The product
    #[arg(long, env = "GRAFTER", default_value = "target/release/grafter")]
    grafter: PathBuf,
    /// More flags for the build with the product, as --flags='-O3 -g'
    #[arg(long, default_value = "", hide_default_value = true, allow_hyphen_values = true)]
    flags: String,
    /// Give many builds a low max-fused or max-repeats
    #[arg(long)]
    vary_limits: bool,
    /// Cross-compile, and run under qemu
    #[arg(long)]
    aarch64: bool,
    /// Test the generator: without the product, compare -O0, -O2 and ASan with UBSan, and check that trees stay trees
    #[arg(long, conflicts_with_all = ["flags", "vary_limits", "aarch64"])]
    self_check: bool,
    /// Where to save failing programs
    #[arg(long, default_value = "target/fuzz", value_name = "FOLDER")]
    failures: PathBuf,
    /// Stop after this many failures
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u64).range(1..))]
    max_failures: u64,
    /// The time to spend on shrinking each failure
    #[arg(long, default_value_t = 60)]
    shrink_seconds: u32,
    /// Print the seed's program, and test nothing
    #[arg(long)]
    print: bool,
    /// Print each program's verdict
    #[arg(long, short)]
    verbose: bool,
}

fn main() -> Result<ExitCode> {
    let options = Options::parse();
    let mode = match (options.self_check, options.aarch64) {
        (true, _) => Mode::SelfCheck,
        (_, true) => Mode::Aarch64,
        _ => Mode::Native,
    };
    if options.print {
        print!("{}", Unit::new(&[&campaign::program(options.seed, mode)]).source);
        return Ok(ExitCode::SUCCESS);
    }
    let mut compilers = Compilers::find(&options.grafter, mode)?;
    compilers.vary_limits = options.vary_limits;
    compilers.flags = shlex::split(&options.flags).context("--flags has an unclosed quote")?;
    let start = Instant::now();
    let campaign = Campaign {
        compilers,
        seeds: Mutex::new(campaign::seeds(options.seed, options.programs.unwrap_or(usize::MAX), options.language)),
        deadline: options.seconds.map(|seconds| start + Duration::from_secs(seconds.into())),
        max_failures: options.max_failures,
        shrink_time: Duration::from_secs(options.shrink_seconds.into()),
        folder: options.failures,
        verbose: options.verbose,
        tally: Mutex::default(),
    };
    let jobs = options.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let Tally { passed, fused, failed } = campaign.run(jobs)?;

    println!("{} programs from seed {} in {} s", passed + failed, options.seed, start.elapsed().as_secs());
    if !options.self_check {
        println!("{fused} fused ({}%)", 100 * fused / passed.max(1));
    }
    println!("{passed} passed, {failed} failed");
    Ok(if failed == 0 && passed > 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
