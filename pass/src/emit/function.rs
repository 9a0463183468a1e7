//! Emits one function from its schedule. Variables live in stack slots until the end, when they become registers.

use grafter_ir_model::llvm::{Block, Builder, Module, Type, Value};
use grafter_ir_model::{Map, body};

use super::paths::Path;
use super::prototype::Prototype;
use super::{Shared, verify};
use crate::plan::code::{Code, Var};
use crate::plan::logic::{Condition, Fact, Logic};
use crate::plan::schedule::{Loop, Schedule, Step};
use crate::plan::{Unit, UnitId};
use crate::runtime;

pub struct Emitter<'e, 'a, 'c> {
    pub(super) shared: &'e Shared<'e, 'c>,
    pub module: Module,
    pub code: &'e Code<'a>,
    schedule: &'e Schedule,
    pub logic: &'e mut Logic,
    /// None for a host.
    pub unit: Option<UnitId>,
    pub function: Value,
    pub builder: Builder,
    /// Builds in the entry block.
    allocator: Builder,
    pub paths: Vec<Path>,
    /// What holds on all of them.
    pub surely: Fact,
    pub depth: Option<Value>,
    variables: Map<Var, Value>,
    slots: Vec<Value>,
    /// The copy of each block of a tail, and the slot that takes each of its phis' next values, by member.
    pub tails: Map<(usize, Block), Block>,
    pub incoming: Map<(usize, Value), Value>,
}

impl<'e, 'a, 'c> Emitter<'e, 'a, 'c> {
    pub(super) fn new(shared: &'e Shared<'e, 'c>, unit: &'e mut Unit<'a>, id: Option<UnitId>, function: Value) -> Self {
        let module = shared.program.catalog.module;
        let Unit { code, schedule, logic, assumption, .. } = unit;
        code.members
            .iter()
            .filter_map(|member| member.body.function.personality())
            .for_each(|own| function.set_personality(own));
        let (entry, start) = (function.add_block(), function.add_block());
        let allocator = Builder::before(module, Builder::at_end(module, entry).jump(start));
        let (paths, variables, slots, tails, incoming) = Default::default();
        let (builder, surely) = (Builder::at_end(module, start), *assumption);
        Emitter {
            shared,
            module,
            code,
            schedule,
            logic,
            unit: id,
            function,
            builder,
            allocator,
            paths,
            surely,
            depth: None,
            variables,
            slots,
            tails,
            incoming,
        }
    }

    pub fn new_slot(&mut self, ty: Type) -> Value {
        let slot = self.allocator.alloca(ty);
        self.slots.push(slot);
        slot
    }

    fn slot(&mut self, variable: Var) -> Value {
        let slot = self
            .variables
            .get(&variable)
            .copied()
            .unwrap_or_else(|| self.new_slot(self.code.variables[variable as usize].ty));
        *self.variables.entry(variable).or_insert(slot)
    }

    pub fn read(&mut self, variable: Var) -> Value {
        let slot = self.slot(variable);
        self.builder.load(slot.allocated_type(), slot)
    }

    pub fn write(&mut self, variable: Var, value: Value) {
        let slot = self.slot(variable);
        self.builder.store(value, slot);
    }

    pub fn fused_function(mut self, prototype: &Prototype) {
        let (code, parameters) = (self.code, self.function.parameters());
        self.depth = prototype.depth.map(|index| parameters[index]);
        if let Some(flags) = prototype.flags {
            for (index, member) in code.members.iter().enumerate() {
                self.write(member.flag, prototype.is_active(&self.builder, parameters[flags], 1 << index));
            }
        }
        self.body(Some(0), |emitter| {
            let results: Vec<_> =
                code.members.iter().map(|member| Some(emitter.read(member.var(member.body.result?)))).collect();
            prototype.pack(&emitter.builder, |call| results[call].expect("a function returns what its calls do"))
        });
    }

