//! A schedule: the order in which statements run, with calls grouped and loops merged.

use super::ahead::Ahead;
use super::code::{Id, Var};
use super::logic::Condition;
use super::sequence::Sequence;

/// A statement, and when it runs in this round of the merged loop that holds it.
#[derive(Clone, Copy, Debug)]
pub struct Guarded {
    pub id: Id,
    pub when: Condition,
}

#[derive(Clone, Debug)]
pub enum Step {
    Statement(Guarded),
    Group(Group),
    Loop(Loop),
}

/// Calls on one child that become one call. A virtual call may form one alone, to be dispatched by a stub.
#[derive(Clone, Debug, Default)]
pub struct Group {
    /// In the order of the calls. Those in one slot call the same traversal, and at most one of them runs.
    pub slots: Vec<Vec<Guarded>>,
    /// Exactly one applies if any call runs.
    pub variants: Vec<Variant>,
    /// Whether nothing runs after it.
    pub is_last: bool,
    /// What to prefetch before it.
    pub ahead: Vec<Ahead>,
}

/// The call that a group makes when certain slots are active.
#[derive(Clone, Debug)]
pub struct Variant {
    pub when: Condition,
    pub slots: Vec<usize>,
    /// None to make the original calls.
    pub sequence: Option<Sequence>,
}

/// Loops that go round together until each has ended.
#[derive(Clone, Debug)]
pub struct Loop {
    pub lanes: Vec<Guarded>,
    /// For lanes that may end at different times.
    pub flags: Vec<Flag>,
    pub steps: Vec<Step>,
    pub repeat: Condition,
    /// What to prefetch before it.
    pub ahead: Vec<Ahead>,
}

/// A variable that says whether some lanes are still running.
#[derive(Clone, Debug)]
pub struct Flag {
    pub variable: Var,
    pub starts: Condition,
    pub ends: Condition,
}

/// The schedule for the calls in which a condition holds on entry.
#[derive(Clone, Debug)]
pub struct Case {
    pub when: Condition,
    pub steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Schedule {
    /// Finds which case applies.
    pub prefix: Vec<Step>,
    pub cases: Vec<Case>,
}

impl Group {
    pub fn calls(&self) -> impl Iterator<Item = Guarded> {
        self.slots.iter().flatten().copied()
    }
}

impl Step {
    /// The statements that it stands for, at its own depth.
    pub fn parts(&self) -> Vec<Guarded> {
        match self {
            Step::Statement(statement) => vec![*statement],
            Step::Group(group) => group.calls().collect(),
            Step::Loop(merged) => merged.lanes.clone(),
        }
    }
}

/// The groups among `steps` and in their loops.
pub fn groups(steps: &[Step]) -> Vec<&Group> {
    let of = |step| match step {
        &Step::Statement(_) => Vec::new(),
        Step::Group(group) => vec![group],
        Step::Loop(merged) => groups(&merged.steps),
    };
    steps.iter().flat_map(of).collect()
}

pub fn groups_mut(steps: &mut [Step]) -> Vec<&mut Group> {
    let of = |step| match step {
        &mut Step::Statement(_) => Vec::new(),
        Step::Group(group) => vec![group],
        Step::Loop(merged) => groups_mut(&mut merged.steps),
    };
    steps.iter_mut().flat_map(of).collect()
}

/// How many calls the groups save.
pub fn gain(steps: &[Step]) -> usize {
    groups(steps).iter().map(|group| group.calls().count() - 1).sum()
}

impl Schedule {
    pub fn groups(&self) -> impl Iterator<Item = &Group> {
        self.cases.iter().flat_map(|case| groups(&case.steps))
    }
}
