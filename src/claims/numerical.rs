//! The comparisons with numerical methods that several checks share, each with that method's error.

use super::finding::Finding;
use super::trial::Trial;
use crate::crosscheck::game;
use crate::crosscheck::minimise::{ROUNDING_ERROR, is_clearly_less};
use crate::crosscheck::simulation::{Estimate, Simulation};
use crate::crosscheck::value_iteration::Grid;
use crate::{CostFunction, Error, Number, Policy, Real, Result};

const SLOTS: u64 = 400_000;
const SEED: u64 = 1;

/// With fewer cycles, the normal approximation is too poor for a test at 5 standard errors.
const LEAST_CYCLES: u64 = 500;

/// Agreement within an error bound says little once that bound is this share of the cost.
const COARSEST_VALUES: f64 = 1e-3;

/// Two actions count as tied only while the error bound of their costs is below this share of ψ².
const COARSEST_TIE: f64 = 1e-4;

/// The least and the greatest action between which a claim puts the optimal one, given a policy's.
pub(super) type Allowed = fn(f64) -> [f64; 2];

/// The claim that the policy's own action is optimal.
pub(super) const ONLY_THAT_ACTION: Allowed = |action| [action, action];

impl Trial<'_> {
    /// Compares the cost function of `policy` with value iteration, and measures the miss as a
    /// share of that method's own error bound.
    pub fn compare_values_to_bound(&self, policy: &Policy<Real>) -> Result<Finding> {
        let (grid, cost) = (
            self.case.grid()?,
            self.model.cost_function(policy)?.to_f64(),
        );
        let errors = grid
            .nodes()
            .map(|(x, numerical)| (numerical.value - cost.value(&x)) / grid.error_bound);
        let finding = Finding::within(1.0, 1.0, errors);
        if !finding.fails() && grid.error_bound > COARSEST_VALUES * cost.value(&0.0) {
            return Err(Error::Limit(format!(
                "the error bound of value iteration is above {COARSEST_VALUES} of the cost, as d is \
                 so large"
            )));
        }
        Ok(finding)
    }

    /// Compares the cost function of `policy` with value iteration.
    pub fn compare_values(&self, policy: &Policy<Real>) -> Result<Finding> {
        let cost = self.model.cost_function(policy)?;
        Ok(Finding::of(1e-6, value_readings(self.case.grid()?, &cost)))
    }

    /// Compares the actions of value iteration with those that the claim allows, given `policy`.
    pub fn compare_optimal_actions(
        &self,
        policy: &Policy<Real>,
        allowed: Allowed,
    ) -> Result<Finding> {
        let grid = self.case.grid()?;
        let resolves_ties = grid.error_bound <= COARSEST_TIE * self.float.demand().powi(2);
        Ok(compare_actions(grid, policy, allowed, resolves_ties))
    }

    /// The regret of `policy` by numerical best responses, over ψ², at 65 even states and at the
    /// start and middle of each piece. `allowance` is the regret that the claim itself allows.
    pub fn numerical_regret(&self, policy: &Policy<f64>, allowance: f64) -> Result<Finding> {
        let marks = policy
            .pieces()
            .iter()
            .flat_map(|piece| [piece.from, piece.midpoint()]);
        let regret = game::regret(self.float, policy, self.float_states(64).chain(marks))?;
        let excess = (regret / self.float.demand().powi(2) - allowance).max(0.0);
        Ok(Finding::within(1e-9, ROUNDING_ERROR, [excess]))
    }

    /// How far the numerical best response to `policy` at `x` is from `claimed`, over ψ; and whether
    /// it is clearly cheaper.
    pub fn response_reading(
        &self,
        policy: &Policy<f64>,
        x: f64,
        claimed: f64,
    ) -> Result<(f64, bool)> {
        let (best, psi) = (
            game::best_response(self.float, policy, x)?,
            self.float.demand(),
        );
        let paid = game::cost_of_action(self.float, policy, x, claimed);
        Ok((
            (best.at - claimed) / psi,
            is_clearly_less(best.value, paid, psi * psi),
        ))
    }

    /// Simulates `policy`, and measures one of the estimates against `exact` in standard errors.
    pub fn simulated(
        &self,
        policy: &Policy<Real>,
        pick: fn(Simulation) -> Estimate,
        exact: &Real,
    ) -> Result<Finding> {
        let too_short = || {
            Error::Limit(format!(
                "{SLOTS} slots give fewer than {LEAST_CYCLES} runs of arrivals; use a p further \
                 from 0 and 1"
            ))
        };
        let estimate = match self.float.simulate(&policy.to_f64(), SLOTS, SEED) {
            Ok(run) if run.cycles >= LEAST_CYCLES => pick(run),
            Ok(_) | Err(Error::OutOfRange { .. }) => return Err(too_short()),
            Err(error) => return Err(error),
        };
        let error = estimate.mean - exact.to_f64();
        Ok(Finding::supporting(
            5.0,
            [if error == 0.0 {
                0.0
            } else {
                error / estimate.standard_error
            }],
        ))
    }
}

/// The relative error of `grid` at each node, and whether it breaks the grid's own error bound.
pub(super) fn value_readings(grid: &Grid, cost: &CostFunction<Real>) -> Vec<(f64, bool)> {
    let cost = cost.to_f64();
    let readings = grid.nodes().map(|(x, numerical)| {
        let exact = cost.value(&x);
        let error = (numerical.value - exact).abs();
        (error / exact, error > grid.error_bound)
    });
    readings.collect()
}

/// How many grid steps the action of `grid` lies outside the `allowed` ones, at each node. More than
/// 2 is a tie if an allowed action costs the same within the error bound, and else a contradiction.
pub(super) fn compare_actions(
    grid: &Grid,
    policy: &Policy<Real>,
    allowed: Allowed,
    accept_ties: bool,
) -> Finding {
    let policy = policy.to_f64();
    let readings = grid.nodes().map(|(x, numerical)| {
        let [low, high] = allowed(policy.action(&x));
        let steps = (low - numerical.at).max(numerical.at - high).max(0.0) / grid.step();
        let contradicts = steps > 2.0 && grid.rules_out(x, low, high);
        let tied = steps > 2.0 && !contradicts && accept_ties;
        (if tied { 0.0 } else { steps }, contradicts)
    });
    Finding::of(2.0, readings)
}
