//! Splits a fused function into cases by what can be tested on entry, and schedules each by itself.
//!
//! Passes that all switch on a kind tag get one case for each kind. A pass that now and then replaces a child gets
//! a case in which it does not, so that the other passes can share its visit.

use grafter_automata::{Access, End, Extent};
use grafter_ir_model::{Map, OrderedMap, Set};

use super::analysis::Analysis;
use super::check;
use super::code::{Id, Var};
use super::group::Planned;
use super::logic::{Condition, Fact};
use super::miss::Obstacle;
use super::schedule::{self, Case, Guarded, Schedule, Step};
use super::variants::Subsets;
use crate::limits;
use crate::refusal::Refusal;

/// The statements that could run first, and the tests that need no others.
#[derive(Default)]
struct Entry {
    statements: Vec<Guarded>,
    tests: Set<usize>,
    /// All the live statements of the top level, each with its size.
    sizes: Vec<(Guarded, usize)>,
}

/// What planning a function gives besides its schedule.
#[derive(Default)]
pub struct Notes {
    /// Each with its two calls.
    pub refusals: Vec<([Id; 2], Refusal)>,
    /// One for each case, if a report is wanted.
    pub drawings: Vec<grafter_report::Schedule>,
}

impl Analysis<'_, '_> {
    /// The checked schedule of code that has been numbered, unless the analysis is exhausted.
    pub fn plan(&mut self, assumption: Fact, subsets: &mut Subsets) -> Option<(Schedule, Notes)> {
        self.renumber(assumption);
        let entry = if self.code.is_host || self.code.signature.flagged { Entry::default() } else { self.entry() };
        let mut conditions = Vec::new();
        self.split(&entry, Condition::TRUE, &mut conditions);

        let (mut cases, mut notes) = (Vec::new(), Notes::default());
        for mut when in conditions {
            let known = self.logic.assume(assumption, when);
            self.renumber(known);
            let mut general = self.plan_top_level();
            let mut missed = self.finish(&mut general, subsets, &mut notes)?;
            let rare = self.rare_mutations(&entry, &general);
            let usual = self.logic.conditions.without(when, rare);
            if self.logic.decide(known, usual).is_none() {
                let known = self.logic.assume(known, usual);
                self.number(known);
                let mut hopeful = self.plan_top_level();
                if schedule::gain(&hopeful.steps) > schedule::gain(&general.steps) {
                    missed = self.finish(&mut hopeful, subsets, &mut notes)?;
                    cases.push(Case { when: usual, steps: hopeful.steps });
                    when = self.logic.conditions.and(when, rare);
                }
            }
            notes.refusals.extend(missed);
            cases.push(Case { when, steps: general.steps });
        }

        let mut prefix = Vec::new();
        if cases.len() > 1 {
            prefix = self.slice(&entry, &cases);
            self.number(assumption);
            let approval = check::check_prefix(self, &prefix.iter().map(|statement| statement.id).collect::<Vec<_>>());
            self.require(approval)?;
            let is_done =
                |step: &Step| matches!(step, Step::Statement(own) if prefix.iter().any(|done| done.id == own.id));
            cases.iter_mut().for_each(|case| case.steps.retain(|step| !is_done(step)));
        }
        let prefix = prefix.into_iter().map(Step::Statement).collect();
        (!self.is_exhausted()).then_some((Schedule { prefix, cases }, notes))
    }

    fn renumber(&mut self, assumption: Fact) {
        if assumption != self.assumption {
            self.number(assumption);
        }
    }

    /// A rejected schedule is a mistake of the pass, which then leaves the module as it was.
    fn require(&self, approval: Result<(), String>) -> Option<()> {
        (!self.is_exhausted()).then(|| approval.unwrap_or_else(|why| panic!("the checker rejected a schedule: {why}")))
    }

    fn finish(
        &mut self,
        planned: &mut Planned,
        subsets: &mut Subsets,
        notes: &mut Notes,
    ) -> Option<Vec<([Id; 2], Refusal)>> {
        let approval = check::check(self, &planned.steps);
        self.require(approval)?;
        self.add_variants(&mut planned.steps, self.assumption, subsets);
        if !self.code.is_host {
            self.add_prefetches(&mut planned.steps);
        }
        if self.options.report.is_some() && !self.code.is_host {
            notes.drawings.push(self.draw(&planned.steps));
        }
        Some(planned.misses.iter().map(|miss| (miss.calls, self.refusal(miss))).collect())
    }

