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
//!
//! With several sizes and next to no empty slots, batches of equal length stand in for cycles.

mod arrivals;
mod server;
mod sums;
mod system;
mod table;

use rayon::prelude::*;

use crate::model::{Mixture, Model, Policy};
use crate::{Error, Result};
use arrivals::Arrivals;
pub use sums::Estimate;
use sums::Sums;
use system::System;

/// The most slots in one simulation.
pub const MAX_SLOTS: u64 = 10_000_000_000;

/// With fewer cycles expected, the interval holds the truth clearly less often than it claims.
const LEAST_EXPECTED_CYCLES: f64 = 100.0;

/// Nearer to 1, rounding in the sums of squares of long cycles would show in the standard error.
const GREATEST_P: f64 = 0.999_999;

/// Without cycles, the slots are cut into this many batches, of at least this length.
const BATCHES: (u64, u64) = (200, 500);

const BLOCK_SLOTS: u64 = 1 << 18;

/// Blocks run this many at a time, which bounds the memory.
const WAVE_BLOCKS: u64 = 256;

/// What a simulation saw; see [`Model::simulate`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// How many whole renewal cycles there were. Slots outside them are not counted.
    pub cycles: u64,
    /// Whether those are batches of equal length instead, for want of empty slots. Batches are
    /// only nearly independent.
    pub batched: bool,
    /// The cost per slot.
    pub average_cost: Estimate,
    /// The slots from one start of a run of arrivals to the next.
    pub cycle_length: Estimate,
    /// The pending service that a request finds.
    pub pending: Estimate,
}

impl Model<f64> {
    /// Follows `policy` for `slots` slots from an empty system, on all cores. The result depends on
    /// the arguments alone. The actions are those that [`Policy::at`] gives, each within 1e-9·ψ.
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
    /// If the policy is for another ψ or too steep for that, p is above 0.999999, or `slots` is
    /// above [`MAX_SLOTS`] or below 100/(p(1 − p)), the time that 100 cycles take on average.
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
        progress: impl FnMut(u64),
    ) -> Result<Simulation> {
        Mixture::from(self.clone()).simulate(std::slice::from_ref(policy), slots, seed, progress)
    }
}

impl Mixture<f64> {
    /// The arrivals that [`simulate`](Self::simulate) draws from `seed`, without end: for each slot,
    /// the index of its request's size among the [`demands`](Self::demands), if it has one.
    pub fn arrivals(&self, seed: u64) -> impl Iterator<Item = Option<usize>> + use<> {
        let (mut arrivals, sizes) = (Arrivals::from_slot(0, self, seed), self.sizes().len());
        std::iter::repeat_with(move || Some(arrivals.draw()).filter(|index| *index < sizes))
    }

    /// [`Model::simulate_with_progress`] for several sizes, with one policy for each.
    ///
    /// If the chance of a request is above 0.999999 there are too few cycles. The run is then cut
    /// into 200 batches, on one core, and needs at least 100,000 slots.
    ///
    /// # Errors
    ///
    /// As for [`Model::simulate`], or if the policies do not fit the sizes.
    pub fn simulate(
        &self,
        policies: &[Policy<f64>],
        slots: u64,
        seed: u64,
        progress: impl FnMut(u64),
    ) -> Result<Simulation> {
        self.check_policies(policies)?;
        let p = *self.largest().arrival_probability();
        let batched =
            p > GREATEST_P && self.demands().filter(|(_, chance)| *chance > 0.0).count() > 1;
        check_length(p, slots, batched)?;
        let system = System::new(self, policies, slots, seed);
        let sums = if batched {
            system.batches(BATCHES.0, progress)
        } else {
            cycles(&system, slots, progress)
        };
        if sums.cycles < 2 {
            return Err(Error::Limit(
                "by chance the slots held too few runs of arrivals; use more slots".into(),
            ));
        }
        Ok(Simulation {
            cycles: sums.cycles,
            batched,
            average_cost: sums.cost.estimate(system.cost_unit),
            cycle_length: sums.length.estimate(1.0),
            pending: sums.pending.estimate(system.psi),
        })
    }
}

fn cycles(system: &System, slots: u64, mut progress: impl FnMut(u64)) -> Sums {
    let blocks = slots.div_ceil(BLOCK_SLOTS);
    let mut sums = Sums::default();
    for first in (0..blocks).step_by(WAVE_BLOCKS as usize) {
        let end = blocks.min(first + WAVE_BLOCKS);
        let wave: Vec<Sums> = (first..end)
            .into_par_iter()
            .map(|block| system.cycles_from(block * BLOCK_SLOTS..(block + 1) * BLOCK_SLOTS))
            .collect();
        wave.iter().for_each(|block| sums.add(block));
        progress(slots.min(end * BLOCK_SLOTS));
    }
    sums
}

fn check_length(p: f64, slots: u64, batched: bool) -> Result<()> {
    let (least, why) = if batched {
        ((BATCHES.0 * BATCHES.1) as f64, "to fill the batches".into())
    } else {
        let why = format!("so that {LEAST_EXPECTED_CYCLES} runs of arrivals are expected");
        ((LEAST_EXPECTED_CYCLES / (p * (1.0 - p))).round(), why)
    };
    if !batched && (p > GREATEST_P || least > MAX_SLOTS as f64) {
        return Err(Error::Limit(format!(
            "a simulation needs many runs of arrivals, and so a p above 1e-8 and at most \
             {GREATEST_P}; the exact cost is there for every p"
        )));
    }
    if !(least as u64..=MAX_SLOTS).contains(&slots) {
        return Err(Error::out_of_range(
            "slots",
            format!("from {least} to {MAX_SLOTS} at this p, {why}"),
        ));
    }
    Ok(())
}
