//! Seeded choices, for generators that read better as plain code than as strategies.

use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

pub struct Dice(TestRng);

impl Dice {
    /// One for each case of a test. See [`super::seeded`].
    pub fn for_cases(cases: u32) -> impl Iterator<Item = Self> {
        (0..super::seeded(cases).cases).map(|case| {
            let mut seed = [0; 32];
            seed[..4].copy_from_slice(&case.to_le_bytes());
            Self(TestRng::from_seed(RngAlgorithm::ChaCha, &seed))
        })
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }
}
