//! The language and compiler flags of a program, which follow from its seed.

use crate::choices::{Choices, when};
use crate::generate::{Dialect, Language};

/// This many consecutive seeds share a configuration, so that they can share a translation unit.
pub const SEEDS_PER_UNIT: u64 = 20;

/// What a run of the fuzzer tests.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    Native,
    /// The product, cross-compiling. The programs run under qemu.
    Aarch64,
    /// The generator itself.
    SelfCheck,
}

#[derive(Clone)]
pub struct Configuration {
    pub dialect: Dialect,
    /// For both builds.
    pub language_flags: Vec<&'static str>,
    /// For the build under test.
    pub optimisation_flags: Vec<&'static str>,
    /// Low limits for the pass, as `-mllvm` options.
    pub limits: Vec<String>,
}

impl Configuration {
    pub fn of_seed(seed: u64, mode: Mode) -> Self {
        // Inverted, to be independent of the program that has this number as its seed.
        let mut choose = Choices::random(!(seed / SEEDS_PER_UNIT));
        let language = choose.weighted(&[(43, Language::C), (45, Language::Cxx), (12, Language::CxxWithLibrary)]);
        let exceptions = language != Language::C && !choose.chance(15);
        let standard = match language {
            Language::C => choose.pick(&["-std=c11", "-std=gnu17"]),
            Language::Cxx => choose.pick(&["-std=c++11", "-std=c++14", "-std=c++17", "-std=c++20", "-std=c++23"]),
            Language::CxxWithLibrary => "-std=c++17",
        };
        let mut language_flags = vec![standard, "-ffp-contract=off"];
        language_flags.extend((language != Language::C && !exceptions).then_some("-fno-exceptions"));
        language_flags.extend(choose.chance(when(language != Language::C, 20)).then_some("-fno-rtti"));
        let wants_libcxx = choose.chance(when(language == Language::CxxWithLibrary, 30));
        match mode {
            Mode::Aarch64 => language_flags.push("--target=aarch64-linux-gnu"),
            Mode::Native | Mode::SelfCheck => language_flags.extend(wants_libcxx.then_some("-stdlib=libc++")),
        }

        let mut optimisation_flags =
            vec![choose.weighted(&[(2, "-O0"), (7, "-O1"), (6, "-O2"), (2, "-O3"), (3, "-Os")])];
        let extras =
            [(12, "-g"), (12, "-fno-strict-aliasing"), (8, "-fPIC"), (8, "-fvisibility=hidden"), (8, "-DNDEBUG")];
        optimisation_flags.extend(extras.into_iter().filter(|extra| choose.chance(extra.0)).map(|extra| extra.1));

        let mut limits = Vec::new();
        for (name, least) in [("max-fused", 2), ("max-repeats", 1)] {
            if choose.chance(40) {
                limits.extend(["-mllvm".to_owned(), format!("-grafter-{name}={}", least + choose.below(3))]);
            }
        }
        let dialect = Dialect { language, exceptions, checks_tree: mode == Mode::SelfCheck };
        Self { dialect, language_flags, optimisation_flags, limits }
    }

    pub fn is_c(&self) -> bool {
        self.dialect.language == Language::C
    }

    pub fn extension(&self) -> &'static str {
        if self.is_c() { "c" } else { "cpp" }
    }
}
