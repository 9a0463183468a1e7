//! Classes of values: two variables of one class are equal whenever both have been computed in the same round.

use grafter_ir_model::OrderedSet;
use grafter_ir_model::body::Key;
use grafter_ir_model::llvm::Value;

use super::code::{Id, Var};
use super::logic::Fact;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class(usize);

/// The state of the memory that a load sees: after the last statement that may write it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Version {
    Entry,
    After(Id),
    /// At the start of a round of this loop.
    Round(Id),
}

/// A constant plus multiples of values, in wrapping arithmetic.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    pub constant: i64,
    pub terms: Vec<(Class, i64)>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Definition {
    Parameter(usize),
    Constant(Value),
    /// Known to equal nothing else.
    Opaque(Var, Option<Id>),
    /// The number of rounds that the loop at this depth has finished.
    Rounds(usize),
    /// With its width.
    Sum(Sum, u32),
    Extend {
        of: Class,
        signed: bool,
        width: u32,
    },
    Quotient(Class, i64),
    /// A counter of few bits that does not wrap: this sum, once it is extended.
    Narrow {
        sum: Class,
        /// Whether it stays below its sign bit.
        is_natural: bool,
    },
    Equals(Class, i64),
    Not(Class),
    Function(Key, Vec<Class>, Version),
    /// The node as many links along a chain as the loop has finished rounds.
    Chain {
        first: Class,
        link: i64,
        version: Version,
    },
    /// The value whose fact holds.
    Choice(Vec<(Fact, Class)>),
}

/// How a value changes from round to round, if it never repeats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Progress {
    /// Any two rounds differ by at least this.
    Stride(u64),
    Chain,
}

/// Small enough that multiples of it and of a number of rounds do not wrap.
const SMALL: i64 = 1 << 16;

fn wrap(value: i64, width: u32) -> i64 {
    value << (64 - width) >> (64 - width)
}

impl Sum {
    pub fn add(&mut self, other: &Sum, scale: i64) {
        self.constant = self.constant.wrapping_add(other.constant.wrapping_mul(scale));
        for &(class, factor) in &other.terms {
            match self.terms.binary_search_by_key(&class, |term| term.0) {
                Ok(at) => self.terms[at].1 = self.terms[at].1.wrapping_add(factor.wrapping_mul(scale)),
                Err(at) => self.terms.insert(at, (class, factor.wrapping_mul(scale))),
            }
        }
        self.terms.retain(|term| term.1 != 0);
    }

    fn scaled(&self, scale: i64) -> Sum {
        let mut sum = Sum::default();
        sum.add(self, scale);
        sum
    }
}

/// Each definition with the depth of the innermost loop in which the value changes.
#[derive(Default)]
pub struct Values(OrderedSet<(Definition, usize)>);

impl Values {
    /// `depth` is that of whatever the value depends on besides other values.
    pub fn class(&mut self, definition: Definition, depth: usize) -> Class {
        let parts = match &definition {
            Definition::Sum(sum, _) => sum.terms.iter().map(|term| term.0).collect(),
            Definition::Extend { of, .. } | Definition::Chain { first: of, .. } => vec![*of],
            Definition::Narrow { sum, .. } => vec![*sum],
            Definition::Quotient(of, _) | Definition::Equals(of, _) | Definition::Not(of) => vec![*of],
            Definition::Function(_, operands, _) => operands.clone(),
            Definition::Choice(choices) => choices.iter().map(|choice| choice.1).collect(),
            _ => Vec::new(),
        };
        let depth = parts.into_iter().fold(depth, |depth, part| depth.max(self.depth(part)));
        Class(self.0.insert_full((definition, depth)).0)
    }

    pub fn definition(&self, class: Class) -> &Definition {
        &self.0[class.0].0
    }

    pub fn depth(&self, class: Class) -> usize {
        self.0[class.0].1
    }

    pub fn as_sum(&self, class: Class) -> Sum {
        match self.definition(class) {
            Definition::Sum(sum, _) => sum.clone(),
            _ => Sum { constant: 0, terms: vec![(class, 1)] },
        }
    }

    pub fn sum(&mut self, mut sum: Sum, width: u32) -> Class {
        // `begin + size()` is `end`.
        for (class, factor) in sum.terms.clone() {
            if let Definition::Quotient(of, by @ 2..) = *self.definition(class)
                && factor % by == 0
            {
                sum.add(&self.as_sum(class), factor.wrapping_neg());
                sum.add(&self.as_sum(of), factor / by);
            }
        }
        sum.constant = wrap(sum.constant, width);
        sum.terms.iter_mut().for_each(|term| term.1 = wrap(term.1, width));
        sum.terms.retain(|term| term.1 != 0);
        match sum.terms[..] {
            // The number of rounds has no width of its own.
            [(only, 1)] if sum.constant == 0 && !self.is_rounds(only) => only,
            _ => self.class(Definition::Sum(sum, width), 0),
        }
    }

