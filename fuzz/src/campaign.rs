//! Tests a range of seeds on several threads, and saves each failure as a small file.

use std::fs;
use std::iter::Peekable;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use crate::choices::Choices;
use crate::compare::{Failure, Verdict, compare};
use crate::compilers::Compilers;
use crate::configuration::{Configuration, Mode, SEEDS_PER_UNIT};
use crate::generate::{Language, generate};
use crate::shrink::shrink;
use crate::unit::Unit;

/// A progress line is printed after this many programs.
const PROGRESS_STEP: u64 = 1000;

pub type Seeds = Peekable<Box<dyn Iterator<Item = u64> + Send>>;

#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub passed: u64,
    pub fused: u64,
    pub failed: u64,
}

pub struct Campaign {
    pub compilers: Compilers,
    pub seeds: Mutex<Seeds>,
    /// No unit is started after this.
    pub deadline: Option<Instant>,
    pub max_failures: u64,
    pub shrink_time: Duration,
    pub folder: PathBuf,
    pub verbose: bool,
    pub tally: Mutex<Tally>,
}

/// The program of a seed.
pub fn program(seed: u64, mode: Mode) -> String {
    generate(Configuration::of_seed(seed, mode).dialect, Choices::random(seed)).0
}

/// `count` seeds from `first` on, without those of other languages than `language`.
pub fn seeds(first: u64, count: usize, language: Option<Language>) -> Seeds {
    let is_wanted = move |&seed: &u64| {
        language.is_none_or(|language| language == Configuration::of_seed(seed, Mode::Native).dialect.language)
    };
    let seeds: Box<dyn Iterator<Item = u64> + Send> = Box::new((first..=u64::MAX).filter(is_wanted).take(count));
    seeds.peekable()
}

/// Takes the next seeds that share a configuration.
fn next_unit(seeds: &mut Seeds) -> Vec<u64> {
    let unit = seeds.peek().map(|seed| seed / SEEDS_PER_UNIT);
    std::iter::from_fn(|| seeds.next_if(|seed| Some(seed / SEEDS_PER_UNIT) == unit)).collect()
}

impl Campaign {
    pub fn run(&self, jobs: usize) -> Result<Tally> {
        std::thread::scope(|threads| {
            let workers: Vec<_> = (0..jobs).map(|_| threads.spawn(|| self.work())).collect();
            workers.into_iter().try_for_each(|worker| worker.join().expect("a worker panicked"))
        })?;
        Ok(*self.tally())
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().expect("a worker panicked")
    }

    fn has_failed_enough(&self) -> bool {
        self.tally().failed >= self.max_failures
    }

    fn work(&self) -> Result<()> {
        while self.deadline.is_none_or(|deadline| Instant::now() < deadline) && !self.has_failed_enough() {
            let unit = next_unit(&mut self.seeds.lock().expect("a worker panicked"));
            if unit.is_empty() {
                break;
            }
            self.test(&unit)?;
        }
        Ok(())
    }

    /// Tests seeds of one configuration together, and narrows failures down. Says whether any failed.
    fn test(&self, seeds: &[u64]) -> Result<bool> {
        if self.has_failed_enough() {
            return Ok(true);
        }
        let configuration = Configuration::of_seed(seeds[0], self.compilers.mode);
        let programs: Vec<String> = seeds.iter().map(|&seed| program(seed, self.compilers.mode)).collect();
        let unit = Unit::new(&programs.iter().map(String::as_str).collect::<Vec<_>>());
        let verdicts = compare(&self.compilers, &configuration, &unit)?;
        let mut suspects = Vec::new();
        for (&seed, verdict) in seeds.iter().zip(&verdicts) {
            match verdict {
                Ok(fused) => self.count_pass(seed, *fused),
                Err(_) => suspects.push(seed),
            }
        }
        let Some(Err(failure)) = verdicts.into_iter().find(Verdict::is_err) else { return Ok(false) };
        if let [seed] = *seeds {
            self.tally().failed += 1;
            let source = self.shrunk(seed, &configuration, &failure);
            self.save(&format!("seed-{seed}"), &configuration, &source, &failure)?;
            return Ok(true);
        }
        // Halving finds the one program that breaks a build in a few steps.
        let group = if suspects.len() == seeds.len() { seeds.len().div_ceil(2) } else { 1 };
        let mut explained = false;
        for group in suspects.chunks(group) {
            explained |= self.test(group)?;
        }
        if !explained {
            self.tally().failed += 1;
            let name = format!("seeds-{}-to-{}-together", seeds[0], seeds[seeds.len() - 1]);
            self.save(&name, &configuration, &unit.source, &failure)?;
        }
        Ok(true)
    }

    fn count_pass(&self, seed: u64, fused: bool) {
        let mut tally = self.tally();
        tally.passed += 1;
        tally.fused += u64::from(fused);
        if self.verbose {
            println!("ok    seed {seed}: {}", if fused { "fused" } else { "unfused" });
        } else if tally.passed.is_multiple_of(PROGRESS_STEP) {
            let fused = format!(", {} of them fused", tally.fused);
            println!(
                "{} passed so far{}",
                tally.passed,
                if self.compilers.mode == Mode::SelfCheck { "" } else { &fused }
            );
        }
    }

    fn shrunk(&self, seed: u64, configuration: &Configuration, failure: &Failure) -> String {
        let write = |tape| generate(configuration.dialect, Choices::replay(tape));
        let fails = |text: &str| {
            let verdicts = compare(&self.compilers, configuration, &Unit::new(&[text]));
            verdicts.is_ok_and(|verdicts| verdicts[0].as_ref().err() == Some(failure))
        };
        let tape = generate(configuration.dialect, Choices::random(seed)).1;
        Unit::new(&[&write(shrink(tape, Instant::now() + self.shrink_time, write, fails)).0]).source
    }

    fn save(&self, name: &str, configuration: &Configuration, source: &str, failure: &Failure) -> Result<()> {
        let file = format!("{name}.{}", configuration.extension());
        let mut header = format!("// {failure}\n");
        let launcher = self.compilers.launcher("./a.out").join(" ");
        for command in [vec![self.compilers.reference(configuration)], self.compilers.subjects(configuration)].concat()
        {
            header +=
                &format!("// {} {file} -lm && {launcher}\n", shlex::try_join(command.iter().map(String::as_str))?);
        }
        let path = self.folder.join(file);
        fs::create_dir_all(&self.folder)
            .and_then(|()| fs::write(&path, header + source))
            .with_context(|| format!("cannot write {}", path.display()))?;
        println!("FAIL  {}: {failure}", path.display());
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_unit_ends_where_the_configuration_changes() {
        let mut seeds = seeds(SEEDS_PER_UNIT - 2, 3, None);
        let units = [(); 3].map(|()| next_unit(&mut seeds));
        assert_eq!(units, [vec![SEEDS_PER_UNIT - 2, SEEDS_PER_UNIT - 1], vec![SEEDS_PER_UNIT], vec![]]);
    }

    #[test]
    fn a_language_picks_its_own_seeds() {
        let programs: Vec<String> = seeds(0, 100, Some(Language::C)).map(|seed| program(seed, Mode::Native)).collect();
        assert_eq!(programs.len(), 100);
        assert!(programs.iter().all(|program| program.contains("$Node *n = __builtin_calloc(")));
    }
}
