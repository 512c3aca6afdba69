//! Seeded simulation of the slotted system, with standard errors from its renewal cycles.
//!
//! A cycle runs from the start of one run of arrivals to the start of the next. An empty slot
//! clears the system, so cycles are independent and alike. The average cost is estimated by
//! m = ΣC/ΣL over the costs C and lengths L of the whole cycles, with the standard error
//! √(Σ(C − mL)²)/ΣL.
//!
//! Slot i uses the i-th 64-bit word of the seed's ChaCha8 stream. The slots are cut into blocks,
//! each of which follows the cycles that start in it, and the blocks' sums are added in order. So
//! there is one trajectory and one result, on any number of threads.

use std::ops::Range;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rayon::prelude::*;

use crate::model::{Bounds, Model, Policy};
use crate::{Error, Result};

/// The most slots in one simulation.
pub const MAX_SLOTS: u64 = 10_000_000_000;

/// With fewer cycles expected, the interval holds the truth clearly less often than it claims.
const LEAST_EXPECTED_CYCLES: f64 = 100.0;

/// Nearer to 1, rounding in the sums of squares of long cycles would show in the standard error.
const GREATEST_P: f64 = 0.999_999;

/// The normal law has 95% of its mass within this many standard deviations.
const NORMAL_95: f64 = 1.959_963_984_540_054;

const BLOCK_SLOTS: u64 = 1 << 18;

/// Blocks run in batches of this many, which bounds the memory.
const BATCH_BLOCKS: u64 = 256;

/// A simulated mean and its standard error.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The mean over the whole cycles.
    pub mean: f64,
    /// The standard deviation of that mean, estimated from the same cycles.
    pub standard_error: f64,
}

impl Estimate {
    /// The 95% confidence interval, by the normal approximation.
    pub fn confidence_interval(&self) -> Bounds<f64> {
        let reach = NORMAL_95 * self.standard_error;
        Bounds {
            low: self.mean - reach,
            high: self.mean + reach,
        }
    }
}

/// What a simulation saw; see [`Model::simulate`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// How many whole renewal cycles there were. Slots outside them are not counted.
    pub cycles: u64,
    /// The cost per slot.
    pub average_cost: Estimate,
    /// The slots from one start of a run of arrivals to the next.
    pub cycle_length: Estimate,
    /// The pending service that a request finds.
    pub pending: Estimate,
}

impl Model<f64> {
    /// Follows `policy` for `slots` slots from an empty system, on all cores. The result depends on
    /// the arguments alone.
    ///
    /// ```
    /// let model = deferlab::Model::new(0.5, 2.0, 1.0)?;
    /// let run = model.simulate(&model.optimum().policy()?, 100_000, 1)?;
    /// let error = run.average_cost.mean - model.optimum().average_cost();
    /// assert!(error.abs() < 5.0 * run.average_cost.standard_error);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the policy is for another ψ, p is above 0.999999, or `slots` is above [`MAX_SLOTS`] or
    /// below 100/(p(1 − p)), the time that 100 cycles take on average.
    pub fn simulate(&self, policy: &Policy<f64>, slots: u64, seed: u64) -> Result<Simulation> {
        self.simulate_with_progress(policy, slots, seed, |_| {})
    }

    /// [`simulate`](Self::simulate), which now and then tells `progress` how many slots are done.
    ///
    /// # Errors
    ///
    /// As for [`simulate`](Self::simulate).
    pub fn simulate_with_progress(
        &self,
        policy: &Policy<f64>,
        slots: u64,
        seed: u64,
        mut progress: impl FnMut(u64),
    ) -> Result<Simulation> {
        self.check_policy(policy)?;
        check_length(*self.arrival_probability(), slots)?;
        let system = System::new(self, policy, slots, seed);
        let blocks = slots.div_ceil(BLOCK_SLOTS);
        let mut sums = Sums::default();
        for first in (0..blocks).step_by(BATCH_BLOCKS as usize) {
            let end = blocks.min(first + BATCH_BLOCKS);
            let batch: Vec<Sums> = (first..end)
                .into_par_iter()
                .map(|block| system.cycles_from(block * BLOCK_SLOTS..(block + 1) * BLOCK_SLOTS))
                .collect();
            batch.iter().for_each(|block| sums.add(block));
            progress(slots.min(end * BLOCK_SLOTS));
        }
        if sums.cycles < 2 {
            return Err(Error::Limit(
                "by chance the slots held too few runs of arrivals; use more slots".into(),
            ));
        }
        Ok(Simulation {
            cycles: sums.cycles,
            average_cost: sums.cost.estimate(system.cost_unit),
            cycle_length: sums.length.estimate(1.0),
            pending: sums.pending.estimate(system.psi),
        })
    }
}

