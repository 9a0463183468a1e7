//! Misses: two calls that were not grouped, and what was in the way.

use grafter_ir_model::body::Unwind;
use grafter_ir_model::llvm::SourcePoint;
use grafter_ir_model::{Barrier, Root};

use super::alias::{Clash, Rounds};
use super::analysis::Analysis;
use super::code::Id;
use super::dependence::Dependence;
use super::values::Version;
use crate::refusal::{Reason, Refusal};

#[derive(Clone, Debug)]
pub enum Obstacle {
    Memory(Clash),
    /// The second call needs a value that the first yields.
    Result,
    /// This statement lies between them.
    Barrier(Id),
    /// This statement may replace the child.
    Replaced(Id, Option<Clash>),
    Backward(Clash),
    DifferentChildren,
    /// The class of something other than the node picks this call's function.
    Dispatch(Id),
    MaxFused,
    MaxRepeats,
}

#[derive(Clone, Debug)]
pub struct Miss {
    pub calls: [Id; 2],
    pub obstacle: Obstacle,
}

impl Analysis<'_, '_> {
    pub fn has_clean_up(&self, call: Id) -> bool {
        !matches!(self.code.statements[call].statement.unwind, Unwind::Propagates)
    }

    /// Whether a reader would take two calls to be on the same child, though that is not proved.
    pub fn seem_alike(&mut self, a: Id, b: Id) -> bool {
        let [x, y] = [a, b].map(|call| self.receiver(call));
        let [a, b] = [a, b].map(|call| self.code.statements[call]);
        let [first, second] = [a, b].map(|entry| entry.call().and_then(|call| call.child.as_ref()));
        self.values.differ_by_version(x, y).is_some()
            || first.is_some() && first == second && (a.depth > 0 || b.depth > 0)
    }

    /// What keeps two calls apart wherever they stand.
    pub fn obstacle_between(&mut self, calls: [Id; 2]) -> Option<Obstacle> {
        if let Some(&call) = calls.iter().find(|&&call| self.code.statements[call].statement.hazards.barrier.is_some())
        {
            return Some(Obstacle::Barrier(call));
        }
        let is_indirect = |&&call: &&Id| {
            let callee = self.program.callee(self.callee_of(call));
            callee.node.is_none() || callee.slot.is_some() && !callee.dispatches_on_node()
        };
        if let Some(&call) = calls.iter().find(is_indirect) {
            return Some(Obstacle::Dispatch(call));
        }
        let [x, y] = calls.map(|call| self.receiver(call));
        let Some(difference) = self.values.differ_by_version(x, y) else { return Some(Obstacle::DifferentChildren) };
        let Some((class, version)) = difference else { return (x != y).then_some(Obstacle::DifferentChildren) };
        let (Version::After(writer) | Version::Round(writer)) = version else {
            return Some(Obstacle::DifferentChildren);
        };
        let code = self.code;
        let mut inside = code.span(writer).filter(|&id| self.is_live(id));
        if let Some(barrier) = inside.find(|&id| code.statements[id].statement.hazards.barrier.is_some()) {
            return Some(Obstacle::Barrier(barrier));
        }
        let result = |id: Id| self.class_of(code.member_of(id).var(code.statements[id].statement.result?));
        let load =
            (0..calls[1]).rfind(|&id| result(id) == Some(class) && !code.statements[id].footprint().terms.is_empty());
        Some(Obstacle::Replaced(
            writer,
            load.and_then(|load| code.span(writer).find_map(|id| self.clash(id, load, Rounds::Any))),
        ))
    }

    /// The link in a chain of dependences that tells a user most: where it goes from one pass to another.
    pub fn obstacle_on(&self, path: &[(Id, Id, Dependence)]) -> Obstacle {
        let rank = |&(from, to, dependence): &(Id, Id, Dependence)| match dependence {
            Dependence::Barrier(id) => (3, Obstacle::Barrier(id)),
            Dependence::Memory(clash) => (
                1 + u8::from(self.code.statements[from].member != self.code.statements[to].member),
                Obstacle::Memory(clash),
            ),
            Dependence::Variable | Dependence::Failure => (0, Obstacle::Result),
        };
        path.iter().rev().map(rank).max_by_key(|ranked| ranked.0).map_or(Obstacle::Result, |ranked| ranked.1)
    }

