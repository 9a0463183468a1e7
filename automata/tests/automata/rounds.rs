//! Paths in different rounds of a loop, against the model with the rounds written out.

use grafter_automata::{Automaton, End, Extent, Index, Mode, Path, Span, Step};

use crate::model::{Program, access, conflicts, footprint, may_alias, step};
use crate::random::Random;

const SEEDS: u64 = 6000;
const DEPTH: usize = 5;
/// The loop's own index. Others may have any value in any round.
const COUNTER: Index = 7;
/// Pointers 0 and 1 are an array of children, so the loop has two rounds.
const ELEMENT: Step = Step { slot: Span { start: 0, end: 2 }, repeated: false, index: Some(COUNTER) };
/// Pointer 2 leads to the next sibling.
const SIBLING: Step = Step { slot: Span { start: 2, end: 3 }, repeated: true, index: Some(COUNTER) };

fn in_step(a: Index, b: Index) -> bool {
    a == COUNTER && b == COUNTER
}

fn write(steps: &[Step]) -> Path {
    Path { steps: steps.to_vec(), end: End::Access(access(Mode::Write, Extent::Bytes(Span::new(0, Some(1))), 1)) }
}

fn said_to_conflict(later: &Path, earlier: &Path) -> bool {
    later.in_later_round(earlier, in_step).is_some_and(|(later, earlier)| {
        let mut automaton = Automaton::default();
        let (a, b) = (automaton.state_for(&later), automaton.state_for(&earlier));
        automaton.conflict(a, b, &may_alias).is_some()
    })
}

fn in_round(path: &Path, round: usize) -> Path {
    let written_out = |&other: &Step| match other {
        ELEMENT => vec![step(round as i64)],
        SIBLING => vec![step(SIBLING.slot.start); round],
        _ => vec![other],
    };
    Path { steps: path.steps.iter().flat_map(written_out).collect(), end: path.end }
}

fn really_conflict(later: &Path, earlier: &Path) -> bool {
    let rounds = if later.steps.contains(&ELEMENT) || earlier.steps.contains(&ELEMENT) { 2 } else { 4 };
    let touched = |path, round| footprint(&[in_round(path, round)], &Program::new(), DEPTH);
    (0..rounds)
        .any(|late| (0..late).any(|early| !conflicts(&touched(later, late), &touched(earlier, early)).is_empty()))
}

#[test]
fn different_elements_never_meet() {
    assert_eq!(write(&[ELEMENT]).in_later_round(&write(&[ELEMENT, step(0)]), in_step), None);
    assert_eq!(write(&[step(2), ELEMENT]).in_later_round(&write(&[step(2), ELEMENT]), in_step), None);
}

#[test]
fn an_index_that_is_not_in_step_may_pick_any_element() {
    for index in [None, Some(COUNTER + 1)] {
        let (mine, other) = (write(&[ELEMENT]), write(&[Step { index, ..ELEMENT }]));
        assert_eq!(mine.in_later_round(&other, in_step), Some((mine.clone(), other.clone())));
        assert!(said_to_conflict(&other, &mine) && said_to_conflict(&other, &other));
    }
}

#[test]
fn a_later_sibling_meets_only_what_looks_ahead() {
    let (current, ahead) = (write(&[SIBLING]), write(&[SIBLING, step(2), step(2)]));
    assert!(!said_to_conflict(&current, &current));
    assert!(said_to_conflict(&current, &ahead));
    assert!(!said_to_conflict(&ahead, &current));
}

#[test]
fn no_conflict_between_rounds_is_missed() {
    let (mut real, mut spared) = (0, 0);
    for seed in 0..SEEDS {
        let mut random = Random::new(seed);
        let (prefix, usual) = (random.below(3), random.pick(&[ELEMENT, SIBLING]));
        let [later, earlier] = [(); 2].map(|()| {
            let mut steps: Vec<Step> = (0..prefix).map(|_| random.step()).collect();
            steps.push(random.pick(&[usual, usual, usual, Step { index: None, ..usual }]));
            for _ in 0..random.below(3) {
                let other = random.step();
                steps.push(random.pick(&[other, other, other, ELEMENT, SIBLING]));
            }
            write(&steps)
        });
        let (said, is_real) = (said_to_conflict(&later, &earlier), really_conflict(&later, &earlier));
        assert!(said || !is_real, "{later:?} after {earlier:?}");
        real += u64::from(is_real);
        spared += u64::from(!said);
    }
    assert!(real > SEEDS / 50 && spared > SEEDS / 50, "{real} conflicts, {spared} pairs kept apart");
}

#[test]
fn after_a_chain_equal_positions_are_not_equal_depths() {
    let any_sibling = Step { index: None, ..SIBLING };
    let path = write(&[any_sibling, SIBLING]);
    assert!(really_conflict(&path, &path) && said_to_conflict(&path, &path));
}
