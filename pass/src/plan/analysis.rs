//! The state that the planning of one function shares.

use std::rc::Rc;

use grafter_ir_model::body::Operand;
use grafter_ir_model::{Map, Program};

use super::alias::{Clash, Clashes};
use super::code::{Code, Id, Var};
use super::dependence::Summary;
use super::logic::{Condition, Fact, Logic};
use super::values::{Class, Definition, Values};
use crate::limits;
use crate::options::Options;

/// What holds of the statements and variables under one assumption. Conditions are relative to a round.
#[derive(Default)]
pub struct Numbering {
    /// When each statement runs.
    pub when: Vec<Condition>,
    /// For each loop, when another round follows, and its `running` flag.
    pub loops: Map<Id, (Condition, Condition)>,
    pub classes: Vec<Option<Class>>,
    pub summaries: Vec<Summary>,
    /// The tests before this one were made under other assumptions.
    pub first_test: usize,
}

pub struct Analysis<'a, 'c> {
    pub code: &'a Code<'a>,
    pub program: &'a mut Program<'c>,
    pub options: &'a Options,
    pub logic: Logic,
    pub values: Values,
    pub assumption: Fact,
    pub numbering: Numbering,
    /// The conflicts of two statements, whatever their indices are.
    pub clashes: Map<(Id, Id), Rc<[Clash]>>,
    pub shared: &'a mut Clashes,
    /// The work done in the module.
    pub steps: usize,
    /// Whether a dependence graph was cut short.
    pub is_too_dense: bool,
}

impl<'a, 'c> Analysis<'a, 'c> {
    pub fn new(
        code: &'a Code<'a>,
        program: &'a mut Program<'c>,
        options: &'a Options,
        shared: &'a mut Clashes,
        steps: usize,
    ) -> Self {
        let (logic, values, numbering, clashes, is_too_dense) = Default::default();
        Analysis {
            code,
            program,
            options,
            logic,
            values,
            assumption: Fact::TRUE,
            numbering,
            clashes,
            shared,
            steps,
            is_too_dense,
        }
    }

    /// If so, nothing that has been found may be used.
    pub fn is_exhausted(&self) -> bool {
        self.steps > limits::PLANNING_STEPS || self.is_too_dense || self.logic.is_exhausted()
    }

    pub fn is_live(&self, id: Id) -> bool {
        self.numbering.when[id] != Condition::FALSE
    }

    pub fn live_inside(&self, parent: Option<Id>) -> Vec<Id> {
        self.code.inside(parent).into_iter().filter(|&id| self.is_live(id)).collect()
    }

    pub fn class_of(&self, variable: Var) -> Option<Class> {
        self.numbering.classes[variable as usize]
    }

    /// The class of a statement's operand, once the statement is numbered.
    pub fn operand_class(&mut self, id: Id, operand: Operand) -> Class {
        match operand {
            Operand::Variable(variable) => {
                let variable = self.code.member_of(id).var(variable);
                let opaque = Definition::Opaque(variable, None);
                self.class_of(variable).unwrap_or_else(|| self.values.class(opaque, self.code.statements[id].depth))
            }
            Operand::Integer(constant, value) => self.values.integer(value, constant.ty().int_width().unwrap_or(64)),
            Operand::Constant(constant) => self.values.class(Definition::Constant(constant), 0),
        }
    }

    /// Whether two statements at one depth never both run, in the same round of the loops that hold them.
    pub fn are_exclusive(&mut self, mut a: Id, mut b: Id) -> bool {
        while !self.logic.excludes(self.numbering.when[a], self.numbering.when[b]) {
            match (self.code.statements[a].parent, self.code.statements[b].parent) {
                (Some(x), Some(y)) if x != y => (a, b) = (x, y),
                _ => return false,
            }
        }
        true
    }
}
