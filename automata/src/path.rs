//! Access paths.

use crate::StateId;

/// The bytes `start..end` of one object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: i64,
    /// One past the last byte.
    pub end: i64,
}

impl Span {
    const LIMIT: i64 = 1 << 60;

    /// Every byte, before the pointer too: a pointer to a base class may lie inside its object.
    pub const ALL: Span = Span { start: -Self::LIMIT, end: Self::LIMIT };

    /// `size` bytes from `start`, or all from there on.
    pub fn new(start: i64, size: Option<i64>) -> Self {
        Span { start: 0, end: size.map_or(Self::LIMIT, |size| size.clamp(0, Self::LIMIT)) }.shifted(start)
    }

    /// The same bytes, seen from a pointer that lies `by` bytes earlier.
    pub fn shifted(self, by: i64) -> Self {
        if by.unsigned_abs() >= Self::LIMIT as u64 / 4 {
            return Self::ALL;
        }
        let shift = |edge: i64| if edge.abs() >= Self::LIMIT / 2 { edge.signum() * Self::LIMIT } else { edge + by };
        Span { start: shift(self.start), end: shift(self.end) }
    }

    /// Whether both ends are known.
    pub fn is_bounded(self) -> bool {
        self.start > -Self::LIMIT / 2 && self.end < Self::LIMIT / 2
    }

    /// Whether they share a byte.
    pub fn overlaps(self, other: Span) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// The least span that holds both.
    pub fn hull(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }
}

/// Names the value that picks one element of a sequence. Only its owner can compare two.
pub type Index = u32;

/// One move from an object to another that it owns.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Step {
    /// Where the pointer that is followed may lie.
    pub slot: Span,
    /// Whether it is followed any number of times, zero included, as along a chain of siblings.
    pub repeated: bool,
    /// Which element, or how many times.
    pub index: Option<Index>,
}

/// What an access does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mode {
    /// Reads.
    Read,
    /// Writes, and may read.
    Write,
    /// Adds to an aligned integer of this many bytes, and makes no other use of its value. With no bytes,
    /// any other change whose order among its like does not matter.
    Add(u8),
}

impl Mode {
    /// Whether the order of two such accesses to one place matters.
    pub fn conflicts_with(self, other: Mode) -> bool {
        self == Mode::Write || self != other
    }
}

/// How much an access covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Extent {
    /// Some bytes of the object.
    Bytes(Span),
    /// Any byte of the object or of what lies below it.
    Subtree,
}

/// A read or write at the end of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Access {
    /// What it covers.
    pub extent: Extent,
    /// What it does.
    pub mode: Mode,
    /// The type of data. The caller of a conflict test says which tags may alias.
    pub tag: u32,
    /// Where it is written, for remarks.
    pub site: u32,
}

/// What happens at the end of a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum End {
    /// One access.
    Access(Access),
    /// A call on the object.
    Call(StateId),
    /// A call on the object or on anything below it.
    CallBelow(StateId),
}

/// An access path, without its root.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Path {
    /// The child and owned steps.
    pub steps: Vec<Step>,
    /// What happens there.
    pub end: End,
}

impl Path {
    /// The same path, from a pointer that lies `by` bytes earlier in its root. None if it starts with a call or a chain.
    pub fn shifted(&self, by: i64) -> Option<Path> {
        let mut path = self.clone();
        match (path.steps.first_mut(), &mut path.end) {
            (Some(Step { slot: span, repeated: false, .. }), _)
            | (None, End::Access(Access { extent: Extent::Bytes(span), .. })) => *span = span.shifted(by),
            _ => return None,
        }
        Some(path)
    }

    /// Two paths from one root, as they stand to each other when `self` belongs to a later round of a loop than
    /// `earlier`. `in_step` tells whether the first index is always further on than the second was in earlier rounds.
    ///
    /// None if they then lie under different children.
    pub fn in_later_round(&self, earlier: &Path, in_step: impl Fn(Index, Index) -> bool) -> Option<(Path, Path)> {
        for (at, (mine, theirs)) in self.steps.iter().zip(&earlier.steps).enumerate() {
            let is_ahead = matches!((mine.index, theirs.index), (Some(a), Some(b)) if in_step(a, b));
            if !mine.repeated && !theirs.repeated {
                if is_ahead {
                    return None;
                }
                continue;
            }
            if is_ahead && mine.repeated && theirs.repeated && mine.slot == theirs.slot {
                // Seen from the earlier sibling, the later one is at least one link further on.
                let mut steps = vec![Step { repeated: false, ..*mine }];
                steps.extend(&self.steps[at..]);
                let rest = earlier.steps[at + 1..].to_vec();
                return Some((Path { steps, end: self.end }, Path { steps: rest, end: earlier.end }));
            }
            // After a chain, steps at one position need not be at one depth.
            break;
        }
        Some((self.clone(), earlier.clone()))
    }
}
