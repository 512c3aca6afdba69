//! The slotted system, followed slot by slot.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::sums::{Ratio, Sums};
use crate::model::{Mixture, Policy, Quadratic};

/// A slot has a request of the first size whose cutoff its random word is below.
pub(super) struct Arrivals(Vec<u128>);

impl Arrivals {
    pub fn new(mixture: &Mixture<f64>) -> Self {
        let (p, count, mut sum) = (
            *mixture.largest().arrival_probability(),
            mixture.sizes().len(),
            0.0,
        );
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
        Self(cutoffs.collect())
    }

    /// The index of the size that arrives in the next slot, if any does.
    pub fn draw(&self, random: &mut ChaCha8Rng) -> Option<usize> {
        let word = u128::from(random.next_u64());
        Some(self.0.partition_point(|cutoff| *cutoff <= word)).filter(|index| *index < self.0.len())
    }
}

/// Requests of one size.
struct Kind<'a> {
    size: f64,
    policy: &'a Policy<f64>,
}

pub(super) struct System<'a> {
    arrivals: Arrivals,
    kinds: Vec<Kind<'a>>,
    price: Quadratic<f64>,
    /// Pending service and costs are summed in these units, so that their squares neither overflow
    /// nor vanish.
    pub psi: f64,
    pub cost_unit: f64,
    slots: u64,
    seed: u64,
}

impl<'a> System<'a> {
    pub fn new(mixture: &Mixture<f64>, policies: &'a [Policy<f64>], slots: u64, seed: u64) -> Self {
        let ((_, psi, _), price) = (
            mixture.largest().letters(),
            mixture.largest().waiting_price(),
        );
        let kinds = mixture
            .demands()
            .zip(policies)
            .map(|((size, _), policy)| Kind { size, policy });
        let first = policies
            .iter()
            .map(|policy| policy.action(&0.0))
            .fold(0.0, f64::max);
        Self {
            arrivals: Arrivals::new(mixture),
            kinds: kinds.collect(),
            cost_unit: psi * psi + if first > 0.0 { price.at(&first) } else { 0.0 },
            price,
            psi,
            slots,
            seed,
        }
    }

    fn arrival(&self, random: &mut ChaCha8Rng) -> Option<&Kind<'a>> {
        self.arrivals.draw(random).map(|index| &self.kinds[index])
    }

    /// The sums over `count` batches of equal length, each of which starts where the last ended.
    pub fn batches(&self, count: u64, mut progress: impl FnMut(u64)) -> Sums {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let (mut sums, mut pending, length) = (Sums::default(), 0.0, self.slots / count);
        for done in 1..=count {
            let mut batch = Cycle {
                pending,
                ..Cycle::default()
            };
            (0..length).for_each(|_| self.serve(&mut batch, self.arrival(&mut random)));
            sums.add(&self.close(&batch));
            pending = batch.pending;
            progress(done * length);
        }
        sums
    }

    /// The sums over the whole cycles whose first slot is in `block`.
    pub fn cycles_from(&self, block: Range<u64>) -> Sums {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        // The stream is addressed in words of 32 bits.
        random.set_word_pos(2 * u128::from(block.start.saturating_sub(1)));
        let mut was_busy = block.start > 0 && self.arrival(&mut random).is_some();
        let mut sums = Sums::default();
        let mut open: Option<Cycle> = None;
        for slot in block.start..self.slots {
            let request = self.arrival(&mut random);
            let busy = request.is_some();
            if busy && !was_busy {
                if let Some(cycle) = open.take() {
                    sums.add(&self.close(&cycle));
                }
                open = block.contains(&slot).then(Cycle::default);
            }
            match &mut open {
                Some(cycle) => self.serve(cycle, request),
                None if slot >= block.end => break,
                None => {}
            }
            was_busy = busy;
        }
        sums
    }

    fn serve(&self, cycle: &mut Cycle, request: Option<&Kind>) {
        let found = cycle.pending;
        let (arrived, deferred) = if let Some(kind) = request {
            cycle.requests += 1.0;
            cycle.found += found;
            (kind.size, kind.policy.action(&found))
        } else {
            (0.0, 0.0)
        };
        let load = found + arrived - deferred;
        cycle.cost += load * load
            + if deferred > 0.0 {
                self.price.at(&deferred)
            } else {
                0.0
            };
        cycle.length += 1.0;
        cycle.pending = deferred;
    }

    fn close(&self, cycle: &Cycle) -> Sums {
        Sums {
            cycles: 1,
            cost: Ratio::of(cycle.cost / self.cost_unit, cycle.length),
            length: Ratio::of(cycle.length, 1.0),
            pending: Ratio::of(cycle.found / self.psi, cycle.requests),
        }
    }
}

/// A cycle under way.
#[derive(Default)]
struct Cycle {
    pending: f64,
    cost: f64,
    length: f64,
    requests: f64,
    /// The pending service that its requests found, in all.
    found: f64,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Affine, Model};

    #[test]
    fn blocks_of_any_length_follow_one_trajectory() {
        for p in [0.02, 0.5, 0.98] {
            // Every sum is then a short binary fraction, so the order of adding does not show.
            let model = Model::new(p, 1.0, 1.0).unwrap();
            let policies = [Policy::whole(&1.0, Affine::constant(0.5))];
            let system = System::new(&model.into(), &policies, 5000, 7);
            let whole = system.cycles_from(0..5000);
            assert!(whole.cycles > 50);
            for length in [1, 2, 37, 4999] {
                let mut sums = Sums::default();
                for start in (0..5000).step_by(length) {
                    sums.add(&system.cycles_from(start..start + length as u64));
                }
                assert_eq!(sums, whole, "p = {p}, blocks of {length}");
            }
        }
    }
}
