//! Chooses the fused calls that a group makes, for each set of its calls that may be active together.

use grafter_ir_model::{CalleeId, OrderedSet};

use super::analysis::Analysis;
use super::code::Id;
use super::logic::{Condition, Fact};
use super::schedule::{Group, Step, Variant};
use crate::limits;

/// The sequences of only some of a group's calls that have a fused function without flags.
pub type Subsets = OrderedSet<Vec<CalleeId>>;

/// Sets of active calls that one group may tell apart.
const ACTIVE_SETS: usize = 8;

impl Analysis<'_, '_> {
    /// `known` holds wherever the steps run.
    pub fn add_variants(&mut self, steps: &mut [Step], known: Fact, subsets: &mut Subsets) {
        for step in steps {
            match step {
                Step::Statement(_) => {}
                Step::Group(group) => group.variants = self.variants(group, known, subsets),
                Step::Loop(merged) => {
                    let starts = self.logic.conditions.any(merged.lanes.iter().map(|lane| lane.when));
                    let known = self.logic.assume(known, starts);
                    self.add_variants(&mut merged.steps, known, subsets);
                }
            }
        }
    }

    fn variants(&mut self, group: &Group, known: Fact, subsets: &mut Subsets) -> Vec<Variant> {
        let active: Vec<_> =
            group.slots.iter().map(|slot| self.logic.conditions.any(slot.iter().map(|call| call.when))).collect();
        let callees =
            |slots: &[usize]| slots.iter().map(|&slot| self.callee_of(group.slots[slot][0].id)).collect::<Vec<_>>();
        let all: Vec<_> = (0..active.len()).collect();
        let every_callee = callees(&all);
        let sets = self.active_sets(&active, known).filter(|sets| {
            let largest = sets.iter().map(|set| set.1.len()).max().unwrap_or(0);
            let partial = sets.iter().filter(|set| (2..largest).contains(&set.1.len()));
            let mut wanted = subsets.clone();
            wanted.extend(partial.map(|set| set.1.iter().map(|&slot| every_callee[slot]).collect()));
            (wanted.len() <= limits::SUBSETS).then(|| *subsets = wanted).is_some()
        });
        if let Some(sets) = sets {
            return sets.into_iter().map(|(when, slots)| self.variant(group, when, slots, false)).collect();
        }
        let conditions = &mut self.logic.conditions;
        let every = active.iter().fold(Condition::TRUE, |every, &slot| conditions.and(every, slot));
        let any = conditions.any(active.iter().copied());
        let some = conditions.without(any, every);
        let cases =
            [(every, false), (some, true)].map(|(when, flagged)| (when, flagged, self.logic.decide(known, when)));
        let possible = cases.into_iter().filter(|case| case.2 != Some(false));
        possible.map(|(when, flagged, _)| self.variant(group, when, all.clone(), flagged)).collect()
    }

    /// Whether a call by itself is virtual, or leads to one, with so few classes that testing for each is faster.
    pub fn gains_from_stub(&self, call: Id) -> bool {
        let is_narrow = |id: CalleeId| {
            let callee = self.program.callee(id);
            let likely = callee.targets.iter().filter(|target| target.ty.is_some_and(|ty| self.program.is_likely(ty)));
            callee.dispatches_on_node() && likely.count() <= limits::CHAIN_LENGTH
        };
        let (id, callee) = (self.callee_of(call), self.program.callee(self.callee_of(call)));
        let leads_on = || callee.slot.is_none() && callee.node.is_some() && self.program.visits_of(id).any(is_narrow);
        self.code.statements[call].statement.hazards.barrier.is_none() && (is_narrow(id) || leads_on())
    }

    /// None if there are too many.
    fn active_sets(&mut self, active: &[Condition], known: Fact) -> Option<Vec<(Condition, Vec<usize>)>> {
        let mut sets = vec![(Condition::TRUE, Vec::new())];
        for (slot, &is_active) in active.iter().enumerate() {
            let mut next = Vec::new();
            for (when, slots) in sets {
                let (known, with) = (self.logic.assume(known, when), [&slots[..], &[slot]].concat());
                match self.logic.decide(known, is_active) {
                    Some(is_active) => next.push((when, if is_active { with } else { slots })),
                    None => {
                        let conditions = &mut self.logic.conditions;
                        next.extend([
                            (conditions.and(when, is_active), with),
                            (conditions.without(when, is_active), slots),
                        ]);
                    }
                }
            }
            sets = Some(next).filter(|next| next.len() <= ACTIVE_SETS)?;
        }
        sets.retain(|set| !set.1.is_empty());
        Some(sets)
    }

    fn variant(&mut self, group: &Group, when: Condition, slots: Vec<usize>, flagged: bool) -> Variant {
        let calls: Vec<_> = slots.iter().map(|&slot| &group.slots[slot][..]).collect();
        // A fused call cleans up as one of its calls would, which must then be sure to have been reached.
        let mut cleaning = calls.iter().filter(|slot| self.has_clean_up(slot[0].id)).map(|slot| slot[0].when);
        let first = cleaning.next();
        let known = self.logic.meaning(when);
        let can_clean_up = !flagged || first.is_none_or(|first| self.logic.decide(known, first) == Some(true));
        let gains = slots.len() > 1 || self.gains_from_stub(calls[0][0].id);
        Variant { when, sequence: (gains && can_clean_up).then(|| self.sequence(&calls, flagged)), slots }
    }
}
