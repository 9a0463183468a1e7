//! The generator's only source of decisions: random at first, and replayed from a tape when shrinking.
//!
//! Any tape gives a valid program, and choice 0 is always the simplest. Tapes nest, so that cutting
//! out one statement's choices leaves the meaning of all the others as it was.

use crate::random::Random;

/// The choices behind one part of a program.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tape {
    pub values: Vec<usize>,
    pub parts: Vec<Tape>,
    /// The parts are the items of a list, and there may be fewer.
    pub is_list: bool,
}

#[derive(Default)]
struct Frame {
    replayed: Tape,
    recorded: Tape,
}

pub struct Choices {
    random: Option<Random>,
    current: Frame,
    outer: Vec<Frame>,
}

impl Choices {
    pub fn random(seed: u64) -> Self {
        Self { random: Some(Random::new(seed)), current: Frame::default(), outer: Vec::new() }
    }

    pub fn replay(tape: Tape) -> Self {
        Self { random: None, current: Frame { replayed: tape, recorded: Tape::default() }, outer: Vec::new() }
    }

    /// The choices that were made.
    pub fn into_tape(self) -> Tape {
        self.current.recorded
    }

    fn position(&mut self, weights: &[usize]) -> usize {
        let Frame { replayed, recorded } = &mut self.current;
        let possible = |position: &usize| weights.get(*position).is_some_and(|&weight| weight > 0);
        let position = match &mut self.random {
            Some(random) => random.position(weights),
            None => {
                let wanted = replayed.values.get(recorded.values.len()).copied();
                wanted.into_iter().chain(0..weights.len()).find(possible).expect("some option has a weight")
            }
        };
        recorded.values.push(position);
        position
    }

    /// One of the options. A weight of 0 rules an option out, even in a replay.
    pub fn weighted<T: Clone>(&mut self, options: &[(usize, T)]) -> T {
        let weights: Vec<usize> = options.iter().map(|option| option.0).collect();
        options[self.position(&weights)].1.clone()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.position(&vec![1; bound])
    }

    pub fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())].clone()
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.position(&[100 - percent, percent]) == 1
    }

    fn enter(&mut self) {
        let Frame { replayed, recorded } = &mut self.current;
        let part = replayed.parts.get_mut(recorded.parts.len()).map(std::mem::take).unwrap_or_default();
        let inner = Frame { replayed: part, recorded: Tape::default() };
        self.outer.push(std::mem::replace(&mut self.current, inner));
    }

    fn leave(&mut self) {
        let inner = std::mem::replace(&mut self.current, self.outer.pop().expect("a part was entered"));
        self.current.recorded.parts.push(inner.recorded);
    }
}

/// Something that makes choices, and can give them a structure.
pub trait Chooser: Sized {
    fn choices(&mut self) -> &mut Choices;

    /// Keeps the choices that `make` makes apart from the rest.
    fn part<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        self.choices().enter();
        let made = make(self);
        self.choices().leave();
        made
    }

    /// Makes `least..=most` items. A replay may make fewer, down to none.
    fn list<T>(&mut self, least: usize, most: usize, mut make: impl FnMut(&mut Self) -> T) -> Vec<T> {
        self.part(|this| {
            let choices = this.choices();
            choices.current.recorded.is_list = true;
            let length = match &mut choices.random {
                Some(random) => least + random.below(most - least + 1),
                None => choices.current.replayed.parts.len().min(most),
            };
            (0..length).map(|_| this.part(&mut make)).collect()
        })
    }
}

impl Chooser for Choices {
    fn choices(&mut self) -> &mut Choices {
        self
    }
}

/// The weight if the option is possible, and otherwise 0.
pub fn when(possible: bool, weight: usize) -> usize {
    if possible { weight } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_replay_never_takes_an_option_that_is_ruled_out() {
        let mut choices = Choices::replay(Tape { values: vec![1, 9, 0], ..Tape::default() });
        assert_eq!(choices.weighted(&[(1, 'a'), (0, 'b')]), 'a');
        assert_eq!(choices.weighted(&[(1, 'a'), (1, 'b')]), 'a');
        assert_eq!(choices.weighted(&[(0, 'a'), (1, 'b')]), 'b');
    }

    #[test]
    fn cutting_out_an_item_leaves_the_others_as_they_were() {
        let make = |choices: &mut Choices| (choices.list(4, 4, |item| item.below(1000)), choices.below(1000));
        let mut first = Choices::random(7);
        let (mut items, last) = make(&mut first);
        let mut tape = first.into_tape();
        tape.parts[0].parts.remove(1);
        items.remove(1);
        assert_eq!(make(&mut Choices::replay(tape)), (items, last));
    }
}