    pub fn refusal(&self, miss: &Miss) -> Refusal {
        let (code, program) = (self.code, &*self.program);
        let passes = miss.calls.map(|call| program.callee(self.callee_of(call)).name.clone());
        let place = |id: Id| SourcePoint::of(code.statements[id].statement.source);
        let at_calls = Refusal {
            sites: miss.calls.into_iter().filter_map(place).collect(),
            ..Refusal::new(Reason::Result, &passes)
        };
        let of_clash = |reason, clash: &Clash| {
            let subject = self.subject_of(clash);
            let sites = clash
                .sites
                .iter()
                .zip(clash.terms)
                .filter_map(|(&site, (id, _))| program.site_location(site).or(place(id)));
            // Of the calls that are grouped already, an earlier one may be at fault.
            let (first, mut passes) = (clash.terms[0].0, passes.clone());
            if code.statements[first].member < code.statements[miss.calls[0]].member {
                passes[0] = code.member_of(first).name.clone();
            }
            Refusal { subject, sites: sites.collect(), ..Refusal::new(reason, &passes) }
        };
        let child = || code.statements[miss.calls[1]].call().and_then(|call| call.child.clone());
        match &miss.obstacle {
            Obstacle::Memory(clash) | Obstacle::Backward(clash) if self.is_on_resource(clash) => {
                of_clash(Reason::EffectOrder, clash)
            }
            Obstacle::Memory(clash) if clash.is_certain || self.is_on_tree(clash) => {
                of_clash(Reason::Dependence, clash)
            }
            Obstacle::Backward(clash) if clash.is_certain || self.is_on_tree(clash) => {
                of_clash(Reason::LoopOrder, clash)
            }
            Obstacle::Memory(clash) | Obstacle::Backward(clash) => of_clash(Reason::MayAlias, clash),
            Obstacle::Replaced(_, Some(clash)) => of_clash(Reason::NodeReplaced, clash),
            Obstacle::Replaced(..) => Refusal { reason: Reason::NodeReplaced, subject: child(), ..at_calls },
            Obstacle::Result => at_calls,
            &Obstacle::Barrier(id) => match &code.statements[id].statement.hazards.barrier {
                Some(barrier) => {
                    Refusal::of_barrier(&Barrier { site: barrier.site.or(place(id)), ..barrier.clone() }, &passes)
                }
                None => {
                    Refusal { reason: Reason::Unsupported, subject: Some(code.member_of(id).name.clone()), ..at_calls }
                }
            },
            Obstacle::DifferentChildren => Refusal { reason: Reason::DifferentChildren, subject: child(), ..at_calls },
            &Obstacle::Dispatch(call) => Refusal {
                reason: Reason::UnknownClass,
                subject: Some(program.callee(self.callee_of(call)).name.clone()),
                ..at_calls
            },
            Obstacle::MaxFused => Refusal { reason: Reason::MaxFused, ..at_calls },
            Obstacle::MaxRepeats => Refusal { reason: Reason::MaxRepeats, ..at_calls },
        }
    }

    /// The field or variable that two accesses share.
    pub fn subject_of(&self, clash: &Clash) -> Option<String> {
        let roots = clash.terms.map(|(id, term)| self.code.statements[id].footprint().terms[term].root);
        let field = clash.sites.iter().rev().find_map(|&site| self.program.site_field(site));
        let variable = roots.iter().find_map(|&root| self.program.root_name(root));
        if self.is_on_tree(clash) { field } else { variable.or(field) }
    }

    /// Whether both accesses are to a resource with a name, such as the output.
    fn is_on_resource(&self, clash: &Clash) -> bool {
        let roots = clash.terms.map(|(id, term)| self.code.statements[id].footprint().terms[term].root);
        roots.into_iter().all(|root| matches!(root, Root::Resource(_)) && self.program.root_name(root).is_some())
    }

    /// Whether both accesses are to one field of some node.
    fn is_on_tree(&self, clash: &Clash) -> bool {
        let [a, b] = clash.sites.map(|site| self.program.site_field(site));
        a.is_some() && a == b
    }
}
