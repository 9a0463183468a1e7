//! Finds the children that will be visited later, so that they can be prefetched while an earlier one is.
//!
//! A pointer is loaded early only if the code is sure to load it later. What it holds by then does not matter.

use grafter_ir_model::body::{Kind, Operand, Operation};
use grafter_ir_model::llvm::Opcode;

use super::alias::Rounds;
use super::analysis::Analysis;
use super::code::{Id, Var};
use super::logic::{Condition, Fact};
use super::schedule::{Guarded, Step};
use super::values::{Class, Definition};

/// The most children of one node that are prefetched at once.
const CHILDREN: usize = 8;

/// Where the pointer to a later child is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// At this offset in the node.
    Field(i64),
    /// At this offset from the child in this round of a loop along a chain.
    Link(Var, i64),
    /// `stride` bytes past `address`, if the loop has another round.
    Element { address: Var, stride: i64, bound: Bound },
}

/// The comparison that ends a loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    pub compare: Id,
    /// Which operand changes, and by how much in each round.
    pub counter: usize,
    pub step: i64,
    /// The outcome on which the loop goes on.
    pub goes_on: bool,
}

/// A child to prefetch.
#[derive(Clone, Copy, Debug)]
pub struct Ahead {
    pub when: Condition,
    pub slot: Slot,
    /// The call that visits it.
    pub call: Id,
}

impl Analysis<'_, '_> {
    pub fn add_prefetches(&mut self, steps: &mut [Step]) {
        let mut fields: Vec<(usize, Guarded, i64, Id, Id)> = Vec::new();
        for (index, step) in steps.iter_mut().enumerate() {
            match step {
                Step::Statement(_) => {}
                Step::Group(group) => fields.extend(group.calls().find_map(|call| {
                    let (load, address) = self.load_of_receiver(call.id)?;
                    Some((index, call, self.offset_in_node(address, 0)?, load, call.id))
                })),
                Step::Loop(merged) => {
                    self.add_to_loop(&mut merged.steps);
                    let row = merged.steps.iter().find_map(|step| self.row_in_node(step));
                    if let Some((call, offsets)) = row {
                        let lane = self.code.statements[call].parent.expect("the call is in a loop");
                        let when = self.numbering.when[lane];
                        merged.ahead =
                            offsets.into_iter().map(|at| Ahead { when, slot: Slot::Field(at), call }).collect();
                    }
                }
            }
        }
        let Some(&(first, visit, own, ..)) = fields.first() else { return };
        // A pass may free its node once it has loaded the children.
        let earlier = steps[..first].iter().flat_map(Step::parts).flat_map(|part| self.code.span(part.id));
        let earlier: Vec<_> = earlier.collect();
        fields.retain(|&(_, _, _, load, _)| {
            earlier.iter().all(|&id| id < load || self.clash(load, id, Rounds::Any).is_none())
        });
        let Step::Group(group) = &mut steps[first] else { return };
        let known = self.logic.assume(self.assumption, visit.when);
        for &(_, later, offset, load, call) in &fields {
            let is_new = offset != own && group.ahead.iter().all(|ahead| ahead.slot != Slot::Field(offset));
            let is_loaded = self.logic.decide(known, self.numbering.when[load]) == Some(true);
            if is_new && is_loaded && self.logic.decide(known, later.when) != Some(false) {
                group.ahead.push(Ahead { when: visit.when, slot: Slot::Field(offset), call });
            }
        }
        group.ahead.truncate(CHILDREN);
    }

    fn add_to_loop(&mut self, steps: &mut [Step]) {
        for step in steps {
            let is_in_node = self.row_in_node(step).is_some();
            match step {
                Step::Group(group) if !is_in_node => {
                    let next = |call: Guarded| {
                        let slot = self.next_element(call.id).or_else(|| self.next_link(call.id))?;
                        Some(Ahead { when: call.when, slot, call: call.id })
                    };
                    let ahead = group.calls().find_map(next);
                    group.ahead.extend(ahead);
                }
                Step::Loop(inner) => self.add_to_loop(&mut inner.steps),
                _ => {}
            }
        }
    }

    fn result_class(&self, id: Id) -> Option<Class> {
        self.class_of(self.code.member_of(id).var(self.code.statements[id].statement.result?))
    }

    /// The statements before a call, in its own pass and round.
    fn before(&self, call: Id) -> Vec<Id> {
        let own = self.code.statements[call];
        let mut all = self.live_inside(own.parent);
        all.retain(|&id| id < call && self.code.statements[id].member == own.member);
        all
    }

    /// The first load of a call's node, and the class of its address.
    fn load_of_receiver(&mut self, call: Id) -> Option<(Id, Class)> {
        let (code, receiver) = (self.code, self.receiver(call));
        let is_it = |&id: &Id| {
            let statement = code.statements[id].statement;
            matches!(statement.kind, Kind::Instruction(_))
                && statement.source.is(Opcode::LLVMLoad)
                && self.result_class(id) == Some(receiver)
        };
        let load = self.before(call).into_iter().find(is_it)?;
        Some((load, self.operand_class(load, code.statements[load].statement.operands[0])))
    }

