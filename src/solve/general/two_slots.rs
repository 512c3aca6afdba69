//! The methods of [`Mixture`] that call the general solver.

use crate::Result;
use crate::model::{Bounds, Mixture, Policy, Problem};
use crate::number::Number;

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
    /// The most by which the last pruning changed that function. The bounds allow for it.
    pub pruning_error: f64,
}

impl<S: Number> Mixture<S> {
    /// [`Problem::iterate`] for these requests, with one policy for each size.
    ///
    /// # Errors
    ///
    /// If `tolerance` is outside [1e-12, 0.1], or cannot be reached within `f64` and the limits on
    /// work. The error then says what can.
    pub fn optimum(&self, tolerance: f64) -> Result<MixedOptimum<S>> {
        let solution = Problem::from(self.clone()).iterate(tolerance, |_| {})?;
        let policies = solution.strategy()?.into_policies().split_off(1);
        let search = solution.search.expect("an iteration has a search");
        Ok(MixedOptimum {
            average_cost: solution.average_cost,
            policies,
            sweeps: search.sweeps,
            pieces: search.pieces,
            pruning_error: search.pruning_error,
        })
    }

    /// [`Problem::average_cost`] for these requests.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn average_cost(&self, policies: &[Policy<f64>], tolerance: f64) -> Result<Bounds<S>> {
        let problem = Problem::from(self.clone());
        problem.average_cost(&problem.strategy_from(policies)?, tolerance)
    }
}
