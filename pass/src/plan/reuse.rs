//! Lets a top-level call and the recursion below it share their fused functions.
//!
//! The two know different things about their arguments, and so are different sequences. If what they have in common
//! leads to the same groups, it serves both.

use grafter_ir_model::OrderedSet;

use super::sequence::{Parameter, Sequence, Signature, Target};
use super::{Plan, Planner, calls, schedule};

impl Target {
    /// Says nothing of other parameters.
    fn common(&self, other: &Target) -> Target {
        let globals = self.globals.as_ref().zip(other.globals.as_ref());
        Target {
            may_be_node: self.may_be_node || other.may_be_node,
            may_be_plain: self.may_be_plain || other.may_be_plain,
            may_be_below: self.may_be_below || other.may_be_below,
            hidden: self.hidden && other.hidden,
            globals: globals.map(|(a, b)| OrderedSet::from_iter(a.iter().chain(b).copied()).into_iter().collect()),
            ..Target::UNKNOWN
        }
    }
}

impl Signature {
    /// What holds for the calls that have either signature, links aside.
    fn common(&self, other: &Signature) -> Signature {
        let (sides, mut pairs) = ([self, other], OrderedSet::from_iter([[0, 0]]));
        let number =
            |(a, b): (&Vec<usize>, &Vec<usize>)| a.iter().zip(b).map(|(&a, &b)| pairs.insert_full([a, b]).0).collect();
        let arguments = self.arguments.iter().zip(&other.arguments).map(number).collect();
        let target = |side: usize, index: usize| &sides[side].parameters[index].target;
        let parameter = |(index, own): (usize, &[usize; 2])| {
            let is_apart =
                |side: usize, from: usize| target(side, own[side].max(from)).apart_from.contains(&own[side].min(from));
            let is_exclusive = |side: usize| {
                target(side, own[side]).is_exclusive && pairs.iter().filter(|pair| pair[side] == own[side]).count() == 1
            };
            let target = Target {
                apart_from: (1..index).filter(|&at| is_apart(0, pairs[at][0]) && is_apart(1, pairs[at][1])).collect(),
                is_exclusive: is_exclusive(0) && is_exclusive(1),
                ..target(0, own[0]).common(target(1, own[1]))
            };
            Parameter { ty: self.parameters[own[0]].ty, target }
        };
        let parameters = pairs.iter().enumerate().map(parameter).collect();
        Signature { parameters, arguments, links: Vec::new(), flagged: self.flagged }
    }

    /// Whether code for this one is as fast as for `other`.
    fn is_as_cheap_as(&self, other: &Signature) -> bool {
        let exclusive = |all: &Signature| all.parameters.iter().filter(|own| own.target.is_exclusive).count();
        self.parameters.len() <= other.parameters.len() && exclusive(self) >= exclusive(other)
    }
}

impl Planner<'_, '_, '_> {
    /// For the host that was added last.
    pub(super) fn share_with_recursion(&mut self, for_size: usize) {
        let unit = self.plan.hosts.last().into_iter().flat_map(|host| &host.unit);
        for start in unit.flat_map(|unit| calls(&unit.schedule)).cloned().collect::<Vec<_>>() {
            let plan = &self.plan;
            let mut below = plan.reach([&start]).into_iter().filter_map(|index| plan.sequences.get_index(index));
            let Some((inner, _)) = below.find(|&(next, _)| *next != start && plan.are_alike(&start, next)) else {
                continue;
            };
            let (inner, both) =
                (inner.clone(), Sequence { signature: inner.signature.common(&start.signature), ..inner.clone() });
            if !both.signature.is_as_cheap_as(&inner.signature) {
                continue;
            }
            // It takes the place of code that has been counted.
            self.growth.fused = 0;
            self.explore([both.clone()].into(), for_size);
            if self.plan.are_alike(&both, &inner) {
                [start, inner].iter().for_each(|from| self.plan.redirect(from, &both));
            }
        }
    }
}

impl Plan<'_> {
    /// Whether two sequences have the same passes, and go on to the same calls on each class.
    fn are_alike(&self, a: &Sequence, b: &Sequence) -> bool {
        let onward = |sequence| {
            let next = |unit: usize| calls(&self.units[unit].schedule).map(|next| if next == b { a } else { next });
            let arms = self.dispatch(sequence)?.arms.iter();
            Some(arms.map(|&(ty, unit)| (ty, next(unit).collect::<Vec<_>>())).collect::<Vec<_>>())
        };
        (&a.callees, a.signature.flagged) == (&b.callees, b.signature.flagged)
            && onward(a).is_some_and(|own| Some(own) == onward(b))
    }

    fn redirect(&mut self, from: &Sequence, to: &Sequence) {
        let units = self.hosts.iter_mut().flat_map(|host| &mut host.unit).chain(&mut self.units);
        for case in units.flat_map(|unit| &mut unit.schedule.cases) {
            let variants = schedule::groups_mut(&mut case.steps).into_iter().flat_map(|group| &mut group.variants);
            variants
                .flat_map(|variant| &mut variant.sequence)
                .filter(|own| *own == from)
                .for_each(|own| *own = to.clone());
        }
    }
}
