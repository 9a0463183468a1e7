//! Units: the functions that will be emitted, each with its code and schedule.

use grafter_ir_model::InstanceId;
use grafter_ir_model::body::Body;
use grafter_ir_model::llvm::Value;

use super::analysis::Analysis;
use super::apart::Overlap;
use super::cases::Notes;
use super::code::{Code, Id};
use super::logic::{Fact, Logic};
use super::schedule::Schedule;
use super::sequence::{Sequence, Signature};
use super::values::Definition;
use super::{Planner, Units};
use crate::limits;
use crate::refusal::{Reason, Refusal};

pub struct Unit<'a> {
    pub code: Code<'a>,
    pub schedule: Schedule,
    pub logic: Logic,
    /// What holds whenever it is called.
    pub assumption: Fact,
    /// The original functions.
    pub functions: Vec<Value>,
    pub notes: Notes,
    /// What a host must rule out before it runs.
    pub overlaps: Vec<Overlap>,
}

/// Which nodes a unit is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Nodes {
    /// All, or all but null if that is worth a unit of its own.
    Usual,
    Null,
}

impl<'a> Planner<'a, '_, '_> {
    fn body(&mut self, instance: InstanceId, passes: &[String]) -> Result<&'a Body, Refusal> {
        let body = self.program.body(instance).map(|body| &**self.bodies.alloc(body));
        body.ok_or_else(|| {
            let reason = if self.program.is_within_budget(instance) { Reason::Unsupported } else { Reason::TooLarge };
            self.refuse(reason, instance, passes)
        })
    }

    fn refuse(&self, reason: Reason, instance: InstanceId, passes: &[String]) -> Refusal {
        Refusal {
            subject: Some(self.program.catalog.name_of(self.program.function(instance))),
            ..Refusal::new(reason, passes)
        }
    }

    pub(super) fn host_unit(&mut self, instance: InstanceId) -> Result<Unit<'a>, Refusal> {
        let (catalog, function) = (self.program.catalog, self.program.function(instance));
        let body = self.body(instance, &[])?;
        let passed = (0..body.function.parameters().len()).map(|index| self.program.plain_arguments(instance, index));
        let mut code = Code::new(Signature::of_host(body, &passed.collect::<Vec<_>>()), true, catalog.module.int(1));
        code.append(body, catalog.name_of(function), self.program.node_parameter(instance), 0);
        let overlaps =
            Analysis::new(&code, self.program, self.options, &mut self.clashes, self.steps).possible_overlaps();
        overlaps.iter().for_each(|&[(a, _), (b, _)]| code.signature.parameters[b].target.apart_from.push(a));
        let planned = self.unit(code, vec![function], Nodes::Usual);
        planned.map(|(unit, _)| Unit { overlaps, ..unit }).ok_or_else(|| self.refuse(Reason::TooLarge, instance, &[]))
    }

    pub(super) fn add_units(&mut self, members: &[(InstanceId, i64)], sequence: &Sequence) -> Result<Units, Refusal> {
        let (catalog, passes) = (self.program.catalog, self.names(sequence));
        let functions: Vec<_> = members.iter().map(|member| self.program.function(member.0)).collect();
        let mut code = Code::new(sequence.signature.clone(), false, catalog.module.int(1));
        for (index, &(instance, adjust)) in members.iter().enumerate() {
            let body = self.body(instance, &passes)?;
            if let Some(barrier) = self.program.barrier(instance) {
                return Err(Refusal::of_barrier(barrier, &passes));
            }
            if index + 1 < members.len() && self.program.changes_class(instance) {
                return Err(self.refuse(Reason::ChangesClass, instance, &passes));
            }
            if !code.members.iter().all(|member| member.body.function.is_compatible_with(body.function)) {
                return Err(self.refuse(Reason::Incompatible, instance, &passes));
            }
            code.append(body, catalog.name_of(functions[index]), self.program.node_parameter(instance), adjust);
        }
        let too_large = self.refuse(Reason::TooLarge, members[0].0, &passes);
        let (unit, omits_null) = self.unit(code.clone(), functions.clone(), Nodes::Usual).ok_or(too_large.clone())?;
        let null = omits_null.then(|| self.unit(code, functions, Nodes::Null).ok_or(too_large)).transpose()?;
        self.growth.fused += unit.code.size();
        self.total.fused += unit.code.size();
        let id = self.plan.units.len();
        self.plan.units.extend([unit].into_iter().chain(null.map(|null| null.0)));
        Ok((id, omits_null.then_some(id + 1)))
    }

    /// Also says whether a null node is left to another unit. None past a budget.
    fn unit(&mut self, code: Code<'a>, functions: Vec<Value>, nodes: Nodes) -> Option<(Unit<'a>, bool)> {
        if code.statements.len() > limits::STATEMENTS {
            return None;
        }
        let mut analysis = Analysis::new(&code, self.program, self.options, &mut self.clashes, self.steps);
        analysis.number(Fact::TRUE);
        let null = analysis.null_case();
        let assumption = match (null, nodes) {
            (None, _) => Fact::TRUE,
            (Some(null), Nodes::Null) => null,
            (Some(null), Nodes::Usual) => analysis.logic.facts.without(Fact::TRUE, null),
        };
        let planned = analysis.plan(assumption, &mut self.subsets);
        let Analysis { mut logic, steps, .. } = analysis;
        self.steps = steps;
        logic.facts.lift_limit();
        logic.conditions.lift_limit();
        let (schedule, notes) = planned?;
        Some((Unit { code, schedule, logic, assumption, functions, notes, overlaps: Vec::new() }, null.is_some()))
    }
}

impl Analysis<'_, '_> {
    /// That the node is null, if the functions then do next to nothing. Callers can test that without a call.
    fn null_case(&mut self) -> Option<Fact> {
        let code = Some(self.code).filter(|code| !code.is_host)?;
        let node = self.values.class(Definition::Parameter(0), 0);
        let null = self.equality(node, 0);
        let does_work = |&id: &Id| code.statements[id].is_loop() || !code.statements[id].footprint().terms.is_empty();
        let mut work = self.live_inside(None).into_iter().filter(does_work).peekable();
        work.peek()?;
        work.all(|id| self.logic.decide(null, self.numbering.when[id]) == Some(false)).then_some(null)
    }
}
