//! Keeps the promise that a chain which the original calls walk in constant stack is still walked so.
//!
//! A fused call that can be a tail call is made one. Where the optimiser might turn each original into a loop but
//! the fused call cannot be one, as with `1 + length(next)`, the depth is counted and the originals take over.

use grafter_ir_model::{Map, OrderedSet, Set};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::plan::code::{Code, Id};
use crate::plan::schedule::{Group, Variant};
use crate::plan::sequence::{Sequence, Signature};
use crate::plan::{self, Plan, UnitId};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    Tail,
    Counted,
}

#[derive(Default)]
pub struct Stack {
    /// The fused calls that may be links of a chain, by their unit and first call.
    links: Map<(UnitId, Id, Sequence), Link>,
    counting: Set<Signature>,
    forcing: Set<Signature>,
}

/// x86-64 has the fewest registers for arguments. One is left for the depth.
fn fits_in_registers(signature: &Signature) -> bool {
    let count =
        |test: fn(grafter_ir_model::llvm::Type) -> bool| signature.parameters.iter().filter(|p| test(p.ty)).count();
    let words = count(|ty| ty.is_pointer() || ty.int_width().is_some_and(|width| width <= 64));
    let floats = count(|ty| ty.is_float_or_double());
    words + floats == signature.parameters.len() && words + usize::from(signature.flagged) < 6 && floats <= 8
}

fn can_be_tail(code: &Code, group: &Group) -> bool {
    let is_simple = code.members.iter().all(|member| member.body.result.is_none() && member.body.locals.is_empty());
    let returns_nothing = |id: Id| {
        let statement = code.statements[id].statement;
        statement.result.is_none() && matches!(statement.unwind, grafter_ir_model::body::Unwind::Propagates)
    };
    group.is_last && is_simple && group.calls().all(|call| returns_nothing(call.id))
}

impl Stack {
    pub fn new(plan: &Plan, wanted: &OrderedSet<usize>) -> Stack {
        // The nodes are the sequences, and then the units.
        let first_unit = plan.sequences.len();
        let mut graph = DiGraph::<(), ()>::default();
        (0..first_unit + plan.units.len()).for_each(|_| _ = graph.add_node(()));
        let units: OrderedSet<_> = wanted.iter().flat_map(|&index| plan.sequences[index].units()).collect();
        let calls = |&unit: &UnitId| {
            let next = plan::calls(&plan.units[unit].schedule).filter_map(|next| plan.sequences.get_index_of(next));
            next.map(move |next| (first_unit + unit, next))
        };
        let arms = wanted
            .iter()
            .flat_map(|&index| plan.sequences[index].units().into_iter().map(move |u| (index, first_unit + u)));
        graph.extend_with_edges(
            arms.chain(units.iter().flat_map(calls)).map(|(a, b)| (NodeIndex::new(a), NodeIndex::new(b))),
        );

        let mut stack = Stack::default();
        for cycle in kosaraju_scc(&graph).into_iter().filter(|cycle| cycle.len() > 1) {
            let units: Vec<_> = cycle.iter().filter_map(|node| node.index().checked_sub(first_unit)).collect();
            let signatures: Set<_> = units.iter().map(|&unit| &plan.units[unit].code.signature).collect();
            let fits = signatures.iter().all(|signature| fits_in_registers(signature));
            let types = |signature: &Signature| {
                (signature.parameters.iter().map(|p| p.ty).collect::<Vec<_>>(), signature.flagged)
            };
            let mut counts = false;
            for (id, unit) in units.iter().map(|&id| (id, &plan.units[id])) {
                for (group, variant) in
                    unit.schedule.groups().flat_map(|group| group.variants.iter().map(move |v| (group, v)))
                {
                    let Some((next, sequence, _)) =
                        variant.sequence.as_ref().and_then(|next| plan.sequences.get_full(next))
                    else {
                        continue;
                    };
                    if !cycle.contains(&NodeIndex::new(next)) || !may_be_chain(&unit.code, group, variant) {
                        continue;
                    }
                    let is_tail = can_be_tail(&unit.code, group)
                        && (fits || types(&unit.code.signature) == types(&sequence.signature));
                    stack.forcing.extend((is_tail && !fits).then(|| sequence.signature.clone()));
                    stack.links.insert(
                        (id, group.slots[0][0].id, sequence.clone()),
                        if is_tail { Link::Tail } else { Link::Counted },
                    );
                    counts |= !is_tail;
                }
            }
            stack.counting.extend(signatures.into_iter().filter(|_| counts).cloned());
        }
        stack
    }

    pub fn link(&self, unit: UnitId, group: &Group, sequence: &Sequence) -> Option<Link> {
        self.links.get(&(unit, group.slots[0][0].id, sequence.clone())).copied()
    }

    pub fn counts_depth(&self, signature: &Signature) -> bool {
        self.counting.contains(signature)
    }

    pub fn forces_tail_calls(&self, signature: &Signature) -> bool {
        self.forcing.contains(signature)
    }
}

/// With flags, the calls that need a stack may be the inactive ones.
fn may_be_chain(code: &Code, group: &Group, variant: &Variant) -> bool {
    let may_be_tail = |&slot: &usize| {
        group.slots[slot].iter().any(|own| code.statements[own.id].call().is_some_and(|c| c.may_be_tail))
    };
    let count = variant.slots.iter().filter(|slot| may_be_tail(slot)).count();
    count == variant.slots.len()
        || count > 1 && variant.sequence.as_ref().is_some_and(|sequence| sequence.signature.flagged)
}