    pub fn integer(&mut self, constant: i64, width: u32) -> Class {
        self.sum(Sum { constant, terms: Vec::new() }, width)
    }

    pub fn as_integer(&self, class: Class) -> Option<i64> {
        if let Definition::Sum(sum, _) = self.definition(class) {
            sum.terms.is_empty().then_some(sum.constant)
        } else {
            None
        }
    }

    fn is_rounds(&self, class: Class) -> bool {
        matches!(self.definition(class), Definition::Rounds(_))
    }

    /// The sum, if it counts the rounds from a small number. It has 32 bits or more, so no row of children wraps it.
    fn as_counter(&self, class: Class, signed: bool) -> Option<Sum> {
        let Definition::Sum(sum, 32..) = self.definition(class) else { return None };
        let counts = matches!(sum.terms[..], [(rounds, 1)] if self.is_rounds(rounds));
        (counts && (if signed { -SMALL } else { 0 }..SMALL).contains(&sum.constant)).then(|| sum.clone())
    }

    pub fn extend(&mut self, of: Class, signed: bool, width: u32) -> Class {
        match *self.definition(of) {
            Definition::Narrow { sum, is_natural } if is_natural || !signed => {
                return self.sum(self.as_sum(sum), width);
            }
            Definition::Extend { of, signed: first, .. } if signed || !first => return self.extend(of, first, width),
            _ => {}
        }
        match (self.as_counter(of, signed), self.as_integer(of)) {
            (Some(counter), _) => self.sum(counter, width),
            (_, Some(constant)) if signed || constant >= 0 => self.integer(constant, width),
            _ => self.class(Definition::Extend { of, signed, width }, 0),
        }
    }

    /// Whether two values are equal, in one form for `i == size()` and `iterator == end()`.
    pub fn equals(&mut self, a: Class, b: Class, width: u32) -> Class {
        let mut difference = self.as_sum(a);
        difference.add(&self.as_sum(b), -1);
        let (counted, rest): (Vec<_>, Vec<_>) = difference.terms.iter().partition(|term| self.is_rounds(term.0));
        match (&counted[..], &rest[..]) {
            (&[(rounds, 1 | -1)], &[(quotient, sign @ (1 | -1))])
                if width == 64 && difference.constant.unsigned_abs() < SMALL as u64 =>
            {
                if let &Definition::Quotient(of, by @ ..SMALL) = self.definition(quotient) {
                    difference.terms.retain(|term| term.0 == rounds);
                    difference = difference.scaled(by);
                    difference.add(&self.as_sum(of), sign);
                }
            }
            (&[(rounds, step @ 1..SMALL)], []) if width == 64 && difference.constant % step == 0 => {
                difference = Sum { constant: difference.constant / step, terms: vec![(rounds, 1)] };
            }
            _ => {}
        }
        if difference.terms.first().is_some_and(|term| term.1 < 0) {
            difference = difference.scaled(-1);
        }
        let value = wrap(std::mem::take(&mut difference.constant).wrapping_neg(), width);
        if difference.terms.is_empty() {
            return self.integer((value == 0).into(), 1);
        }
        let subject = self.sum(difference, width);
        self.class(Definition::Equals(subject, value), 0)
    }

    pub fn not(&mut self, class: Class) -> Class {
        match self.as_integer(class) {
            Some(constant) => self.integer(!constant, 1),
            None => self.class(Definition::Not(class), 0),
        }
    }

    /// The test that ends the loop at `depth`, as an equation, if `counter` cannot start beyond `bound`.
    pub fn stays_below(
        &mut self,
        counter: Class,
        bound: Class,
        signed: bool,
        width: u32,
        depth: usize,
    ) -> Option<Class> {
        let sum =
            self.as_counter(counter, false).filter(|_| self.depth(counter) == depth && self.depth(bound) < depth)?;
        let is_natural = !signed || matches!(self.definition(bound), Definition::Extend { signed: false, .. });
        let starts_below =
            self.as_integer(bound).map_or(is_natural && sum.constant == 0, |bound| sum.constant <= bound);
        starts_below.then(|| {
            let (counter, bound) = (self.sum(sum, 64), if width < 64 { self.extend(bound, false, 64) } else { bound });
            let reached = self.equals(counter, bound, 64);
            self.not(reached)
        })
    }

    /// How far `a` lies from `b`, if that is a constant.
    pub fn distance(&self, a: Class, b: Class) -> Option<i64> {
        let (a, b) = (self.as_sum(a), self.as_sum(b));
        (a.terms == b.terms).then(|| a.constant.wrapping_sub(b.constant))
    }

