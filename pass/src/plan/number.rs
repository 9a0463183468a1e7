//! Value numbering: finds the class of each variable and the condition of each statement.
//!
//! This is what shows that two passes visit the same child, and that their loops go round together.

use grafter_ir_model::body::{Comparison, Guard, GuardId, Induction, Kind, Operand, Operation};
use grafter_ir_model::{Map, Set};

use super::alias::Rounds;
use super::analysis::{Analysis, Numbering};
use super::code::{Id, Var};
use super::logic::{Condition, Fact, Test};
use super::values::{Class, Definition, Sum, Version};

/// Attempts in which a load is first taken to see nothing that an earlier round of its loop wrote.
const HOPEFUL_ATTEMPTS: usize = 4;

struct Numberer<'n, 'a, 'c> {
    analysis: &'n mut Analysis<'a, 'c>,
    /// For a variable that several copies write: when each runs, its value, and the depth at which it is used.
    copies: Map<Var, Vec<(Fact, Class, usize)>>,
    /// The statements that may write memory, in each region that is being numbered.
    writers: Vec<Vec<Id>>,
    /// Loads, each with a loop whose earlier rounds may write what it reads.
    carried: &'n Set<(Id, Id)>,
    /// Those for which the opposite was assumed. None if nothing may be assumed.
    hopes: Option<Vec<(Id, Id)>>,
}

/// The guards and tests that one region has met.
#[derive(Default)]
struct Guards {
    conditions: Map<(usize, GuardId), Condition>,
    tests: Map<(Var, i64, Condition), Condition>,
}

impl Analysis<'_, '_> {
    /// Numbers the code for the case that `assumption` holds on entry.
    pub fn number(&mut self, assumption: Fact) {
        let mut carried = Set::default();
        self.assumption = assumption;
        for attempt in 0.. {
            let (when, classes) =
                (vec![Condition::FALSE; self.code.statements.len()], vec![None; self.code.variables.len()]);
            self.numbering = Numbering { when, classes, first_test: self.logic.tests.len(), ..Numbering::default() };
            let hopes = (attempt < HOPEFUL_ATTEMPTS).then(Vec::new);
            let mut numberer =
                Numberer { analysis: self, copies: Map::default(), writers: Vec::new(), carried: &carried, hopes };
            numberer.parameters();
            numberer.region(None);
            // Only now are the indices of the later statements of a loop known.
            let mut hopes = numberer.hopes.unwrap_or_default();
            hopes.retain(|&(load, around)| {
                self.is_written_in(load, around, Rounds::Later(self.code.statements[around].depth + 1))
            });
            if hopes.is_empty() {
                break;
            }
            carried.extend(hopes);
        }
        self.summarise();
    }

    /// Whether `writer`, or a statement in it, may write what `load` reads.
    fn is_written_in(&mut self, load: Id, writer: Id, rounds: Rounds) -> bool {
        self.code.span(writer).any(|id| {
            let statement = self.code.statements[id].statement;
            let may_run = self.is_live(id) || rounds == Rounds::Any;
            let writes = may_run && statement.footprint.writes && self.clash(load, id, rounds).is_some();
            writes || may_run && statement.hazards.barrier.is_some()
        })
    }

    /// The fact that a value equals a constant.
    pub fn equality(&mut self, class: Class, value: i64) -> Fact {
        let holds = match (self.values.as_integer(class), self.values.definition(class)) {
            (Some(constant), _) => return if constant == value { Fact::TRUE } else { Fact::FALSE },
            (_, &Definition::Not(inner)) => return self.equality(inner, !value),
            (_, &Definition::Equals(subject, constant)) => self.logic.equality(subject, constant),
            _ => return self.logic.equality(class, value),
        };
        if value == 0 { self.logic.facts.without(Fact::TRUE, holds) } else { holds }
    }
}