    fn entry(&mut self) -> Entry {
        let (code, mut entry) = (self.code, Entry::default());
        let (mut held, mut late): (Vec<Id>, Set<Var>) = Default::default();
        for id in self.live_inside(None) {
            let statement = Guarded { id, when: self.numbering.when[id] };
            let size = code.span(id).map(|id| code.statements[id]).map(|inner| match inner.call() {
                Some(_) => 4,
                None => usize::from(!inner.footprint().terms.is_empty()),
            });
            entry.sizes.push((statement, size.sum()));
            let may_be_first = code.statements[id].statement.is_pure()
                && !self.numbering.summaries[id].reads.iter().any(|variable| late.contains(variable));
            if may_be_first && held.iter().all(|&earlier| self.dependence(earlier, id).is_none()) {
                entry.statements.push(statement);
            } else {
                held.push(id);
                late.extend(&self.numbering.summaries[id].writes);
            }
        }
        for (index, test) in self.logic.tests.iter().enumerate().skip(self.numbering.first_test) {
            let is_reached = self.logic.conditions.variables(test.within).iter().all(|test| entry.tests.contains(test));
            entry.tests.extend((is_reached && !late.contains(&test.subject)).then_some(index));
        }
        entry
    }

    /// Splits `when` by tests that several passes share, while that repeats little code.
    fn split(&mut self, entry: &Entry, mut when: Condition, cases: &mut Vec<Condition>) {
        let mut sharers: OrderedMap<Fact, (usize, Set<usize>)> = OrderedMap::default();
        for (statement, _) in &entry.sizes {
            let tests =
                self.logic.conditions.variables(statement.when).into_iter().filter(|test| entry.tests.contains(test));
            for test in tests {
                let (_, members) = sharers.entry(self.logic.tests[test].meaning).or_insert((test, Set::default()));
                members.insert(self.code.statements[statement.id].member);
            }
        }
        let mut tests: Vec<_> =
            sharers.into_values().filter(|shared| shared.1.len() > 1).map(|shared| shared.0).collect();
        tests.sort_unstable();
        for test in tests.into_iter().take(limits::CASES) {
            let succeeds = self.logic.conditions.variable(test);
            let succeeds = self.logic.conditions.and(self.logic.tests[test].within, succeeds);
            let sides = [self.logic.conditions.and(when, succeeds), self.logic.conditions.without(when, succeeds)];
            let [whole, yes, no] = [when, sides[0], sides[1]].map(|side| self.size_if(entry, side));
            if yes.zip(no).zip(whole).is_some_and(|((yes, no), whole)| 2 * (yes + no).saturating_sub(whole) <= whole) {
                cases.push(sides[0]);
                when = sides[1];
            }
        }
        cases.push(when);
    }

    /// None if the condition cannot hold.
    fn size_if(&mut self, entry: &Entry, when: Condition) -> Option<usize> {
        let known = Some(self.logic.assume(self.assumption, when)).filter(|&known| known != Fact::FALSE)?;
        self.steps += entry.sizes.len();
        let mut live: Map<Condition, bool> = Map::default();
        let mut is_live = |when| *live.entry(when).or_insert_with(|| self.logic.decide(known, when) != Some(false));
        Some(entry.sizes.iter().filter(|(statement, _)| is_live(statement.when)).map(|(_, size)| size).sum())
    }

    /// A condition on entry without which no child is replaced.
    fn rare_mutations(&mut self, entry: &Entry, planned: &Planned) -> Condition {
        let replaces = |id: Id| {
            let is_deep = |end| matches!(end, End::Access(Access { extent: Extent::Subtree, .. }));
            let own = self.code.statements[id];
            own.call().is_none() && own.footprint().terms.iter().any(|term| term.writes() && is_deep(term.path.end))
                || planned
                    .misses
                    .iter()
                    .any(|miss| matches!(miss.obstacle, Obstacle::Replaced(writer, _) if writer == id))
        };
        let mutations = entry
            .sizes
            .iter()
            .filter(|(own, _)| !planned.misses.is_empty() && self.is_live(own.id) && replaces(own.id));
        let mutations: Vec<_> = mutations.map(|(statement, _)| statement.when).collect();
        let mut rare = Condition::FALSE;
        for when in mutations {
            let possible = self.logic.conditions.project(when, &|test| entry.tests.contains(&test));
            let with = self.logic.conditions.or(rare, possible);
            // A case in which no call is made gains nothing.
            let mut calls = entry.sizes.iter().filter(|(own, _)| self.code.statements[own.id].call().is_some());
            let leaves_calls = calls.any(|(call, _)| {
                let left = self.logic.conditions.without(call.when, with);
                self.logic.decide(self.assumption, left) != Some(false)
            });
            rare = if leaves_calls { with } else { rare };
        }
        rare
    }

    /// The statements that the cases' conditions need.
    fn slice(&mut self, entry: &Entry, cases: &[Case]) -> Vec<Guarded> {
        let mut needed: Set<Var> = cases.iter().flat_map(|case| self.logic.subjects(case.when)).collect();
        let mut slice = Vec::new();
        for &own in entry.statements.iter().rev() {
            let (statement, member) = (self.code.statements[own.id].statement, self.code.member_of(own.id));
            if statement.result.is_some_and(|result| needed.contains(&member.var(result))) {
                needed.extend(
                    statement.reads().map(|variable| member.var(variable)).chain(self.logic.subjects(own.when)),
                );
                slice.push(own);
            }
        }
        slice.reverse();
        slice
    }
}
