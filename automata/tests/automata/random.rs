//! Seeded paths over the objects of the model.

use grafter_automata::{Access, End, Extent, Mode, Span, Step};

use crate::model::{BYTES, POINTERS};

pub struct Random {
    state: u64,
    sites: u32,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { state: seed.wrapping_mul(0xbf58_476d_1ce4_e5b9), sites: 0 }
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    pub fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.below(options.len())]
    }

    /// A part of `0..limit` that is not empty, and usually has one element.
    fn span(&mut self, limit: i64) -> Span {
        let start = self.below(limit as usize) as i64;
        Span { start, end: limit.min(start + self.pick(&[1, 1, 1, 2, 3])) }
    }

    pub fn step(&mut self) -> Step {
        Step { slot: self.span(POINTERS), repeated: self.below(5) == 0, index: None }
    }

    /// An access with a site of its own.
    pub fn access(&mut self) -> End {
        self.sites += 1;
        End::Access(Access {
            extent: if self.below(10) == 0 { Extent::Subtree } else { Extent::Bytes(self.span(BYTES)) },
            mode: self.pick(&[Mode::Read, Mode::Read, Mode::Write, Mode::Write, Mode::Add(4), Mode::Add(8)]),
            tag: self.below(3) as u32,
            site: self.sites,
        })
    }
}
