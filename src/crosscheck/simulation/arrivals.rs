//! Drawing what arrives in each slot.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::model::{Arrival, Mixture, Problem};

/// The arrivals of one seed. A slot has a request of the first size whose cutoff its random word is
/// below.
pub(super) struct Arrivals {
    cutoffs: Vec<u128>,
    random: ChaCha8Rng,
}

fn cutoffs(mixture: &Mixture<f64>) -> Vec<u128> {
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
    cutoffs.collect()
}

impl Arrivals {
    pub fn from_slot(slot: u64, mixture: &Mixture<f64>, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        // The stream is addressed in words of 32 bits.
        random.set_word_pos(2 * u128::from(slot));
        Self {
            cutoffs: cutoffs(mixture),
            random,
        }
    }

    /// The index of the size that arrives in the next slot, or the number of sizes if none does.
    pub fn draw(&mut self) -> usize {
        let word = u128::from(self.random.next_u64());
        self.cutoffs.partition_point(|cutoff| *cutoff <= word)
    }

    /// Fills `drawn` with the results of [`draw`](Self::draw) for the next slots.
    pub fn fill(&mut self, drawn: &mut [usize]) {
        match self.cutoffs[..] {
            [only] => drawn.fill_with(|| usize::from(only <= u128::from(self.random.next_u64()))),
            _ => drawn.fill_with(|| self.draw()),
        }
    }
}

/// The arrivals of any problem, after an idle slot. Each slot uses the same random word as above.
pub(super) struct Bursts {
    arrivals: Arrivals,
    was_busy: bool,
    /// The cutoffs that are not in use: those after an idle slot if the last slot was busy, and the
    /// reverse.
    other: Vec<u128>,
}

impl Bursts {
    pub fn new(problem: &Problem<f64>, seed: u64) -> Self {
        let run = problem.within_a_run();
        let after_idle = run.clone().with_probability(problem.after_idle());
        Self {
            arrivals: Arrivals::from_slot(0, &after_idle, seed),
            was_busy: false,
            other: cutoffs(run),
        }
    }
}

impl Iterator for Bursts {
    type Item = Arrival;

    fn next(&mut self) -> Option<Arrival> {
        let arrival = Some(self.arrivals.draw()).filter(|index| *index < self.other.len());
        if std::mem::replace(&mut self.was_busy, arrival.is_some()) != arrival.is_some() {
            std::mem::swap(&mut self.arrivals.cutoffs, &mut self.other);
        }
        Some(arrival)
    }
}
