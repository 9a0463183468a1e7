//! Lets a top-level call and the recursion below it share their fused functions.
//!
//! The two know different things about their arguments, and so are different sequences. If that changes no grouping,
//! the one that knows less serves both.

use super::sequence::{Sequence, Signature, Target};
use super::{Plan, calls, schedule};

impl Target {
    fn allows(&self, other: &Target) -> bool {
        let has_globals = |all: &Vec<_>| other.globals.as_ref().is_some_and(|own| own.iter().all(|g| all.contains(g)));
        self.may_be_node >= other.may_be_node
            && self.may_be_plain >= other.may_be_plain
            && self.may_be_below >= other.may_be_below
            && self.hidden <= other.hidden
            && self.is_exclusive <= other.is_exclusive
            && self.globals.as_ref().is_none_or(has_globals)
    }
}

impl Signature {
    /// Whether all that this one says holds for the calls that have `other`.
    fn allows(&self, other: &Signature) -> bool {
        let mut image = vec![None; self.parameters.len()];
        let mut pairs = self.arguments.iter().flatten().zip(other.arguments.iter().flatten());
        if self.flagged != other.flagged || !pairs.all(|(&own, &to)| *image[own].get_or_insert(to) == to) {
            return false;
        }
        let Some(image) = image.into_iter().collect::<Option<Vec<_>>>() else { return false };
        let is_same_order = image.iter().copied().eq(0..other.parameters.len());
        let has_links = self.links.is_empty() || is_same_order && self.links == other.links;
        let are_apart = |a: usize, b: usize| other.parameters[a.max(b)].target.apart_from.contains(&a.min(b));
        has_links
            && self.parameters.iter().zip(&image).all(|(own, &to)| {
                let is_alone = image.iter().filter(|&&other| other == to).count() == 1;
                own.target.allows(&other.parameters[to].target)
                    && (is_alone || !own.target.is_exclusive)
                    && own.target.apart_from.iter().all(|&earlier| are_apart(image[earlier], to))
            })
    }

    /// Whether code for this one is as fast as for `other`.
    fn is_as_cheap_as(&self, other: &Signature) -> bool {
        let exclusive = |all: &Signature| all.parameters.iter().filter(|own| own.target.is_exclusive).count();
        self.parameters.len() <= other.parameters.len() && exclusive(self) >= exclusive(other)
    }
}

impl Plan<'_> {
    pub(super) fn share_with_recursion(&mut self) {
        let units = self.hosts.iter().flat_map(|host| &host.unit);
        let starts: Vec<_> = units.flat_map(|unit| calls(&unit.schedule)).cloned().collect();
        for start in starts {
            let below = self.reach([&start]).into_iter().filter_map(|index| self.sequences.get_index(index));
            let twin = below.map(|entry| entry.0).find(|&next| *next != start && self.are_alike(&start, next)).cloned();
            let Some(twin) = twin else { continue };
            if twin.signature.allows(&start.signature) {
                self.redirect(&start, &twin);
            } else if start.signature.allows(&twin.signature) && start.signature.is_as_cheap_as(&twin.signature) {
                self.redirect(&twin, &start);
            }
        }
    }

    /// Whether two sequences have the same passes, and go on to the same calls on each class.
    fn are_alike(&self, a: &Sequence, b: &Sequence) -> bool {
        let onward = |sequence| {
            let next = |unit: usize| calls(&self.units[unit].schedule).map(|next| if next == b { a } else { next });
            let arms = self.dispatch(sequence)?.arms.iter();
            Some(arms.map(|&(ty, unit)| (ty, next(unit).collect::<Vec<_>>())).collect::<Vec<_>>())
        };
        a.callees == b.callees && onward(a).is_some_and(|own| Some(own) == onward(b))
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