    pub fn host(self) {
        let member = &self.code.members[0];
        self.body(member.node, |emitter| Some(emitter.read(member.var(member.body.result?))));
    }

    fn body(mut self, node: Option<usize>, result: impl Fn(&mut Self) -> Option<Value>) {
        let (code, schedule, parameters) = (self.code, self.schedule, self.function.parameters());
        if let Some((counter, node)) = self.shared.visits.zip(node) {
            runtime::count_visit(self.module, &self.builder, counter, parameters[node]);
        }
        for (member, arguments) in code.members.iter().zip(&code.signature.arguments) {
            for (index, &parameter) in arguments.iter().enumerate() {
                let adjust = if member.node == Some(index) { member.adjust } else { 0 };
                self.write(member.var(index as body::Variable), self.builder.offset(parameters[parameter], adjust));
            }
            for &local in &member.body.locals {
                self.write(member.var(member.body.values[&local]), self.allocator.copy(local));
            }
        }
        self.paths = vec![Path { block: self.builder.block(), known: self.surely }];
        self.steps(&schedule.prefix, Condition::TRUE);
        for (index, case) in schedule.cases.iter().enumerate() {
            let when = if index + 1 == schedule.cases.len() { Condition::TRUE } else { case.when };
            self.under(when, |emitter| {
                emitter.steps(&case.steps, Condition::TRUE);
                emitter.here(|emitter| {
                    let result = result(emitter);
                    emitter.builder.locate(None, 0);
                    emitter.builder.finish(result);
                });
            });
        }
        self.function.promote(&self.slots);
        verify(self.function);
    }

    /// `after` is the condition that is tested next.
    fn steps(&mut self, steps: &[Step], mut after: Condition) {
        let code = self.code;
        // Some statements are cheap enough to repeat on each path, if that saves testing again what comes next.
        let mut next = vec![None; steps.len()];
        for (step, next) in steps.iter().zip(&mut next).rev() {
            match step {
                Step::Statement(own) if super::statement::is_cheap(code.statements[own.id].statement) => {
                    *next = Some(after)
                }
                _ => after = self.logic.conditions.any(step.parts().iter().map(|part| part.when)),
            }
        }
        for (step, next) in steps.iter().zip(next) {
            match (step, next) {
                (&Step::Statement(own), Some(next)) => {
                    self.under(own.when, |emitter| emitter.on_each_side_of(next, |emitter| emitter.statement(own.id)));
                }
                (&Step::Statement(own), None) => self.guarded(own),
                (Step::Group(group), _) => self.group(group),
                (Step::Loop(merged), _) => {
                    self.prefetch(&merged.ahead);
                    let starts = self.logic.conditions.any(merged.lanes.iter().map(|lane| lane.when));
                    self.under(starts, |emitter| emitter.merged_loop(merged));
                }
            }
        }
    }

    fn merged_loop(&mut self, merged: &Loop) {
        let set = |variable, value| move |emitter: &mut Self| emitter.write(variable, emitter.module.int(1).int(value));
        for flag in &merged.flags {
            self.here(set(flag.variable, 0));
            self.under(flag.starts, |emitter| emitter.here(set(flag.variable, 1)));
        }
        let header = self.builder.add_block();
        self.here(|emitter| {
            emitter.builder.jump(header);
            emitter.builder.move_to(header);
        });
        // What is learnt in one round says nothing of the next.
        let Some(&Path { known, .. }) = self.paths.first() else { return };
        let outside = std::mem::replace(&mut self.surely, known);
        self.steps(&merged.steps, merged.repeat);
        self.under(merged.repeat, |emitter| {
            for flag in &merged.flags {
                emitter.under(flag.ends, |emitter| emitter.here(set(flag.variable, 0)));
            }
            emitter.here(|emitter| _ = emitter.builder.jump(header));
        });
        self.here(|_| {});
        self.paths.iter_mut().for_each(|path| path.known = known);
        self.surely = outside;
    }
}
