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
//! Bursts and longer deadlines are followed on one core, and there a cycle starts only if the empty
//! slot did clear the system. Where there are too few cycles, batches of equal length stand in.

mod arrivals;
mod queue;
mod server;
mod sums;
mod system;
mod table;

use rayon::prelude::*;

use crate::model::{Mixture, Model, Policy, Problem, Strategy};
use crate::{Error, Result};
use arrivals::Arrivals;
pub use sums::Estimate;
use sums::{Sums, Units};
use system::System;

/// The most slots in one simulation.
pub const MAX_SLOTS: u64 = 10_000_000_000;

/// With fewer cycles expected, the interval contains the true value clearly less often than 95% of
/// the time.
const LEAST_EXPECTED_CYCLES: f64 = 100.0;

/// A queue that has emptied less often than this is cut into batches.
const LEAST_CYCLES: u64 = 50;

/// Nearer to 1, rounding in the sums of squares of long cycles would show in the standard error.
const GREATEST_P: f64 = 0.999_999;

/// Without cycles, the slots are cut into this many batches, of at least this length.
const BATCHES: (u64, u64) = (200, 500);

const BLOCK_SLOTS: u64 = 1 << 18;

/// Blocks run this many at a time, which bounds the memory.
const WAVE_BLOCKS: u64 = 256;

/// What a simulation saw; see [`Problem::simulate`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Simulation {
    /// How many whole renewal cycles there were. Slots outside them are not counted.
    pub cycles: u64,
    /// Whether those are batches of equal length instead, as the system is too seldom empty. Batches are
    /// only nearly independent.
    pub batched: bool,
    /// The cost per slot.
    pub average_cost: Estimate,
    /// The slots in a cycle. At a deadline of two slots, that is from one start of a run of arrivals to
    /// the next.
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
        let problem = Problem::from(self.clone());
        problem.simulate(&problem.strategy_from(policies)?, slots, seed, progress)
    }
}

impl Problem<f64> {
    /// Follows `strategy` for `slots` slots from an empty system, and now and then tells `progress` how
    /// many are done. The result depends on the arguments alone.
    ///
    /// Independent arrivals under a strategy for two slots run on all cores. Any other run is on one,
    /// and checks that each request is finished by [the strategy's deadline](Strategy::deadline). If it
    /// has fewer than 50 cycles, it is cut into 200 batches, and needs at least 100,000 slots.
    ///
    /// ```
    /// use deferlab::{Deadline, Model, Problem};
    ///
    /// let problem = Problem::from(Model::new(0.5, 2.0, 0.1)?).with_deadline(Deadline::Slots(4))?;
    /// let solution = problem.solve(1e-6)?;
    /// let cost = problem.simulate(&solution.strategy()?, 100_000, 1, |_| {})?.average_cost;
    /// assert!((cost.mean - solution.average_cost.low).abs() < 5.0 * cost.standard_error);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the strategy is for other sizes, can miss the deadline, or has no cap on its backlog; if
    /// `slots` is above [`MAX_SLOTS`], or so few that under 100 runs of arrivals are expected; or if a
    /// request of one size follows another with a chance above 0.999999.
    pub fn simulate(
        &self,
        strategy: &Strategy,
        slots: u64,
        seed: u64,
        progress: impl FnMut(u64),
    ) -> Result<Simulation> {
        self.check_strategy(strategy)?;
        if strategy.is_endless() {
            return Err(Error::Undefined(
                "a simulation with no deadline and d = 0 is not offered: the backlog then wanders \
                 without bound, so that no confidence interval holds; give a deadline, or a d above 0"
                    .into(),
            ));
        }
        let (run, p) = (self.within_a_run(), *self.after_busy());
        let mut batched =
            p > GREATEST_P && run.demands().filter(|(_, chance)| *chance > 0.0).count() > 1;
        check_length(p, self.busy_share(), slots, batched)?;
        let first = (0..strategy.sizes().len())
            .filter_map(|size| strategy.deferred(&[Some(size)], 0.0).ok());
        let units = Units::new(run.largest(), first.fold(0.0, f64::max));
        let sums =
            if let Some(policies) = strategy.two_slot_policies().filter(|_| !self.is_bursty()) {
                let system = System::new(run, policies, &units, slots, seed);
                match batched {
                    true => system.batches(BATCHES.0, progress),
                    false => cycles(&system, slots, progress),
                }
            } else {
                let counts = [slots, BATCHES.0, seed];
                let [cycles, batches] =
                    queue::cycles_and_batches(self, strategy, &units, counts, progress)?;
                batched |= cycles.cycles < LEAST_CYCLES;
                check_length(p, self.busy_share(), slots, batched)?;
                if batched { batches } else { cycles }
            };
        if sums.cycles < 2 {
            return Err(Error::Limit(
                "by chance the slots held too few separate runs of requests for an estimate; use more slots".into(),
            ));
        }
        Ok(Simulation {
            cycles: sums.cycles,
            batched,
            average_cost: sums.cost.estimate(units.cost),
            cycle_length: sums.length.estimate(1.0),
            pending: sums.pending.estimate(units.work),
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

/// `p` is the chance of a request after a busy slot, and `busy` the share of busy slots.
fn check_length(p: f64, busy: f64, slots: u64, batched: bool) -> Result<()> {
    let (least, why) = if batched {
        (
            (BATCHES.0 * BATCHES.1) as f64,
            "to fill the batches, as the system is seldom empty".into(),
        )
    } else {
        let why = format!(
            "so that {LEAST_EXPECTED_CYCLES} separate runs of requests in a row are expected"
        );
        ((LEAST_EXPECTED_CYCLES / (busy * (1.0 - p))).round(), why)
    };
    if !batched && (p > GREATEST_P || least > MAX_SLOTS as f64) {
        return Err(Error::Limit(format!(
            "a simulation needs many slots with a request and many without, and so a p above 1e-8 \
             and at most {GREATEST_P}; for any other p, solve gives the cost"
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
