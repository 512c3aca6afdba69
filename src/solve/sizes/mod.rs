//! Requests of several sizes: the optimum with bounds, and the paper's heuristic.
//! `docs/several-sizes.md` has the method.

mod heuristic;
mod iteration;
mod operator;
mod pace;
mod prune;

use crate::model::{Bounds, CostFunction, Mixture, Policy};
use crate::number::Number;
use crate::{Error, Result};
use iteration::iterate;
use pace::MOST_WORK;
pub(crate) use prune::prune;

/// The relative widths that may be asked of the bounds.
const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-12..=0.1;

/// A policy for several sizes that is optimal to a tolerance; see [`Mixture::optimum`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MixedOptimum<S> {
    /// No policy costs less than `low` a slot, and `policies` cost at most `high`.
    pub average_cost: Bounds<S>,
    /// What each size defers, in rising order of size.
    pub policies: Vec<Policy<f64>>,
    /// How many times the Bellman operator was applied.
    pub sweeps: usize,
    /// The pieces of the last cost function.
    pub pieces: usize,
    /// The most by which the last pruning changed that function. The bounds take it in.
    pub pruning_error: f64,
    /// That function, which is 0 at 0.
    pub(crate) cost: CostFunction<f64>,
}

impl<S: Number> Mixture<S> {
    /// Bounds on the least average cost, at most `tolerance` apart relatively, and a policy that
    /// achieves the upper one.
    ///
    /// This is value iteration on piecewise quadratic functions, with no grid. It works in `f64`.
    /// The bounds would be rigorous in exact arithmetic; they are widened by an estimate of the
    /// rounding error, which is not.
    ///
    /// # Errors
    ///
    /// If `tolerance` is outside [1e-12, 0.1], or cannot be reached within `f64` and the limits on
    /// work. The error then says what can.
    pub fn optimum(&self, tolerance: f64) -> Result<MixedOptimum<S>> {
        self.optimum_within(tolerance, MOST_WORK)
    }

    /// The same, with its own limit on pieces times sizes over all sweeps.
    pub(crate) fn optimum_within(
        &self,
        tolerance: f64,
        most_work: usize,
    ) -> Result<MixedOptimum<S>> {
        let found = iterate(&self.to_f64(), checked(tolerance)?, None, most_work)?;
        Ok(MixedOptimum {
            average_cost: self.per_slot(&found.average_cost),
            policies: found.policies,
            sweeps: found.sweeps,
            pieces: found.pieces,
            pruning_error: found.pruning_error,
            cost: found.cost,
        })
    }

    /// Bounds on the average cost of any `policies`, one for each size, found as in
    /// [`optimum`](Self::optimum). An action within rounding of 0 or of a jump may count on either
    /// side of it.
    ///
    /// # Errors
    ///
    /// As there; if the policies do not fit the sizes, or are too steep for `f64`; or if a request comes in every slot and the
    /// average depends on the first state.
    pub fn average_cost(&self, policies: &[Policy<f64>], tolerance: f64) -> Result<Bounds<S>> {
        let float = self.to_f64();
        float.check_policies(policies)?;
        Ok(self.per_slot(
            &iterate(&float, checked(tolerance)?, Some(policies), MOST_WORK)?.average_cost,
        ))
    }

    fn per_slot(&self, per_request: &Bounds<f64>) -> Bounds<S> {
        let scaled = |cost: f64| {
            let exact = cost.to_real().expect("bounds that are close are finite");
            S::from_real(&exact) * self.largest().arrival_probability()
        };
        Bounds {
            low: scaled(per_request.low),
            high: scaled(per_request.high),
        }
    }
}

fn checked(tolerance: f64) -> Result<f64> {
    let refusal = || Error::out_of_range("tolerance", "a relative width from 1e-12 to 0.1");
    TOLERANCES
        .contains(&tolerance)
        .then_some(tolerance)
        .ok_or_else(refusal)
}