impl Numberer<'_, '_, '_> {
    fn define(&mut self, variable: Var, class: Class) {
        self.analysis.numbering.classes[variable as usize] = Some(class);
    }

    fn opaque(&mut self, variable: Var, depth: usize) -> Class {
        self.analysis.values.class(Definition::Opaque(variable, None), depth)
    }

    fn parameters(&mut self) {
        let code = self.analysis.code;
        for (member, arguments) in code.members.iter().zip(&code.signature.arguments) {
            for (index, &parameter) in arguments.iter().enumerate() {
                let mut class = self.analysis.values.class(Definition::Parameter(parameter), 0);
                if member.node == Some(index) {
                    class = self.analysis.values.sum(Sum { constant: member.adjust, terms: vec![(class, 1)] }, 64);
                }
                self.define(member.var(index as u32), class);
            }
            for local in &member.body.locals {
                let variable = member.var(member.body.values[local]);
                let class = self.opaque(variable, 0);
                self.define(variable, class);
            }
        }
    }

    /// A variable's class, at a point where all that write it have been met.
    fn read(&mut self, variable: Var, depth: usize) -> Class {
        let class = match (self.analysis.class_of(variable), self.copies.get(&variable)) {
            (Some(class), _) => class,
            (_, Some(copies)) if copies.iter().all(|copy| copy.1 == copies[0].1) => copies[0].1,
            (_, Some(copies)) => {
                let choice = Definition::Choice(copies.iter().map(|&(when, class, _)| (when, class)).collect());
                self.analysis.values.class(choice, copies.iter().fold(0, |depth, copy| depth.max(copy.2)))
            }
            _ => self.opaque(variable, depth),
        };
        self.define(variable, class);
        class
    }

    fn operand(&mut self, id: Id, operand: Operand) -> Class {
        let code = self.analysis.code;
        match operand {
            Operand::Variable(variable) => self.read(code.member_of(id).var(variable), code.statements[id].depth),
            constant => self.analysis.operand_class(id, constant),
        }
    }

    fn region(&mut self, parent: Option<Id>) -> Guards {
        let (code, mut guards) = (self.analysis.code, Guards::default());
        self.writers.push(Vec::new());
        for id in code.inside(parent) {
            let entry = code.statements[id];
            let when = self.guard(&mut guards, entry.member, entry.depth, entry.statement.guard);
            let when = match self.analysis.logic.decide(self.analysis.assumption, when) {
                _ if self.analysis.is_exhausted() => break,
                Some(false) => continue,
                Some(true) => Condition::TRUE,
                None => when,
            };
            self.analysis.numbering.when[id] = when;
            self.statement(id, when);
            let mut inner = code.span(id).map(|inner| code.statements[inner].statement);
            if inner.any(|inner| inner.footprint.writes || inner.hazards.barrier.is_some()) {
                self.writers[entry.depth].push(id);
            }
        }
        self.writers.pop();
        guards
    }

    fn guard(&mut self, guards: &mut Guards, owner: usize, depth: usize, guard: GuardId) -> Condition {
        let code = self.analysis.code;
        let member = &code.members[owner];
        if let Some(&known) = guards.conditions.get(&(owner, guard)) {
            return known;
        }
        let condition = match &member.body.guards[guard] {
            Guard::Always if code.signature.flagged && depth == 0 => {
                self.test(guards, Condition::TRUE, member.flag, -1, 0)
            }
            Guard::Always => Condition::TRUE,
            Guard::Any(all) => {
                let all: Vec<_> = all.iter().map(|&guard| self.guard(guards, owner, depth, guard)).collect();
                self.analysis.logic.conditions.any(all)
            }
            Guard::Test { within, subject, values, negated } => {
                let (within, subject) = (self.guard(guards, owner, depth, *within), member.var(*subject));
                let tests: Vec<_> =
                    values.iter().map(|&value| self.test(guards, within, subject, value, depth)).collect();
                let conditions = &mut self.analysis.logic.conditions;
                let among = conditions.any(tests);
                if *negated { conditions.without(within, among) } else { among }
            }
        };
        guards.conditions.insert((owner, guard), condition);
        condition
    }

    fn test(&mut self, guards: &mut Guards, within: Condition, subject: Var, value: i64, depth: usize) -> Condition {
        let known = self.analysis.logic.assume(self.analysis.assumption, within);
        if known == Fact::FALSE {
            return Condition::FALSE;
        }
        *guards.tests.entry((subject, value, within)).or_insert_with(|| {
            let class = self.read(subject, depth);
            let meaning = self.analysis.equality(class, value);
            match self.analysis.logic.facts.and(known, meaning) {
                Fact::FALSE => Condition::FALSE,
                both if both == known => within,
                _ => self.analysis.logic.add_test(Test { subject, value, within, meaning }),
            }
        })
    }

    fn statement(&mut self, id: Id, when: Condition) {
        let code = self.analysis.code;
        let (entry, member) = (code.statements[id], code.member_of(id));
        let operands: Vec<_> = entry.statement.operands.iter().map(|&operand| self.operand(id, operand)).collect();
        if let Kind::Loop(inner) = &entry.statement.kind {
            let logic = &mut self.analysis.logic;
            let unfinished = logic.new_fact();
            let meaning = logic.assume(unfinished, when);
            let running = logic.add_test(Test { subject: entry.running, value: -1, within: Condition::TRUE, meaning });
            let mut guards = self.region(Some(id));
            let repeat = self.guard(&mut guards, entry.member, entry.depth + 1, inner.repeat);
            self.analysis.numbering.loops.insert(id, (repeat, running));
        }
        let Some(result) = entry.statement.result.map(|result| member.var(result)) else { return };
        let width = code.variables[result as usize].width;
        let class = match &entry.statement.kind {
            &Kind::Copy { crosses_rounds } => {
                let depth = entry.depth - usize::from(crosses_rounds);
                let (values, logic) = (&mut self.analysis.values, &mut self.analysis.logic);
                // What holds of one round means nothing in another.
                let is_lost = crosses_rounds && values.depth(operands[0]) > 0;
                let class =
                    if is_lost { values.class(Definition::Opaque(result, Some(id)), depth) } else { operands[0] };
                let when = if crosses_rounds { logic.new_fact() } else { logic.meaning(when) };
                self.copies.entry(result).or_default().push((when, class, depth));
                if code.member_of(id).body.values.get(&entry.statement.source) != entry.statement.result.as_ref() {
                    return;
                }
                // The only statement that writes it, and an access path may name it.
                Some(class)
            }
            Kind::Carried(induction) => self.carried(id, induction, operands[0], width),
            Kind::Instruction(operation) => self.operation(id, operation, operands, width),
            _ => None,
        };
        let class = class.unwrap_or_else(|| self.opaque(result, entry.depth));
        self.define(result, class);
    }

    fn carried(&mut self, id: Id, induction: &Induction, first: Class, width: Option<u32>) -> Option<Class> {
        let entry = self.analysis.code.statements[id];
        if self.analysis.values.depth(first) >= entry.depth {
            return None;
        }
        match *induction {
            Induction::Step(step) => {
                let values = &mut self.analysis.values;
                let (mut sum, rounds) =
                    (values.as_sum(first), values.class(Definition::Rounds(entry.depth), entry.depth));
                sum.add(&values.as_sum(rounds), step);
                Some(values.sum(sum, width.filter(|&width| width <= 64)?))
            }
            Induction::Bounded { is_natural } => {
                let values = &mut self.analysis.values;
                let constant = values.as_integer(first).filter(|&start| start >= 0)?;
                let rounds = values.class(Definition::Rounds(entry.depth), entry.depth);
                let sum = values.sum(Sum { constant, terms: vec![(rounds, 1)] }, 64);
                Some(values.class(Definition::Narrow { sum, is_natural }, 0))
            }
            Induction::Chain(link, _) if !self.analysis.is_written_in(id, entry.parent?, Rounds::Any) => {
                let version = self.version(id).0;
                Some(self.analysis.values.class(Definition::Chain { first, link, version }, entry.depth))
            }
            _ => None,
        }
    }

    fn operation(
        &mut self,
        id: Id,
        operation: &Operation,
        mut operands: Vec<Class>,
        width: Option<u32>,
    ) -> Option<Class> {
        let code = self.analysis.code;
        let (entry, member) = (code.statements[id], code.member_of(id));
        let key = match operation {
            Operation::Opaque => return None,
            Operation::Sum(constant, terms) => {
                let mut sum = Sum { constant: *constant, terms: Vec::new() };
                for &(operand, scale) in terms {
                    let term = self.operand(id, operand);
                    sum.add(&self.analysis.values.as_sum(term), scale);
                }
                return Some(self.analysis.values.sum(sum, width?));
            }
            &Operation::Extend { signed } => return Some(self.analysis.values.extend(operands[0], signed, width?)),
            &Operation::ExactQuotient(by) => {
                return Some(self.analysis.values.class(Definition::Quotient(operands[0], by), 0));
            }
            Operation::Compare(comparison, sides, key) => {
                let width = sides.iter().find_map(|side| match *side {
                    Operand::Variable(variable) => code.variables[member.var(variable) as usize].width,
                    _ => None,
                })?;
                let [a, b] = sides.map(|side| self.operand(id, side));
                let values = &mut self.analysis.values;
                let class = match *comparison {
                    Comparison::StaysBelow { signed } => values.stays_below(a, b, signed, width, entry.depth),
                    Comparison::Equal => Some(values.equals(a, b, width)),
                    Comparison::Unequal => Some(values.equals(a, b, width)).map(|equal| values.not(equal)),
                };
                if class.is_some() {
                    return class;
                }
                key
            }
            Operation::OrNull => {
                let holds = self.analysis.equality(operands[0], -1);
                let choices =
                    [(holds, operands[1]), (self.analysis.logic.facts.without(Fact::TRUE, holds), operands[2])];
                let depth = self.analysis.values.depth(operands[0]);
                return Some(self.analysis.values.class(Definition::Choice(choices.to_vec()), depth));
            }
            Operation::Load(key) => {
                operands[0] = self.analysis.values.loaded_from(operands[0]);
                key
            }
            Operation::Function(key) => key,
        };
        let (version, depth) = if entry.footprint().terms.is_empty() { (Version::Entry, 0) } else { self.version(id) };
        Some(self.analysis.values.class(Definition::Function(key.clone(), operands, version), depth))
    }

    /// The state of the memory that a statement reads, and the depth at which that changes.
    fn version(&mut self, load: Id) -> (Version, usize) {
        let (analysis, mut at) = (&mut *self.analysis, load);
        loop {
            let entry = analysis.code.statements[at];
            for &writer in self.writers[entry.depth].iter().rev() {
                if analysis.is_written_in(load, writer, Rounds::Same(entry.depth))
                    && !analysis.are_exclusive(writer, at)
                {
                    return (Version::After(writer), entry.depth);
                }
            }
            let Some(around) = entry.parent else { return (Version::Entry, 0) };
            if analysis.is_written_in(load, around, Rounds::Any) {
                match self.hopes.as_mut().filter(|_| !self.carried.contains(&(load, around))) {
                    Some(hopes) => hopes.push((load, around)),
                    None => return (Version::Round(around), entry.depth),
                }
            }
            at = around;
        }
    }
}
