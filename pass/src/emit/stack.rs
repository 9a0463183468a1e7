//! Keeps the promise that a chain which the original calls walk in constant stack is still walked so.
//!
//! A fused call that can be a tail call is made one. Where the optimiser might turn each original into a loop but
//! the fused call cannot be one, as with `1 + length(next)`, the depth is counted and the originals take over.

use grafter_ir_model::body::Unwind;
use grafter_ir_model::llvm::Type;
use grafter_ir_model::{Map, OrderedSet, Set};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::plan::code::{Code, Id};
use crate::plan::schedule::{Group, Variant};
use crate::plan::sequence::{Sequence, Signature};
use crate::plan::{self, Plan, UnitId};

/// How a fused call that may be a link of a chain is made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    Tail,
    Counted,
}

/// Units and sequences that call one another.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Cycle {
    index: usize,
    fits_in_registers: bool,
}

#[derive(Default)]
pub struct Stack {
    units: Map<UnitId, Cycle>,
    sequences: Map<Sequence, Cycle>,
    counting: Set<Signature>,
    forcing: Set<Signature>,
}

/// x86-64 has the fewest registers for arguments. One is left for the depth.
fn fits_in_registers(signature: &Signature) -> bool {
    let count = |test: fn(Type) -> bool| signature.parameters.iter().filter(|parameter| test(parameter.ty)).count();
    let words = count(|ty| ty.is_pointer() || ty.int_width().is_some_and(|width| width <= 64));
    let floats = count(Type::is_float_or_double);
    words + floats == signature.parameters.len() && words + usize::from(signature.flagged) < 6 && floats <= 8
}

fn have_same_types(a: &Signature, b: &Signature) -> bool {
    a.flagged == b.flagged && a.parameters.iter().map(|own| own.ty).eq(b.parameters.iter().map(|own| own.ty))
}

fn can_be_tail(code: &Code, group: &Group) -> bool {
    let is_simple = code.members.iter().all(|member| member.body.result.is_none() && member.body.locals.is_empty());
    let ends_there = |id: Id| {
        let statement = code.statements[id].statement;
        statement.result.is_none() && matches!(statement.unwind, Unwind::Propagates)
    };
    // A tail call may not use memory from `alloca` either.
    let uses_frame = code.statements.iter().any(|entry| entry.statement.pinned);
    group.is_last && is_simple && !uses_frame && group.calls().all(|call| ends_there(call.id))
}

/// With flags, the calls that need a stack may be the inactive ones.
fn may_be_chain(code: &Code, group: &Group, variant: &Variant, flagged: bool) -> bool {
    let may_be_tail = |id: Id| code.statements[id].call().is_some_and(|call| call.may_be_tail);
    let count = variant.slots.iter().filter(|&&slot| group.slots[slot].iter().any(|own| may_be_tail(own.id))).count();
    count == variant.slots.len() || count > 1 && flagged
}

impl Stack {
    pub fn new(plan: &Plan, wanted: &OrderedSet<usize>) -> Stack {
        // The nodes are the sequences, and then the units.
        let (first_unit, mut edges) = (plan.sequences.len(), OrderedSet::default());
        for (index, unit) in
            wanted.iter().flat_map(|&index| plan.sequences[index].units().into_iter().map(move |unit| (index, unit)))
        {
            edges.insert((index, first_unit + unit));
            let calls = plan::calls(&plan.units[unit].schedule).filter_map(|next| plan.sequences.get_index_of(next));
            edges.extend(calls.map(|next| (first_unit + unit, next)));
        }
        let graph =
            DiGraph::<(), ()>::from_edges(edges.into_iter().map(|(a, b)| (NodeIndex::new(a), NodeIndex::new(b))));

        let mut stack = Stack::default();
        for (index, nodes) in kosaraju_scc(&graph).into_iter().enumerate().filter(|(_, nodes)| nodes.len() > 1) {
            let units: Vec<_> = nodes.iter().filter_map(|node| node.index().checked_sub(first_unit)).collect();
            let sequences: Vec<_> =
                nodes.iter().filter_map(|node| Some(plan.sequences.get_index(node.index())?.0)).collect();
            let cycle =
                Cycle { index, fits_in_registers: sequences.iter().all(|own| fits_in_registers(&own.signature)) };
            stack.units.extend(units.iter().map(|&unit| (unit, cycle)));
            stack.sequences.extend(sequences.iter().map(|&sequence| (sequence.clone(), cycle)));
            let mut links = Vec::new();
            for (id, unit) in units.into_iter().map(|id| (id, &plan.units[id])) {
                for group in unit.schedule.groups() {
                    links
                        .extend(group.variants.iter().filter_map(|variant| stack.link(id, &unit.code, group, variant)));
                }
            }
            let signatures = sequences.iter().map(|sequence| sequence.signature.clone());
            if links.contains(&Link::Counted) {
                stack.counting.extend(signatures.clone());
            }
            if links.contains(&Link::Tail) && !cycle.fits_in_registers {
                stack.forcing.extend(signatures);
            }
        }
        stack
    }

    pub fn link(&self, unit: UnitId, code: &Code, group: &Group, variant: &Variant) -> Option<Link> {
        let (sequence, cycle) = self.sequences.get_key_value(variant.sequence.as_ref()?)?;
        let is_link =
            self.units.get(&unit) == Some(cycle) && may_be_chain(code, group, variant, sequence.signature.flagged);
        let has_room = cycle.fits_in_registers || have_same_types(&code.signature, &sequence.signature);
        is_link.then_some(if has_room && can_be_tail(code, group) { Link::Tail } else { Link::Counted })
    }

    pub fn counts_depth(&self, signature: &Signature) -> bool {
        self.counting.contains(signature)
    }

    pub fn forces_tail_calls(&self, signature: &Signature) -> bool {
        self.forcing.contains(signature)
    }
}