fn check_length(p: f64, slots: u64) -> Result<()> {
    let least = (LEAST_EXPECTED_CYCLES / (p * (1.0 - p))).round();
    if p > GREATEST_P || least > MAX_SLOTS as f64 {
        return Err(Error::Limit(format!(
            "a simulation needs many runs of arrivals, and so a p above 1e-8 and at most \
             {GREATEST_P}; the exact cost is there for every p"
        )));
    }
    if !(least as u64..=MAX_SLOTS).contains(&slots) {
        return Err(Error::out_of_range(
            "slots",
            format!(
                "from {least} to {MAX_SLOTS} at this p, so that {LEAST_EXPECTED_CYCLES} runs of \
                 arrivals are expected"
            ),
        ));
    }
    Ok(())
}

struct System<'a> {
    policy: &'a Policy<f64>,
    psi: f64,
    d: f64,
    /// Costs are summed in this unit, so that their squares neither overflow nor vanish.
    cost_unit: f64,
    /// A slot has a request if its random word is below this.
    cutoff: u64,
    slots: u64,
    seed: u64,
}

impl<'a> System<'a> {
    fn new(model: &Model<f64>, policy: &'a Policy<f64>, slots: u64, seed: u64) -> Self {
        let (p, psi, d) = model.letters();
        let fee = if policy.action(&0.0) > 0.0 { d } else { 0.0 };
        Self {
            policy,
            psi,
            d,
            cost_unit: psi * psi + fee,
            cutoff: (p * (1_u128 << 64) as f64) as u64,
            slots,
            seed,
        }
    }

    /// The sums over the whole cycles whose first slot is in `block`.
    fn cycles_from(&self, block: Range<u64>) -> Sums {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        // The stream is addressed in words of 32 bits.
        random.set_word_pos(2 * u128::from(block.start.saturating_sub(1)));
        let mut was_busy = block.start > 0 && random.next_u64() < self.cutoff;
        let mut sums = Sums::default();
        let mut open: Option<Cycle> = None;
        for slot in block.start..self.slots {
            let busy = random.next_u64() < self.cutoff;
            if busy && !was_busy {
                if let Some(cycle) = open.take() {
                    sums.add(&self.close(&cycle));
                }
                open = block.contains(&slot).then(Cycle::default);
            }
            match &mut open {
                Some(cycle) => self.serve(cycle, busy),
                None if slot >= block.end => break,
                None => {}
            }
            was_busy = busy;
        }
        sums
    }

    fn serve(&self, cycle: &mut Cycle, busy: bool) {
        let found = cycle.pending;
        let (arrived, deferred) = if busy {
            cycle.requests += 1.0;
            cycle.found += found;
            (self.psi, self.policy.action(&found))
        } else {
            (0.0, 0.0)
        };
        let load = found + arrived - deferred;
        cycle.cost += load * load + if deferred > 0.0 { self.d } else { 0.0 };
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

#[derive(Debug, Default, PartialEq)]
struct Sums {
    cycles: u64,
    cost: Ratio,
    length: Ratio,
    pending: Ratio,
}

impl Sums {
    fn add(&mut self, other: &Self) {
        self.cycles += other.cycles;
        self.cost.add(&other.cost);
        self.length.add(&other.length);
        self.pending.add(&other.pending);
    }
}

/// Sums over cycles, to estimate E[top]/E[bottom].
#[derive(Debug, Default, PartialEq)]
struct Ratio {
    top: f64,
    bottom: f64,
    top_squared: f64,
    bottom_squared: f64,
    product: f64,
}

impl Ratio {
    fn of(top: f64, bottom: f64) -> Self {
        Self {
            top,
            bottom,
            top_squared: top * top,
            bottom_squared: bottom * bottom,
            product: top * bottom,
        }
    }

    fn add(&mut self, other: &Self) {
        self.top += other.top;
        self.bottom += other.bottom;
        self.top_squared += other.top_squared;
        self.bottom_squared += other.bottom_squared;
        self.product += other.product;
    }

    fn estimate(&self, unit: f64) -> Estimate {
        let mean = self.top / self.bottom;
        let spread =
            self.top_squared - 2.0 * mean * self.product + mean * mean * self.bottom_squared;
        Estimate {
            mean: mean * unit,
            standard_error: spread.max(0.0).sqrt() / self.bottom * unit,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Affine;

    #[test]
    fn blocks_of_any_length_follow_one_trajectory() {
        for p in [0.02, 0.5, 0.98] {
            // Every sum is then a short binary fraction, so the order of adding does not show.
            let model = Model::new(p, 1.0, 1.0).unwrap();
            let policy = Policy::whole(&1.0, Affine::constant(0.5));
            let system = System::new(&model, &policy, 5000, 7);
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
