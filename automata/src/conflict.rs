//! The conflict test: a lazy search of the product of two states.

use std::collections::VecDeque;

use rustc_hash::FxHashSet as HashSet;

use crate::{Access, Automaton, Extent, StateId};

/// Two accesses whose order matters, one from each side.
pub type Conflict = (Access, Access);

/// Pairs of states whose answers are kept, before all are forgotten. One with a conflict takes the room of eight.
const REMEMBERED_PAIRS: usize = 12_000_000;

impl Automaton {
    /// A conflict between two states that start at the same object.
    ///
    /// `may_alias` compares tags. It must answer alike in every call, since results are remembered.
    pub fn conflict(&mut self, a: StateId, b: StateId, may_alias: &impl Fn(u32, u32) -> bool) -> Option<Conflict> {
        if let Some(known) = self.answer((a, b)) {
            return known;
        }
        if self.apart.len() + 8 * self.conflicts.len() > REMEMBERED_PAIRS {
            (self.apart, self.conflicts) = Default::default();
        }
        let mut seen = HashSet::from_iter([(a, b)]);
        // Breadth first, so that a remark names the conflict nearest to the node.
        let mut pending = VecDeque::from([(a, b)]);
        while let Some((left, right)) = pending.pop_front() {
            let found = match self.answer((left, right)) {
                Some(None) => continue,
                Some(known) => known,
                None => self.conflict_here(left, right, may_alias),
            };
            if let Some(conflict) = found {
                self.conflicts.insert((a, b), conflict);
                return found;
            }
            let (l, r) = (self.state(left), self.state(right));
            let together = l.steps.iter().flat_map(|&(slot, to)| {
                r.steps.iter().filter(move |(other, _)| slot.overlaps(*other)).map(move |&(_, other)| (to, other))
            });
            let alone = l.same.iter().map(|&to| (to, right)).chain(r.same.iter().map(|&to| (left, to)));
            pending.extend(alone.chain(together).filter(|&pair| seen.insert(pair)));
        }
        self.apart.extend(seen);
        None
    }

    fn answer(&self, pair: (StateId, StateId)) -> Option<Option<Conflict>> {
        if self.apart.contains(&pair) { Some(None) } else { self.conflicts.get(&pair).copied().map(Some) }
    }

    /// A conflict between two states whose objects may stand in any relation, so that only tags tell them apart.
    pub fn conflict_anywhere(
        &mut self,
        a: StateId,
        b: StateId,
        may_alias: &impl Fn(u32, u32) -> bool,
    ) -> Option<Conflict> {
        let (left, right) = (self.reachable_accesses(a), self.reachable_accesses(b));
        first_conflict(&left, &right, |x, y| may_alias(x.tag, y.tag))
    }

    fn conflict_here(&mut self, a: StateId, b: StateId, may_alias: &impl Fn(u32, u32) -> bool) -> Option<Conflict> {
        let direct = first_conflict(&self.state(a).accesses, &self.state(b).accesses, |x, y| {
            matches!((x.extent, y.extent), (Extent::Bytes(p), Extent::Bytes(q)) if p.overlaps(q))
                && may_alias(x.tag, y.tag)
        });
        direct
            .or_else(|| self.conflict_below(a, b, may_alias))
            .or_else(|| self.conflict_below(b, a, may_alias).map(|(y, x)| (x, y)))
    }

    /// A conflict between what `a` does at an unknown depth and anything that `b` reaches.
    fn conflict_below(&mut self, a: StateId, b: StateId, may_alias: &impl Fn(u32, u32) -> bool) -> Option<Conflict> {
        let state = self.state(a);
        let mut deep: Vec<Access> = state.accesses.iter().filter(|x| x.extent == Extent::Subtree).copied().collect();
        for callee in state.below.clone() {
            deep.extend(self.reachable_accesses(callee).iter());
        }
        if deep.is_empty() {
            return None;
        }
        first_conflict(&deep, &self.reachable_accesses(b), |x, y| may_alias(x.tag, y.tag))
    }
}

fn first_conflict(left: &[Access], right: &[Access], meet: impl Fn(&Access, &Access) -> bool) -> Option<Conflict> {
    left.iter().find_map(|x| right.iter().find(|y| x.mode.conflicts_with(y.mode) && meet(x, y)).map(|y| (*x, *y)))
}
