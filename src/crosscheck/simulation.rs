//! Seeded simulation of the slotted system, with standard errors from its renewal cycles.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::model::{Model, Policy};
use crate::{Error, Result};

/// Fewer cycles than this make the normal approximation doubtful.
const LEAST_CYCLES: u64 = 500;

/// A simulated mean and its standard error.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimate {
    pub mean: f64,
    pub standard_error: f64,
}

/// Sums over cycles, to estimate E[top]/E[bottom].
#[derive(Default)]
struct Ratio {
    cycles: u64,
    top: f64,
    bottom: f64,
    top_squared: f64,
    bottom_squared: f64,
    product: f64,
}

impl Ratio {
    fn add(&mut self, top: f64, bottom: f64) {
        self.cycles += 1;
        self.top += top;
        self.bottom += bottom;
        self.top_squared += top * top;
        self.bottom_squared += bottom * bottom;
        self.product += top * bottom;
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

/// What a simulation saw.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Simulation {
    /// The cost per slot.
    pub average_cost: Estimate,
    /// The slots from one start of a run to the next.
    pub cycle_length: Estimate,
    /// The mean pending service that a request finds.
    pub pending: Estimate,
}

/// Runs `slots` slots from an empty system. Only whole cycles are counted.
pub(crate) fn simulate(
    model: &Model<f64>,
    policy: &Policy<f64>,
    slots: u64,
    seed: u64,
) -> Result<Simulation> {
    let (p, psi, d) = model.letters();
    // Costs are summed in this unit, so that their squares stay finite.
    let unit = psi * psi;
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let cutoff = (p * 2f64.powi(64)) as u64;
    let (mut costs, mut lengths, mut backlogs) = <(Ratio, Ratio, Ratio)>::default();
    let (mut cost, mut length, mut found, mut requests) = (0.0, 0.0, 0.0, 0.0);
    let (mut pending, mut was_busy) = (0.0, false);
    for _ in 0..slots {
        let busy = random.next_u64() < cutoff;
        if busy && !was_busy {
            if requests > 0.0 {
                costs.add(cost / unit, length);
                lengths.add(length, 1.0);
                backlogs.add(found / psi, requests);
            }
            (cost, length, found, requests) = (0.0, 0.0, 0.0, 0.0);
        }
        let (arrived, deferred) = if busy {
            (psi, policy.at(&pending)?)
        } else {
            (0.0, 0.0)
        };
        cost += (pending + arrived - deferred).powi(2) + if deferred > 0.0 { d } else { 0.0 };
        length += 1.0;
        if busy {
            found += pending;
            requests += 1.0;
        }
        (pending, was_busy) = (deferred, busy);
    }
    if costs.cycles < LEAST_CYCLES {
        return Err(Error::Limit(format!(
            "{slots} slots gave fewer than {LEAST_CYCLES} runs of arrivals; use a p further from 0 \
             and 1"
        )));
    }
    Ok(Simulation {
        average_cost: costs.estimate(unit),
        cycle_length: lengths.estimate(1.0),
        pending: backlogs.estimate(psi),
    })
}
