//! The families of code that may forbid fusion.
//!
//! A program that is refused tests little, and a second obstacle hides a missed first one. So most
//! programs draw on one family or none.

use crate::choices::{Choices, Chooser, when};

#[derive(Clone, Copy, PartialEq)]
pub enum Hazard {
    /// A pass touches another's data.
    SharedData,
    /// A pass changes its results where a later pass may already have read them.
    LateResults,
    Mutation,
    /// Pointers and references lead to data that is also reached by name.
    Aliasing,
    /// Passes walk different children, or in different orders.
    Order,
    /// Passes call each other, or visit a node twice.
    CrossCalls,
    /// A pass has effects that keep their order, or leaves by a throw, a jump or `exit`.
    Barriers,
    /// The top-level calls repeat, are on different nodes, or have stores between them.
    CallSite,
}

const ALL: [Hazard; 8] = [
    Hazard::SharedData,
    Hazard::LateResults,
    Hazard::Mutation,
    Hazard::Aliasing,
    Hazard::Order,
    Hazard::CrossCalls,
    Hazard::Barriers,
    Hazard::CallSite,
];

/// The families that one program draws on.
pub struct Hazards(Vec<Hazard>);

impl Hazards {
    pub fn choose(choose: &mut Choices) -> Self {
        let count = choose.weighted(&[(30, 0), (54, 1), (11, 2), (5, 6)]);
        let weights =
            ALL.map(|hazard| (if matches!(hazard, Hazard::SharedData | Hazard::Mutation) { 2 } else { 1 }, hazard));
        Self(choose.list(count, count, |choose| choose.weighted(&weights)))
    }

    pub fn has(&self, hazard: Hazard) -> bool {
        self.0.contains(&hazard)
    }

    /// The weight if the program draws on `hazard`, and otherwise 0.
    pub fn weight(&self, hazard: Hazard, weight: usize) -> usize {
        when(self.has(hazard), weight)
    }
}
