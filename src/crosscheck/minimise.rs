//! Minimisation on an interval with argmin's Brent solver, made safe for our objectives.

use argmin::core::{CostFunction, Executor, State, TerminationReason};
use argmin::solver::brent::BrentOpt;

use crate::{Error, Result};

const MOST_ITERATIONS: u64 = 200;

/// The tolerance, as a share of the interval, at which a smooth minimum is lost in rounding.
pub(crate) const FINEST: f64 = 1e-9;

/// How far from a smooth minimum Brent's method can stop at that tolerance, as a share of ψ. It
/// compares points `FINEST`·ψ apart, and rounding can reverse that comparison only this near.
pub(crate) const POSITION_ERROR: f64 = 3e-6;

/// How far above the minimum the value can then be, as a share of ψ².
pub(crate) const VALUE_ERROR: f64 = 2e-11;

/// The rounding error in a difference of two costs, as a share of the size of their terms.
pub(crate) const ROUNDING_ERROR: f64 = 1024.0 * f64::EPSILON;

/// Whether `cost` is below `other` by more than rounding explains, in sums of a few terms that are
/// each at most a few times `scale`. This holds or not however `cost` was found.
pub(crate) fn is_clearly_less(cost: f64, other: f64, scale: f64) -> bool {
    other - cost > ROUNDING_ERROR * scale
}

/// A point and the objective there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Minimum {
    pub at: f64,
    pub value: f64,
}

impl Minimum {
    /// The lower of the two; `self` at a tie.
    pub fn or(self, other: Self) -> Self {
        if other.value < self.value {
            other
        } else {
            self
        }
    }
}

struct Objective<F>(F);

impl<F: Fn(f64) -> f64> CostFunction for Objective<F> {
    type Param = f64;
    type Output = f64;

    fn cost(&self, share: &f64) -> std::result::Result<f64, argmin::core::Error> {
        Ok(self.0(*share))
    }
}

/// The minimum on [`low`, `high`] of an objective that has one local minimum there.
///
/// Brent's method never looks at the ends, so they are tried separately; and argmin returns `Ok` at
/// its iteration cap, so convergence is required here. `tolerance` is a share of the interval.
pub(crate) fn minimise(
    objective: impl Fn(f64) -> f64,
    low: f64,
    high: f64,
    tolerance: f64,
) -> Result<Minimum> {
    let point = |share: f64| low + share * (high - low);
    let probe = |at: f64| Minimum {
        at,
        value: objective(at),
    };
    let failed = |why: String| Error::Limit(format!("Brent's method did not converge: {why}"));
    let solver = BrentOpt::new(0.0, 1.0).set_tolerance(f64::EPSILON, tolerance);
    let outcome = Executor::new(Objective(|share| objective(point(share))), solver)
        .configure(|state| state.max_iters(MOST_ITERATIONS))
        .timer(false)
        .run()
        .map_err(|error| failed(error.to_string()))?;
    let state = outcome.state();
    match (state.get_termination_reason(), state.get_param()) {
        (Some(TerminationReason::SolverConverged), Some(&share))
            if state.get_cost().is_finite() =>
        {
            Ok(probe(low).or(probe(point(share))).or(probe(high)))
        }
        (reason, _) => Err(failed(format!(
            "{reason:?} at the value {}",
            state.get_cost()
        ))),
    }
}

/// The best of deferring nothing, at the cost `in_full`, and deferring u in [0, `psi`], at a cost
/// that is convex in u.
pub(crate) fn defer_or_not(
    in_full: f64,
    deferring: impl Fn(f64) -> f64,
    psi: f64,
) -> Result<Minimum> {
    Ok(Minimum {
        at: 0.0,
        value: in_full,
    }
    .or(minimise(deferring, 0.0, psi, FINEST)?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_minimum_at_either_end_is_found_exactly() {
        assert_eq!(minimise(|u| u, 1.0, 2.0, 1e-3).unwrap().at, 1.0);
        assert_eq!(minimise(|u| -u, 1.0, 2.0, 1e-3).unwrap().at, 2.0);
    }

    #[test]
    fn the_iteration_cap_and_nan_are_errors() {
        assert!(matches!(
            minimise(|u| u, 0.0, 1.0, 1e-300),
            Err(Error::Limit(_))
        ));
        assert!(matches!(
            minimise(|_| f64::NAN, 0.0, 1.0, 1e-3),
            Err(Error::Limit(_))
        ));
    }
}
