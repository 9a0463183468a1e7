//! The checker, which approves every schedule before it is emitted. It shares no logic with the scheduler: it sees
//! no graph, and asks afresh about each pair of statements whose order the schedule changes.

use super::analysis::Analysis;
use super::code::Id;
use super::dependence::Dependence;
use super::schedule::Step;

/// How two statements are tied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tie {
    None,
    /// Through memory only, which a fused call or merged loop keeps in order inside itself.
    Memory,
    Strict,
}

/// What the checker needs to know of the code.
pub trait Facts {
    /// The statements that may run in one round of a loop, or at the top level.
    fn statements(&self, parent: Option<Id>) -> Vec<Id>;
    fn is_loop(&self, id: Id) -> bool;
    fn tie(&mut self, earlier: Id, later: Id) -> Tie;
    fn never_both_run(&mut self, a: Id, b: Id) -> bool;
    fn call_same_child(&mut self, a: Id, b: Id) -> bool;
    /// Whether a later round of the first loop conflicts with an earlier round of the second.
    fn runs_backwards(&mut self, first: Id, second: Id) -> bool;
}

pub fn check(facts: &mut impl Facts, steps: &[Step]) -> Result<(), String> {
    let statements = facts.statements(None);
    check_region(facts, statements, steps)
}

/// Approves running `prefix` before all else.
pub fn check_prefix(facts: &mut impl Facts, prefix: &[Id]) -> Result<(), String> {
    let rest = facts.statements(None).into_iter().filter(|id| !prefix.contains(id));
    check_order(facts, &prefix.iter().copied().chain(rest).collect::<Vec<_>>(), |_, _| false)
}

fn check_region(facts: &mut impl Facts, mut expected: Vec<Id>, steps: &[Step]) -> Result<(), String> {
    let parts: Vec<Vec<Id>> = steps.iter().map(|step| step.parts().iter().map(|part| part.id).collect()).collect();
    let (order, mut found) = (parts.concat(), parts.concat());
    found.sort_unstable();
    expected.sort_unstable();
    if found != expected {
        return Err("it does not have each statement once".into());
    }
    check_order(facts, &order, |a, b| parts.iter().any(|step| step.contains(&a) && step.contains(&b)))?;
    for (step, parts) in steps.iter().zip(&parts) {
        if parts.iter().any(|&id| facts.is_loop(id) != matches!(step, Step::Loop(_))) {
            return Err(format!("statement {} is mistaken for another kind", parts[0]));
        }
        for (at, &b) in parts.iter().enumerate() {
            for &a in &parts[..at] {
                let may_join = match step {
                    Step::Loop(_) => a < b && !facts.runs_backwards(a, b),
                    _ => facts.call_same_child(a, b) && (a < b || facts.never_both_run(a, b)),
                };
                if !may_join || facts.tie(a.min(b), a.max(b)) == Tie::Strict {
                    return Err(format!("statements {a} and {b} may not be joined"));
                }
            }
        }
        match step {
            Step::Loop(merged) => {
                let inner = parts.iter().flat_map(|&lane| facts.statements(Some(lane))).collect();
                check_region(facts, inner, &merged.steps)?;
            }
            Step::Group(group) => {
                let mut rivals = group
                    .slots
                    .iter()
                    .flat_map(|slot| slot.iter().flat_map(move |a| slot.iter().map(move |b| (a.id, b.id))));
                if let Some((a, b)) = rivals.find(|&(a, b)| a < b && !facts.never_both_run(a, b)) {
                    return Err(format!("calls {a} and {b} share a slot but may both run"));
                }
            }
            Step::Statement(_) => {}
        }
    }
    Ok(())
}

fn check_order(facts: &mut impl Facts, order: &[Id], are_joined: impl Fn(Id, Id) -> bool) -> Result<(), String> {
    let mut done: Vec<Id> = Vec::new();
    for &id in order {
        let place = done.partition_point(|&other| other < id);
        if let Some(later) =
            done[place..].iter().find(|&&later| facts.tie(id, later) != Tie::None && !are_joined(id, later))
        {
            return Err(format!("statement {later} overtakes {id}, which it depends on"));
        }
        done.insert(place, id);
    }
    Ok(())
}

impl Facts for Analysis<'_, '_> {
    fn statements(&self, parent: Option<Id>) -> Vec<Id> {
        self.live_inside(parent)
    }