    /// None if the value may be the same in two rounds of the loop at `depth`.
    pub fn progress(&self, class: Class, depth: usize) -> Option<Progress> {
        if matches!(self.definition(class), Definition::Sum(_, ..32)) {
            return None;
        }
        let changing: Vec<_> =
            self.as_sum(class).terms.into_iter().filter(|term| self.depth(term.0) >= depth).collect();
        let &[(term, factor)] = &changing[..] else { return None };
        let stride = Some(factor.unsigned_abs()).filter(|&stride| stride < 1 << 24 && self.depth(term) == depth)?;
        match *self.definition(term) {
            Definition::Rounds(_) => Some(Progress::Stride(stride)),
            Definition::Chain { first, .. } if factor == 1 && self.depth(first) < depth => Some(Progress::Chain),
            Definition::Extend { of, .. } => self.progress(of, depth).map(|_| Progress::Stride(stride)),
            _ => None,
        }
    }

    /// Whether `a` never takes a value that `b` had in an earlier round of the loop at `depth`, and how far they are
    /// apart at least.
    pub fn lead(&self, a: Class, b: Class, depth: usize) -> Option<Progress> {
        let (distance, sum) = (self.distance(a, b)?, self.as_sum(a));
        let step = sum.terms.iter().find(|term| self.is_rounds(term.0) && self.depth(term.0) == depth);
        let is_ahead = |step: &(Class, i64)| distance.signum() == step.1.signum() && distance.unsigned_abs() < 1 << 24;
        self.progress(a, depth).filter(|_| a == b || step.is_some_and(is_ahead))
    }

    /// What an address is given that it is loaded from, which rules out null as its base.
    pub fn loaded_from(&mut self, address: Class) -> Class {
        let sum = self.as_sum(address);
        let [(base, 1)] = sum.terms[..] else { return address };
        let Definition::Choice(choices) = self.definition(base) else { return address };
        let mut others = choices.iter().map(|choice| choice.1).filter(|&class| self.as_integer(class) != Some(0));
        match others.next().filter(|&first| others.all(|other| other == first) && (0..SMALL).contains(&sum.constant)) {
            Some(only) => {
                let mut shifted = self.as_sum(only);
                shifted.constant = shifted.constant.wrapping_add(sum.constant);
                let shifted = self.sum(shifted, 64);
                self.loaded_from(shifted)
            }
            None => address,
        }
    }

    /// If two values are computed alike but from different states of memory: the later one's load that is nearest to
    /// the root, and the state that it sees.
    pub fn differ_by_version(&self, a: Class, b: Class) -> Option<Option<(Class, Version)>> {
        let all = |a: &[Class], b: &[Class]| {
            let each: Option<Vec<_>> = a.iter().zip(b).map(|(&a, &b)| self.differ_by_version(a, b)).collect();
            each.filter(|_| a.len() == b.len()).map(|each| each.into_iter().flatten().next())
        };
        match (self.definition(a), self.definition(b)) {
            _ if a == b => Some(None),
            (Definition::Function(key, x, old), Definition::Function(other, y, new))
                if key == other && x.len() == 1 =>
            {
                Some(all(x, y)?.or((old != new).then_some((b, *new))))
            }
            (&Definition::Chain { first: x, version: old, .. }, &Definition::Chain { first: y, version: new, .. }) => {
                Some(all(&[x], &[y])?.or((old != new).then_some((b, new))))
            }
            (Definition::Sum(x, _), Definition::Sum(y, _)) if x.constant == y.constant => {
                let bases =
                    |sum: &Sum| -> Vec<_> { sum.terms.iter().map(|t| t.0).filter(|&t| !self.is_rounds(t)).collect() };
                Some(bases(x)).filter(|x| x.len() == 1).and_then(|x| all(&x, &bases(y)))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sum(values: &mut Values, constant: i64, terms: &[(Class, i64)], width: u32) -> Class {
        let mut total = Sum { constant, terms: Vec::new() };
        terms.iter().for_each(|&(class, scale)| total.add(&values.as_sum(class), scale));
        values.sum(total, width)
    }

    #[test]
    fn an_index_loop_and_an_iterator_loop_end_together() {
        let values = &mut Values::default();
        let [begin, end] = [0, 1].map(|index| values.class(Definition::Parameter(index), 0));
        let rounds = values.class(Definition::Rounds(1), 1);
        let (index, iterator) = (sum(values, 0, &[(rounds, 1)], 64), sum(values, 0, &[(begin, 1), (rounds, 8)], 64));
        let bytes = sum(values, 0, &[(end, 1), (begin, -1)], 64);
        let size = values.class(Definition::Quotient(bytes, 8), 0);
        let at_end = values.equals(iterator, end, 64);
        assert_eq!(values.stays_below(index, size, false, 64, 1), Some(values.not(at_end)));
        // A negative bound ends the loop at once.
        assert_eq!(values.stays_below(index, size, true, 64, 1), None);
    }

    #[test]
    fn a_narrow_counter_may_repeat() {
        let values = &mut Values::default();
        let rounds = values.class(Definition::Rounds(1), 1);
        for (width, repeats) in [(8, true), (32, false)] {
            let counter = sum(values, 3, &[(rounds, -1)], width);
            let index = values.extend(counter, false, 64);
            assert_eq!(values.progress(index, 1).is_none(), repeats);
            assert!(values.progress(index, 2).is_none());
        }
    }
}