    /// The offset of an address from the node in the first round of the loop at `depth`.
    fn offset_in_node(&mut self, address: Class, depth: usize) -> Option<i64> {
        let mut sum = self.values.as_sum(address);
        sum.terms.retain(|term| *self.values.definition(term.0) != Definition::Rounds(depth));
        (sum.terms == [(self.values.class(Definition::Parameter(0), 0), 1)]).then_some(sum.constant)
    }

    /// What a value grows by in each round of the loop at `depth`, if that is a constant.
    fn step_of(&self, class: Class, depth: usize) -> Option<i64> {
        let mut changing = self.values.as_sum(class).terms;
        changing.retain(|term| self.values.depth(term.0) >= depth);
        match changing[..] {
            [] => Some(0),
            [(rounds, step)] if *self.values.definition(rounds) == Definition::Rounds(depth) => Some(step),
            _ => None,
        }
    }

    /// The comparison that alone decides whether `load` runs, and whether another round follows.
    fn bound_of(&mut self, load: Id) -> Option<Bound> {
        let (code, entry) = (self.code, self.code.statements[load]);
        let repeats = self.logic.meaning(self.numbering.loops[&entry.parent?].0);
        let subjects: Vec<_> = self.logic.subjects(self.numbering.when[load]).collect();
        let is_tested = |&id: &Id| {
            let statement = code.statements[id].statement;
            matches!(statement.kind, Kind::Instruction(Operation::Compare(..)))
                && statement.result.is_some_and(|result| subjects == [code.member_of(id).var(result)])
        };
        let compare = self.before(load).into_iter().find(is_tested)?;
        let holds = self.equality(self.result_class(compare)?, -1);
        let goes_on = holds == repeats;
        let is_sole_test = goes_on || self.logic.facts.without(Fact::TRUE, holds) == repeats;
        if !is_sole_test || self.logic.meaning(self.numbering.when[load]) != repeats {
            return None;
        }
        let [left, right] = [0, 1].map(|side| {
            let class = self.operand_class(compare, code.statements[compare].statement.operands[side]);
            self.step_of(class, entry.depth)
        });
        let (counter, step) = match (left?, right?) {
            (step, 0) if step != 0 => (0, step),
            (0, step) if step != 0 => (1, step),
            _ => return None,
        };
        Some(Bound { compare, counter, step, goes_on })
    }

    fn next_element(&mut self, call: Id) -> Option<Slot> {
        let (load, class) = self.load_of_receiver(call)?;
        let entry = self.code.statements[load];
        let Operand::Variable(address) = entry.statement.operands[0] else { return None };
        let stride = self.step_of(class, entry.depth).filter(|&stride| stride != 0)?;
        // The last round reads its own element again, so the array must not have been freed by then.
        let mut in_loops = (0..self.code.statements.len()).filter(|&id| self.code.statements[id].depth > 0);
        if in_loops.any(|id| self.code.statements[id].call().is_none() && self.clash(load, id, Rounds::Any).is_some()) {
            return None;
        }
        Some(Slot::Element { address: self.code.member_of(load).var(address), stride, bound: self.bound_of(load)? })
    }

    fn next_link(&mut self, call: Id) -> Option<Slot> {
        let (entry, receiver) = (self.code.statements[call], self.receiver(call));
        let &Definition::Chain { link, .. } = self.values.definition(receiver) else { return None };
        let known = self.logic.meaning(self.numbering.when[call]);
        let is_followed = self.logic.decide(known, self.numbering.loops[&entry.parent?].0) == Some(true);
        let Operand::Variable(node) = entry.statement.operands[self.program.callee(self.callee_of(call)).node?] else {
            return None;
        };
        let is_own = self.values.depth(receiver) == entry.depth;
        (is_followed && is_own).then(|| Slot::Link(self.code.member_of(call).var(node), link))
    }

    /// A call of the step, and the offsets of the children, if its loop walks all of a short array in the node.
    fn row_in_node(&mut self, step: &Step) -> Option<(Id, Vec<i64>)> {
        let Step::Group(group) = step else { return None };
        let call = group.slots[0][0].id;
        let (load, address) = self.load_of_receiver(call).filter(|_| self.code.statements[call].depth == 1)?;
        let (first, stride) = (self.offset_in_node(address, 1)?, self.step_of(address, 1)?);
        let compare = self.bound_of(load)?.compare;
        let mut ends = self.result_class(compare)?;
        if let &Definition::Not(inner) = self.values.definition(ends) {
            ends = inner;
        }
        let &Definition::Equals(subject, count) = self.values.definition(ends) else { return None };
        let (is_short, rounds) = ((2..=CHILDREN as i64).contains(&count), self.values.as_sum(subject).terms);
        let counts_rounds = rounds == [(self.values.class(Definition::Rounds(1), 1), 1)];
        (is_short && counts_rounds).then(|| (call, (0..count).map(|index| first + index * stride).collect()))
    }
}
