//! Drawing what arrives in each slot.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::model::Mixture;

/// The arrivals of one seed. A slot has a request of the first size whose cutoff its random word is
/// below.
pub(super) struct Arrivals {
    cutoffs: Vec<u128>,
    random: ChaCha8Rng,
}

impl Arrivals {
    pub fn from_slot(slot: u64, mixture: &Mixture<f64>, seed: u64) -> Self {
        let (p, count) = (
            *mixture.largest().arrival_probability(),
            mixture.sizes().len(),
        );
        let mut sum = 0.0;
        let cutoffs = (1..)
            .zip(mixture.demands())
            .map(|(number, (_, probability))| {
                sum = if number == count {
                    p
                } else {
                    p.min(sum + probability)
                };
                (sum * (1_u128 << 64) as f64) as u128
            });
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        // The stream is addressed in words of 32 bits.
        random.set_word_pos(2 * u128::from(slot));
        Self {
            cutoffs: cutoffs.collect(),
            random,
        }
    }

    /// The index of the size that arrives in the next slot, or the number of sizes if none does.
    pub fn draw(&mut self) -> usize {
        let word = u128::from(self.random.next_u64());
        self.cutoffs.partition_point(|cutoff| *cutoff <= word)
    }

    /// The same for many slots.
    pub fn fill(&mut self, drawn: &mut [usize]) {
        match self.cutoffs[..] {
            [only] => drawn.fill_with(|| usize::from(only <= u128::from(self.random.next_u64()))),
            _ => drawn.fill_with(|| self.draw()),
        }
    }
}
