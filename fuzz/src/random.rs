//! A random number generator of our own, so that a seed means the same program everywhere.

/// SplitMix64.
pub struct Random(u64);

impl Random {
    pub fn new(seed: u64) -> Self {
        // Scrambled, or the streams of two seeds could be shifted copies of each other.
        Self(Self(seed).next())
    }

    fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }

    pub fn below(&mut self, bound: usize) -> usize {
        (self.next() % bound as u64) as usize
    }

    /// The position of one of the weights, in proportion to it.
    pub fn position(&mut self, weights: &[usize]) -> usize {
        let drawn = self.below(weights.iter().sum());
        let mut total = 0;
        let passed = |weight: &&usize| {
            total += **weight;
            total <= drawn
        };
        weights.iter().take_while(passed).count()
    }
}
