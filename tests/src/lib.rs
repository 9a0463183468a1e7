//! Runs tests written in the style of LLVM's lit.
//!
//! ```text
//! cargo build --release && cargo test -p grafter-tests --test lit -- [FILTER]
//! ```
//!
//! The product under test is the one in `target/release`, or in the folder that `GRAFTER_BUILD_DIR` names. It
//! decides which LLVM release the tests use.
//!
//! Each `.ll`, `.c`, `.cpp` or `.test` file under `tests/lit` with a `RUN:` line is one test, except in folders
//! named `Inputs`. Its `RUN:` lines run in one bash with `errexit` and `pipefail`, in an empty folder, with LLVM's
//! `FileCheck`, `not`, `count` and `split-file` on `PATH`. A line that ends in a backslash goes on in the next.
//!
//! | Substitution | Stands for |
//! |---|---|
//! | `%s`, `%S` | The test file, and its folder |
//! | `%t` | A path for scratch files |
//! | `%root` | The repository |
//! | `%clang`, `%clangxx`, `%opt` | LLVM's tools, without the plugins |
//! | `%llvm_version` | Their major version |
//! | `%grafter`, `%build` | The command, and its folder |
//! | `%pass_plugin`, `%attribute_plugin`, `%include` | The plugins, and the folder of `grafter.h` |
//! | `%%` | `%` |
//!
//! `REQUIRES:` lists what a test needs, with commas: `llvm19`, `llvm22`, `aarch64` (a cross toolchain and qemu),
//! a host such as `x86_64-host`, a `$VARIABLE`, or a program on `PATH`. A test that lacks something is skipped.
//! When `GRAFTER_NO_SKIPS` is set, only the LLVM release and the host can skip it.

mod script;
mod suite;

pub use script::Script;
pub use suite::Suite;
