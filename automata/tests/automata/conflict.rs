//! The conflict tests against the model.

use std::collections::BTreeSet;

use grafter_automata::{Access, Automaton, End, Extent, Mode, Path, Span, StateId, Step};

use crate::model::{Program, access, clash, conflicts, footprint, may_alias, step};
use crate::random::Random;

const SEEDS: u64 = 400;
const STATES: usize = 4;
/// Nearly every conflict shows by this depth.
const DEPTH: usize = 4;
/// A conflict that the automaton reports is looked for down to here.
const GREATEST_DEPTH: usize = 9;

fn word(mode: Mode, offset: i64, site: u32) -> Access {
    access(mode, Extent::Bytes(Span::new(offset, Some(4))), site)
}

fn path(steps: &[Step], access: Access) -> Path {
    Path { steps: steps.to_vec(), end: End::Access(access) }
}

fn conflict(a: &Path, b: &Path) -> bool {
    let mut automaton = Automaton::default();
    let (a, b) = (automaton.state_for(a), automaton.state_for(b));
    automaton.conflict(a, b, &may_alias).is_some()
}

/// A state that makes `access` on its node and calls itself on pointers 0 and 1.
fn traversal(automaton: &mut Automaton, access: Access) -> StateId {
    let state = automaton.add_state();
    automaton.add_path(state, &path(&[], access));
    for pointer in 0..2 {
        automaton.add_path(state, &Path { steps: vec![step(pointer)], end: End::Call(state) });
    }
    state
}

#[test]
fn only_two_reads_or_two_like_additions_commute() {
    let modes = [Mode::Read, Mode::Write, Mode::Add(4), Mode::Add(8)];
    for (a, b) in modes.into_iter().flat_map(|a| modes.map(|b| (a, b))) {
        let (a, b) = (word(a, 0, 1), word(b, 0, 2));
        assert_eq!(conflict(&path(&[], a), &path(&[], b)), clash(&a, &b), "{a:?} {b:?}");
    }
}

#[test]
fn accesses_meet_only_on_the_same_bytes_of_the_same_child() {
    let write = path(&[step(0)], word(Mode::Write, 0, 1));
    assert!(conflict(&write, &path(&[step(0)], word(Mode::Read, 3, 2))));
    assert!(!conflict(&write, &path(&[step(0)], word(Mode::Read, 4, 2))));
    assert!(!conflict(&write, &path(&[step(1)], word(Mode::Read, 0, 2))));
    assert!(!conflict(&write, &path(&[], word(Mode::Read, 0, 2))));
}

#[test]
fn a_repeated_step_may_be_taken_any_number_of_times() {
    let chain = path(&[Step { repeated: true, ..step(2) }], word(Mode::Write, 0, 1));
    for length in [0, 1, 50] {
        assert!(conflict(&chain, &path(&vec![step(2); length], word(Mode::Read, 0, 2))));
    }
    assert!(!conflict(&chain, &path(&[step(2), step(0)], word(Mode::Read, 0, 2))));
}

#[test]
fn a_subtree_holds_its_descendants_but_not_its_parent_or_siblings() {
    let subtree = path(&[step(0)], access(Mode::Write, Extent::Subtree, 1));
    let read = |steps: &[Step]| path(steps, word(Mode::Read, 8, 2));
    assert!(conflict(&subtree, &read(&[step(0)])) && conflict(&read(&[step(0), step(1), step(2)]), &subtree));
    assert!(!conflict(&subtree, &read(&[])) && !conflict(&subtree, &read(&[step(1), step(0)])));
}

#[test]
fn calls_on_different_children_are_independent() {
    let mut automaton = Automaton::default();
    let (write, read) = (word(Mode::Write, 0, 1), word(Mode::Read, 0, 2));
    let (writer, reader) = (traversal(&mut automaton, write), traversal(&mut automaton, read));
    let [write_left, read_left, read_right] = [(0, writer), (0, reader), (1, reader)]
        .map(|(pointer, callee)| automaton.state_for(&Path { steps: vec![step(pointer)], end: End::Call(callee) }));
    assert_eq!(automaton.conflict(write_left, read_left, &may_alias), Some((write, read)));
    assert_eq!(automaton.conflict(write_left, read_right, &may_alias), None);
    assert_eq!(automaton.conflict_anywhere(write_left, read_right, &may_alias), Some((write, read)));
}

#[test]
fn the_conflict_nearest_to_the_node_is_named() {
    let mut automaton = Automaton::default();
    let (write, near, far) = (word(Mode::Write, 0, 1), word(Mode::Read, 0, 2), word(Mode::Read, 0, 3));
    let (writer, reader) = (traversal(&mut automaton, write), automaton.add_state());
    automaton.add_path(reader, &path(&[step(0), step(0), step(0)], far));
    automaton.add_path(reader, &path(&[step(1)], near));
    assert_eq!(automaton.conflict(writer, reader, &may_alias), Some((write, near)));
}

