//! Guards as formulas. A *condition* says which tests to make at run time. Its meaning is a *fact* about values,
//! in which the tests of different passes on one value are the same.

use grafter_ir_model::Map;

use super::code::Var;
use super::diagram::{Diagram, Formula};
use super::values::Class;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OnTests {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OnValues {}

/// It depends on a test only where that test's `within` holds, so walking it never looks at an undefined value.
pub type Condition = Formula<OnTests>;
pub type Fact = Formula<OnValues>;

/// Whether a variable equals a constant.
#[derive(Clone, Copy)]
pub struct Test {
    pub subject: Var,
    pub value: i64,
    /// When the subject has a value. It is made of earlier tests.
    pub within: Condition,
    pub meaning: Fact,
}

#[derive(Default)]
pub struct Logic {
    pub tests: Vec<Test>,
    pub conditions: Diagram<OnTests>,
    pub facts: Diagram<OnValues>,
    meanings: Map<Condition, Fact>,
    equalities: Map<(Class, i64), Fact>,
    /// That a value equals one of the constants met so far.
    taken: Map<Class, Fact>,
    atoms: usize,
}

impl Logic {
    pub fn is_exhausted(&self) -> bool {
        self.conditions.is_exhausted() || self.facts.is_exhausted()
    }

    /// A fact that is independent of all others.
    pub fn new_fact(&mut self) -> Fact {
        self.atoms += 1;
        self.facts.variable(self.atoms)
    }

    /// That a value equals a constant, which excludes that it equals another.
    pub fn equality(&mut self, class: Class, value: i64) -> Fact {
        if let Some(&known) = self.equalities.get(&(class, value)) {
            return known;
        }
        let (atom, taken) = (self.new_fact(), self.taken.get(&class).copied().unwrap_or(Fact::FALSE));
        let fact = self.facts.without(atom, taken);
        self.taken.insert(class, self.facts.or(taken, atom));
        self.equalities.insert((class, value), fact);
        fact
    }

    /// The condition that `test` is made and succeeds.
    pub fn add_test(&mut self, test: Test) -> Condition {
        self.tests.push(test);
        let succeeds = self.conditions.variable(self.tests.len() - 1);
        self.conditions.and(test.within, succeeds)
    }

    pub fn meaning(&mut self, condition: Condition) -> Fact {
        let Some((test, low, high)) = self.conditions.top(condition) else {
            return if condition == Condition::TRUE { Fact::TRUE } else { Fact::FALSE };
        };
        if let Some(&known) = self.meanings.get(&condition) {
            return known;
        }
        let (low, high) = (self.meaning(low), self.meaning(high));
        let fact = self.facts.choose(self.tests[test].meaning, high, low);
        self.meanings.insert(condition, fact);
        fact
    }

    /// What is known if `condition` holds too.
    pub fn assume(&mut self, known: Fact, condition: Condition) -> Fact {
        let meaning = self.meaning(condition);
        self.facts.and(known, meaning)
    }

    /// The value of a condition, if `known` settles it.
    pub fn decide(&mut self, known: Fact, condition: Condition) -> Option<bool> {
        match self.assume(known, condition) {
            Fact::FALSE => Some(false),
            both => (both == known).then_some(true),
        }
    }

    pub fn excludes(&mut self, a: Condition, b: Condition) -> bool {
        let (a, b) = (self.meaning(a), self.meaning(b));
        self.facts.excludes(a, b)
    }

    /// The variables that a condition looks at.
    pub fn subjects(&self, condition: Condition) -> impl Iterator<Item = Var> {
        self.conditions.variables(condition).into_iter().map(|test| self.tests[test].subject)
    }
}
