//! Reads LLVM IR into tree types, traversals, statements and their accesses. It knows nothing of scheduling.
//!
//! [`metadata`] finds what the attribute plugin left, and the [`Catalog`] answers questions about it. A [`Program`]
//! normalises private copies of functions, follows their pointers to find their effects, and flattens each into a
//! [`body::Body`] of guarded statements.

pub mod body;
mod catalog;
mod cfg;
pub mod description;
mod dispatch;
mod effects;
mod flatten;
mod flow;
mod library;
mod likely;
pub mod limits;
pub mod llvm;
mod lower;
mod marks;
pub mod metadata;
mod normalise;
mod place;
mod program;
mod record;
pub mod stash;
mod tags;
pub mod tail;
pub mod walks;

pub use catalog::{Catalog, ClassId, DynamicType, VirtualSlot};
pub use dispatch::METHOD;
pub use effects::{Barrier, Cause, Hazards};
pub use flatten::landing_pad;
pub use lower::{Footprint, Pointee, Root, Term};
pub use normalise::node_argument;
pub use program::{Callee, CalleeId, InstanceId, Program, Role, Target};
pub use tags::Tags;

/// A hash map. Nothing may depend on its order.
pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
/// A hash set. Nothing may depend on its order.
pub type Set<T> = rustc_hash::FxHashSet<T>;
/// A map that keeps the order of insertion, so that output is reproducible.
pub type OrderedMap<K, V> = indexmap::IndexMap<K, V, rustc_hash::FxBuildHasher>;
/// A set that keeps the order of insertion.
pub type OrderedSet<T> = indexmap::IndexSet<T, rustc_hash::FxBuildHasher>;
