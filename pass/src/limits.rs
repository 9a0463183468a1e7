//! The planner's budgets. `docs/options.md` lists them.

/// Pairs of statements and of accesses compared in one module.
pub const PLANNING_STEPS: usize = 300_000_000;
/// Statements in one fused function.
pub const STATEMENTS: usize = 12_000;
/// Edges in one dependence graph.
pub const DEPENDENCES: usize = 4_000_000;
/// Pairs of statements in one function whose conflicts are kept, rather than found again.
pub const REMEMBERED_CLASHES: usize = 400_000;
/// Entries in the decision diagrams for the guards of one function.
pub const GUARD_NODES: usize = 1_000_000;
/// Call sequences that one top-level sequence may lead to.
pub const SEQUENCES: usize = 200;
/// Of those, the sequences of only some of a group's calls. Past this, fused functions take active flags.
pub const SUBSETS: usize = 4;
/// Calls of one traversal in a fused function, by default.
pub const REPEATS: usize = 8;
/// Pairs of pointer parameters that one function tests for overlap.
pub const OVERLAPS: usize = 10;
/// Versions of one fused function, each for some values of a kind tag.
pub const CASES: usize = 256;
/// Fused code as a multiple of the traversals' own, by default and when optimising for size.
pub const GROWTH: [usize; 2] = [3, 2];
/// Instructions of fused code that each such multiple allows at least.
pub const GROWTH_FLOOR: [usize; 2] = [700, 300];
/// Fused code in one module, as a multiple of what one host that called all its traversals would be allowed.
pub const HOSTS: usize = 6;
/// Levels that fused code descends, where the original calls may need no stack and it does.
pub const DEPTH: i64 = 1024;
/// Classes that are told apart by comparing the vptr with each. Beyond this a table is faster.
pub const CHAIN_LENGTH: usize = 12;
