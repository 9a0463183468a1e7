//! What the pass tells `grafter explain`: one [`Report`] for each module, as one line of JSON appended to the
//! file that the `report` option names.

use serde::{Deserialize, Serialize};

/// The version of this format.
pub const VERSION: u32 = 1;

/// All that the pass found in one module.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    /// Always [`VERSION`].
    pub version: u32,
    /// The tree classes.
    pub classes: Vec<Class>,
    /// The call sequences, in the order of the module.
    pub sequences: Vec<Sequence>,
}

/// A place in the source.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Location {
    /// The path as the compiler was given it: absolute, or relative to its working directory.
    pub file: String,
    /// From 1.
    pub line: u32,
    /// From 1, in bytes; 0 if not known.
    pub column: u32,
}

/// A tree class.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Class {
    /// Its qualified name.
    pub name: String,
    /// The names of its direct bases.
    pub bases: Vec<String>,
    /// The names of the child fields that it declares.
    pub children: Vec<String>,
}

/// Traversal calls on one node in one function.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Sequence {
    /// The function that holds the calls.
    pub function: String,
    /// The calls, in order.
    pub calls: Vec<Call>,
    /// Whether any of the calls were fused.
    pub fused: bool,
    /// The fused functions that the calls reach.
    pub schedules: Vec<Schedule>,
    /// What stayed apart, here or further down the tree.
    pub refusals: Vec<Refusal>,
}

/// One call of a sequence.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Call {
    /// The traversal's name.
    pub pass: String,
    /// Where it is called.
    pub location: Option<Location>,
    /// What it may read and write on the tree.
    pub automaton: Automaton,
}

/// An access automaton. State 0 is the start.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Automaton {
    /// The states.
    pub states: Vec<State>,
    /// Moves between states. The label is a path of child fields, and empty for dispatch.
    pub transitions: Vec<Edge>,
}

/// One reachable function in an access automaton.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct State {
    /// The function's name.
    pub function: String,
    /// The fields that it reads.
    pub reads: Vec<String>,
    /// The fields that it writes.
    pub writes: Vec<String>,
}

/// A labelled edge between two entries of a list.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Edge {
    /// Index of the source.
    pub from: usize,
    /// Index of the target.
    pub to: usize,
    /// What the edge stands for.
    pub label: String,
}

/// One fused function.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Schedule {
    /// The classes whose nodes run it; empty if the calls are not virtual.
    pub classes: Vec<String>,
    /// The functions fused into it, in order.
    pub passes: Vec<String>,
    /// Its stores, calls and loops, in the order in which they run.
    pub steps: Vec<Step>,
    /// The dependence graph over `steps`, labelled with fields and variables.
    pub dependences: Vec<Edge>,
}

/// One step of a schedule.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    /// Such as `write width`, `visit left` or `loop`.
    pub label: String,
    /// Indices into [`Schedule::passes`]: more than one for a fused call or a merged loop.
    pub passes: Vec<usize>,
    /// How many loops enclose it.
    pub depth: usize,
    /// Where it is written.
    pub location: Option<Location>,
}

/// Why two calls stayed apart.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Refusal {
    /// The reason's name in the manual, such as `dependence`.
    pub reason: String,
    /// The passes concerned.
    pub passes: Vec<String>,
    /// The field, variable or function in the way, if there is one.
    pub subject: Option<String>,
    /// One sentence that says what is in the way.
    pub message: String,
    /// The source lines that conflict, the earlier access first.
    pub locations: Vec<Location>,
    /// One sentence that says what would help.
    pub cure: String,
}