    fn is_loop(&self, id: Id) -> bool {
        self.code.statements[id].is_loop()
    }

    fn tie(&mut self, earlier: Id, later: Id) -> Tie {
        self.dependence(earlier, later)
            .map_or(Tie::None, |d| if let Dependence::Memory(_) = d { Tie::Memory } else { Tie::Strict })
    }

    fn never_both_run(&mut self, a: Id, b: Id) -> bool {
        self.are_exclusive(a, b)
    }

    fn call_same_child(&mut self, a: Id, b: Id) -> bool {
        [a, b].iter().all(|&id| self.code.statements[id].call().is_some()) && self.receiver(a) == self.receiver(b)
    }

    fn runs_backwards(&mut self, first: Id, second: Id) -> bool {
        self.backward_dependence(first, second).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::super::logic::Condition;
    use super::super::schedule::{Group, Guarded, Loop};
    use super::*;

    /// Two passes. Each visits a child (0 and 3), uses the result (1 and 4) and has a loop (2 and 5).
    struct Example {
        ties: Vec<(Id, Id, Tie)>,
        same_child: bool,
        backwards: bool,
    }

    impl Facts for Example {
        fn statements(&self, parent: Option<Id>) -> Vec<Id> {
            parent.map_or((0..6).collect(), |_| Vec::new())
        }
        fn is_loop(&self, id: Id) -> bool {
            id % 3 == 2
        }
        fn tie(&mut self, earlier: Id, later: Id) -> Tie {
            self.ties.iter().find(|tie| (tie.0, tie.1) == (earlier, later)).map_or(Tie::None, |tie| tie.2)
        }
        fn never_both_run(&mut self, _: Id, _: Id) -> bool {
            false
        }
        fn call_same_child(&mut self, _: Id, _: Id) -> bool {
            self.same_child
        }
        fn runs_backwards(&mut self, _: Id, _: Id) -> bool {
            self.backwards
        }
    }

    fn example() -> Example {
        let ties = vec![(0, 1, Tie::Strict), (3, 4, Tie::Strict), (0, 3, Tie::Memory), (2, 5, Tie::Memory)];
        Example { ties, same_child: true, backwards: false }
    }

    fn schedule(slots: &[&[Id]], statements: &[Id]) -> Vec<Step> {
        let guarded = |&id: &Id| Guarded { id, when: Condition::TRUE };
        let slots = slots.iter().map(|slot| slot.iter().map(guarded).collect()).collect();
        let lanes = [2, 5].iter().map(guarded).collect();
        let mut steps = vec![Step::Group(Group { slots, ..Group::default() })];
        steps.extend(statements.iter().map(|id| Step::Statement(guarded(id))));
        steps.push(Step::Loop(Loop {
            lanes,
            flags: Vec::new(),
            steps: Vec::new(),
            repeat: Condition::TRUE,
            ahead: Vec::new(),
        }));
        steps
    }

    #[test]
    fn approves_a_valid_schedule() {
        assert_eq!(check(&mut example(), &schedule(&[&[0], &[3]], &[4, 1])), Ok(()));
    }

    #[test]
    fn rejects_each_mistake() {
        let fused = || schedule(&[&[0], &[3]], &[1, 4]);
        let with = |tie| Example { ties: vec![tie], ..example() };
        let cases = [
            (example(), schedule(&[&[0], &[3]], &[1]), "each statement once"),
            (example(), schedule(&[&[0], &[3]], &[1, 4, 4]), "each statement once"),
            (example(), schedule(&[&[3], &[0]], &[1, 4]), "3 and 0 may not be joined"),
            (example(), schedule(&[&[0, 3]], &[1, 4]), "share a slot"),
            (with((1, 3, Tie::Memory)), fused(), "3 overtakes 1"),
            (with((0, 3, Tie::Strict)), fused(), "0 and 3 may not be joined"),
            (Example { same_child: false, ..example() }, fused(), "0 and 3 may not be joined"),
            (Example { backwards: true, ..example() }, fused(), "2 and 5 may not be joined"),
        ];
        for (mut facts, steps, complaint) in cases {
            let verdict = check(&mut facts, &steps);
            assert!(verdict.as_ref().is_err_and(|why| why.contains(complaint)), "{verdict:?} for {complaint}");
        }
        assert!(check_prefix(&mut example(), &[4]).is_err());
    }
}
