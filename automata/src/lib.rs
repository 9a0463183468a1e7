//! Access paths, access automata and the conflict test. This crate knows nothing of LLVM.
//!
//! An access [`Path`] starts at some object, follows child and owned steps, and ends in bytes or in a call. The
//! [`Automaton`] holds one state for each path and each reachable call, and [`Automaton::conflict`] searches the
//! product of two states without determinising.

mod automaton;
mod conflict;
mod path;

pub use automaton::{Automaton, StateId};
pub use conflict::Conflict;
pub use path::{Access, End, Extent, Index, Mode, Path, Span, Step};