#[test]
fn a_long_chain_of_calls_needs_no_deep_stack() {
    let mut automaton = Automaton::default();
    let (write, read) = (word(Mode::Write, 0, 1), word(Mode::Read, 0, 2));
    let mut caller = automaton.state_for(&path(&[], read));
    for _ in 0..50_000 {
        caller = automaton.state_for(&Path { steps: vec![step(0)], end: End::Call(caller) });
    }
    let writer = traversal(&mut automaton, write);
    assert_eq!(automaton.conflict(caller, writer, &may_alias), Some((read, write)));
    assert_eq!(automaton.conflict_anywhere(caller, writer, &may_alias), Some((read, write)));
}

/// States that call each other.
struct Sample {
    automaton: Automaton,
    program: Program,
    /// Every pair of states, shuffled, so that later questions meet the answers remembered from earlier ones.
    pairs: Vec<(StateId, StateId)>,
}

fn sample(seed: u64, calls_below: bool) -> Sample {
    let (mut random, mut automaton, mut program) = (Random::new(seed), Automaton::default(), Program::new());
    let states = [(); STATES].map(|()| automaton.add_state());
    for state in states {
        for _ in 0..=random.below(3) {
            let steps = (0..random.below(3)).map(|_| random.step()).collect();
            let end = match random.below(10) {
                0 if calls_below => End::CallBelow(random.pick(&states)),
                0..=3 => End::Call(random.pick(&states)),
                _ => random.access(),
            };
            let path = Path { steps, end };
            automaton.add_path(state, &path);
            program.entry(state).or_default().push(path);
        }
    }
    let mut pairs: Vec<_> = states.into_iter().flat_map(|a| states.map(|b| (a, b))).collect();
    pairs.sort_by_cached_key(|_| random.below(1000));
    Sample { automaton, program, pairs }
}

fn listed_conflicts(program: &Program, a: StateId, b: StateId, depth: usize) -> BTreeSet<(Access, Access)> {
    conflicts(&footprint(&program[&a], program, depth), &footprint(&program[&b], program, depth))
}

/// A test says little unless both answers are common.
fn assert_balanced(answers: &[bool]) {
    let found = answers.iter().filter(|found| **found).count();
    assert!((answers.len() / 8..answers.len() * 7 / 8).contains(&found), "{found} of {}", answers.len());
}

#[test]
fn no_conflict_is_missed() {
    let mut answers = Vec::new();
    for seed in 0..SEEDS {
        let Sample { mut automaton, program, pairs } = sample(seed, true);
        for (a, b) in pairs {
            let found = automaton.conflict(a, b, &may_alias).is_some();
            assert!(found || listed_conflicts(&program, a, b, DEPTH).is_empty(), "{a:?} {b:?} in {program:?}");
            answers.push(found);
        }
    }
    assert_balanced(&answers);
}

/// A call at an unknown depth is the one thing that the automaton approximates.
#[test]
fn every_conflict_found_is_real_unless_a_call_is_at_an_unknown_depth() {
    let mut answers = Vec::new();
    for seed in 0..SEEDS {
        let Sample { mut automaton, program, pairs } = sample(seed, false);
        for (a, b) in pairs {
            let found = automaton.conflict(a, b, &may_alias);
            let is_real =
                |pair| (0..=GREATEST_DEPTH).any(|depth| listed_conflicts(&program, a, b, depth).contains(&pair));
            assert!(found.is_none_or(is_real), "{found:?} for {a:?} {b:?} in {program:?}");
            answers.push(found.is_some());
        }
    }
    assert_balanced(&answers);
}

/// The accesses of `state` and of what it calls, at most `calls` deep.
fn accesses(program: &Program, state: StateId, calls: usize) -> Vec<Access> {
    let of_path = |path: &Path| match path.end {
        End::Access(access) => vec![access],
        End::Call(callee) | End::CallBelow(callee) if calls > 0 => accesses(program, callee, calls - 1),
        End::Call(_) | End::CallBelow(_) => Vec::new(),
    };
    program[&state].iter().flat_map(of_path).collect()
}

#[test]
fn anywhere_only_modes_and_tags_keep_accesses_apart() {
    let mut answers = Vec::new();
    for seed in 0..SEEDS {
        let Sample { mut automaton, program, pairs } = sample(seed, true);
        for (a, b) in pairs {
            let (left, right) = (accesses(&program, a, STATES), accesses(&program, b, STATES));
            let found = automaton.conflict_anywhere(a, b, &may_alias);
            let is_right = match found {
                Some((x, y)) => left.contains(&x) && right.contains(&y) && clash(&x, &y),
                None => !left.iter().any(|x| right.iter().any(|y| clash(x, y))),
            };
            assert!(is_right, "{found:?} for {a:?} {b:?} in {program:?}");
            answers.push(found.is_some());
        }
    }
    assert_balanced(&answers);
}
