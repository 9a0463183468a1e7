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

/// Each of the first constants that a value is compared with gets a fact of its own.
const FEW_CONSTANTS: usize = 4;

/// Numbers the constants that one value is compared with. In binary, a wide `switch` keeps its formulas small.
struct Code {
    /// That the value is none of those numbered with earlier bits.
    free: Fact,
    bits: Vec<Fact>,
    /// Patterns of these bits.
    used: usize,
    count: usize,
}

#[derive(Default)]
pub struct Logic {
    pub tests: Vec<Test>,
    pub conditions: Diagram<OnTests>,
    pub facts: Diagram<OnValues>,
    meanings: Map<Condition, Fact>,
    equalities: Map<(Class, i64), Fact>,
    codes: Map<Class, Code>,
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
        let mut code =
            self.codes.remove(&class).unwrap_or(Code { free: Fact::TRUE, bits: Vec::new(), used: 0, count: 0 });
        // The last pattern of each set of bits is left for other values.
        if code.used + 1 == 1 << code.bits.len() {
            code.free = self.pattern(&code);
            code.bits = (0..if code.count < FEW_CONSTANTS { 1 } else { 8 }).map(|_| self.new_fact()).collect();
            code.used = 0;
        }
        let fact = self.pattern(&code);
        self.codes.insert(class, Code { used: code.used + 1, count: code.count + 1, ..code });
        self.equalities.insert((class, value), fact);
        fact
    }

    /// That a value has the next unused pattern.
    fn pattern(&mut self, code: &Code) -> Fact {
        let bits = code.bits.iter().enumerate().rev();
        let pattern = bits.fold(Fact::TRUE, |all, (place, &bit)| match code.used >> place & 1 {
            0 => self.facts.and(all, bit),
            _ => self.facts.without(all, bit),
        });
        self.facts.and(code.free, pattern)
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

#[cfg(test)]
mod tests {
    use super::super::values::{Definition, Values};
    use super::*;

    #[test]
    fn a_value_equals_at_most_one_constant_and_maybe_none() {
        let (logic, class) = (&mut Logic::default(), Values::default().class(Definition::Parameter(0), 0));
        let mut any = Fact::FALSE;
        for constant in 0..600 {
            let fact = logic.equality(class, constant);
            assert!(fact != Fact::FALSE && logic.facts.excludes(any, fact), "{constant}");
            any = logic.facts.or(any, fact);
            assert_ne!(any, Fact::TRUE);
        }
    }
}
