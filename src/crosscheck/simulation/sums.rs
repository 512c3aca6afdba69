//! Sums over cycles, and the estimates that they give.

use super::server::Cycle;
use crate::model::{Bounds, Model};

/// The normal law has 95% of its mass within this many standard deviations.
const NORMAL_95: f64 = 1.959_963_984_540_054;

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

#[derive(Debug, Default, PartialEq)]
pub(super) struct Sums {
    pub cycles: u64,
    pub cost: Ratio,
    pub length: Ratio,
    pub pending: Ratio,
}

impl Sums {
    pub fn add(&mut self, other: &Self) {
        self.cycles += other.cycles;
        self.cost.add(&other.cost);
        self.length.add(&other.length);
        self.pending.add(&other.pending);
    }
}

/// Pending service and costs are summed in these units, so that their squares neither overflow nor
/// vanish.
pub(super) struct Units {
    pub work: f64,
    pub cost: f64,
}

impl Units {
    /// For the model of the `largest` size, and the most that an empty system defers.
    pub fn new(largest: &Model<f64>, first: f64) -> Self {
        let (work, price) = (*largest.demand(), largest.waiting_price());
        let cost = work * work + if first > 0.0 { price.at(&first) } else { 0.0 };
        Self { work, cost }
    }

    pub fn sums_of(&self, cycle: &Cycle) -> Sums {
        Sums {
            cycles: 1,
            cost: Ratio::of(cycle.cost / self.cost, cycle.length),
            length: Ratio::of(cycle.length, 1.0),
            pending: Ratio::of(cycle.found / self.work, cycle.requests),
        }
    }
}

/// Sums over cycles, to estimate E[top]/E[bottom].
#[derive(Debug, Default, PartialEq)]
pub(super) struct Ratio {
    top: f64,
    bottom: f64,
    top_squared: f64,
    bottom_squared: f64,
    product: f64,
}

impl Ratio {
    pub fn of(top: f64, bottom: f64) -> Self {
        Self {
            top,
            bottom,
            top_squared: top * top,
            bottom_squared: bottom * bottom,
            product: top * bottom,
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.top += other.top;
        self.bottom += other.bottom;
        self.top_squared += other.top_squared;
        self.bottom_squared += other.bottom_squared;
        self.product += other.product;
    }

    pub fn estimate(&self, unit: f64) -> Estimate {
        let mean = self.top / self.bottom;
        let spread =
            self.top_squared - 2.0 * mean * self.product + mean * mean * self.bottom_squared;
        Estimate {
            mean: mean * unit,
            standard_error: spread.max(0.0).sqrt() / self.bottom * unit,
        }
    }
}
