//! The analysis's budgets. `docs/options.md` lists them.

/// Instructions in a function that is analysed, after its helpers are inlined.
pub const BODY_SIZE: usize = 10_000;
/// Instructions in a helper that is inlined, rather than summarised.
pub const HELPER_SIZE: usize = 80;
/// The same for a helper that calls traversals, which cannot be fused unless it is inlined.
pub const WRAPPER_SIZE: usize = 1_500;
/// Helpers inlined into one another.
pub const INLINE_DEPTH: usize = 24;
/// Rounds of a loop over a local list of nodes that is unrolled.
pub const UNROLLED_ROUNDS: u32 = 8;
/// Rounds of resolving and inlining calls that a traversal makes on its own node.
pub const SPECIALISE_ROUNDS: usize = 6;
/// Levels of callers that are searched for what a pointer parameter points to.
pub const CALLER_DEPTH: usize = 3;
/// Instructions analysed in one module, repeats included.
pub const ANALYSIS_STEPS: usize = 20_000_000;
/// Child and owned steps in an access path, before it stands for the whole subtree.
pub const PATH_LENGTH: usize = 5;
/// Places that one pointer may name, before they stand for whole subtrees.
pub const PLACES: usize = 8;
/// Effects in one function's summary, before they stand for whole subtrees.
pub const EFFECTS: usize = 400;
/// States of an automaton that a report shows.
pub const DRAWN_STATES: usize = 200;
