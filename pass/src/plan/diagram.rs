//! Boolean formulas as ordered binary decision diagrams, so that equal formulas are identical.

use std::marker::PhantomData;

use grafter_ir_model::{Map, OrderedSet, Set};

use crate::limits;

/// A formula whose variables are of kind `K`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula<K>(u32, PhantomData<K>);

impl<K> Formula<K> {
    pub const FALSE: Self = Formula(0, PhantomData);
    pub const TRUE: Self = Formula(1, PhantomData);
}

/// Holds formulas. Variables with lower numbers are tested first.
pub struct Diagram<K> {
    /// A variable, and the formulas for when it is false and true.
    nodes: OrderedSet<(usize, u32, u32)>,
    choices: Map<(u32, u32, u32), u32>,
    /// Past this, answers are wrong and [`Diagram::is_exhausted`] says so.
    limit: usize,
    kind: PhantomData<K>,
}

impl<K> Default for Diagram<K> {
    fn default() -> Self {
        let nodes = OrderedSet::from_iter([(usize::MAX, 0, 0), (usize::MAX, 1, 1)]);
        Diagram { nodes, choices: Map::default(), limit: limits::GUARD_NODES, kind: PhantomData }
    }
}

impl<K: Copy + Eq> Diagram<K> {
    pub fn is_exhausted(&self) -> bool {
        self.choices.len() > self.limit
    }

    pub fn lift_limit(&mut self) {
        self.limit = usize::MAX;
    }

    pub fn variable(&mut self, variable: usize) -> Formula<K> {
        Formula(self.node(variable, 0, 1), PhantomData)
    }

    /// The first variable, and the formulas for when it is false and true. None for a constant.
    pub fn top(&self, formula: Formula<K>) -> Option<(usize, Formula<K>, Formula<K>)> {
        let (variable, low, high) = self.nodes[formula.0 as usize];
        (formula.0 > 1).then_some((variable, Formula(low, PhantomData), Formula(high, PhantomData)))
    }

    pub fn choose(&mut self, test: Formula<K>, then: Formula<K>, otherwise: Formula<K>) -> Formula<K> {
        Formula(self.choice(test.0, then.0, otherwise.0), PhantomData)
    }

    pub fn and(&mut self, a: Formula<K>, b: Formula<K>) -> Formula<K> {
        self.choose(a, b, Formula::FALSE)
    }

    pub fn or(&mut self, a: Formula<K>, b: Formula<K>) -> Formula<K> {
        self.choose(a, Formula::TRUE, b)
    }

    /// `a` and not `b`.
    pub fn without(&mut self, a: Formula<K>, b: Formula<K>) -> Formula<K> {
        self.choose(b, Formula::FALSE, a)
    }

    pub fn any(&mut self, all: impl IntoIterator<Item = Formula<K>>) -> Formula<K> {
        all.into_iter().fold(Formula::FALSE, |sum, next| self.or(sum, next))
    }

    pub fn excludes(&mut self, a: Formula<K>, b: Formula<K>) -> bool {
        self.and(a, b) == Formula::FALSE
    }

    /// The variable of each of the formula's nodes.
    pub fn variables(&self, formula: Formula<K>) -> Vec<usize> {
        let (mut pending, mut seen, mut found) = (vec![formula.0], Set::default(), Vec::new());
        while let Some(at) = pending.pop() {
            if at > 1 && seen.insert(at) {
                let (variable, low, high) = self.nodes[at as usize];
                found.push(variable);
                pending.extend([low, high]);
            }
        }
        found
    }

    /// Whether the formula holds for some values of the variables that are not `kept`.
    pub fn project(&mut self, formula: Formula<K>, kept: &impl Fn(usize) -> bool) -> Formula<K> {
        Formula(self.projection(formula.0, kept, &mut Map::default()), PhantomData)
    }

    fn projection(&mut self, at: u32, kept: &impl Fn(usize) -> bool, done: &mut Map<u32, u32>) -> u32 {
        if let Some(known) = done.get(&at).copied().or((at < 2).then_some(at)) {
            return known;
        }
        let (variable, low, high) = self.nodes[at as usize];
        let (low, high) = (self.projection(low, kept, done), self.projection(high, kept, done));
        let result = if kept(variable) { self.node(variable, low, high) } else { self.choice(low, 1, high) };
        done.insert(at, result);
        result
    }

    fn node(&mut self, variable: usize, low: u32, high: u32) -> u32 {
        if low == high { low } else { self.nodes.insert_full((variable, low, high)).0 as u32 }
    }

    fn choice(&mut self, test: u32, then: u32, otherwise: u32) -> u32 {
        let (then, otherwise) = (if then == test { 1 } else { then }, if otherwise == test { 0 } else { otherwise });
        match (test, then, otherwise) {
            (0, ..) => return otherwise,
            (_, 1, 0) => return test,
            _ if test == 1 || then == otherwise || self.is_exhausted() => return then,
            _ => {}
        }
        if let Some(&known) = self.choices.get(&(test, then, otherwise)) {
            return known;
        }
        let parts = [test, then, otherwise].map(|at| (at, self.nodes[at as usize]));
        let first = parts.iter().fold(usize::MAX, |first, (_, node)| first.min(node.0));
        let [low, high] = [false, true].map(|value| {
            let side =
                |(at, (variable, low, high))| if variable == first { [low, high][usize::from(value)] } else { at };
            let [test, then, otherwise] = parts.map(side);
            self.choice(test, then, otherwise)
        });
        let result = self.node(first, low, high);
        self.choices.insert((test, then, otherwise), result);
        result
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_are_identical_exactly_when_their_truth_tables_are() {
        let mut diagram = Diagram::<()>::default();
        let tables = [0xaaaa_u16, 0xcccc, 0xf0f0, 0xff00];
        let mut all: Vec<_> = (0..4).map(|variable| (diagram.variable(variable), tables[variable])).collect();
        let mut seed = 7u64;
        for step in 0..600 {
            let [(a, x), (b, y), (c, z)] = [(); 3].map(|()| {
                seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
                all[(seed >> 33) as usize % all.len()]
            });
            all.push(match step % 4 {
                0 => (diagram.without(a, b), x & !y),
                1 => (diagram.or(a, b), x | y),
                2 => (diagram.choose(a, b, c), x & y | !x & z),
                _ => (diagram.project(a, &|variable| variable != 3), x | x.rotate_left(8)),
            });
        }
        for (a, x) in &all {
            assert!(all.iter().all(|(b, y)| (a == b) == (x == y)));
        }
    }
}
