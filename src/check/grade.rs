//! What grading a policy gives.

use super::enclosure::Enclosure;
use super::listed::Listed;
use super::rules::Rules;
use crate::model::{Bounds, Problem};
use crate::number::Real;
use crate::solve::Solution;
use crate::{Error, Result};

/// How good a policy is; see [`grade`](super::grade).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grade {
    /// The policy's cost for each slot in the long run, from an empty start.
    pub average_cost: Enclosure,
    /// The least such cost. Its ends are equal if it has a closed form.
    pub optimal_average_cost: Bounds<Real>,
    /// The share by which the average cost exceeds the optimal one. It is 0 if both are 0.
    pub relative_error: Enclosure,
    /// The most that one other action would save at any state, if the policy is followed afterwards.
    pub bellman_residual: Measure,
    /// The most by which the rest of a run of arrivals costs more than under the optimal policy.
    pub worst_excess_cost: Measure,
    /// The most that one selfish agent saves by deviating, if all the others follow the policy.
    pub nash_regret: Measure,
    /// Whether all the bounds rigorously allow for rounding. Those on the policy's own costs always
    /// do; those from an optimum that was found by value iteration only allow for an estimate of it.
    pub bounds_allow_for_rounding: bool,
    /// What may be wrong with the table, in sentences.
    pub warnings: Vec<String>,
    /// What else its reader should know.
    pub notes: Vec<String>,
    pub(crate) problem: Problem<Real>,
    pub(crate) rules: Rules,
    pub(super) optimum: Solution<Real>,
}

/// A supremum over all states, or a sentence that says why this problem or policy has none.
pub type Measure = std::result::Result<Worst, String>;

/// The largest loss of some kind, and where it occurs.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Worst {
    /// The supremum of the loss.
    pub value: Enclosure,
    /// A state at which, or next to which, the loss is at least the lower bound.
    pub state: State,
}

/// A state, and two actions there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct State {
    /// The work that is pending at the start of the slot.
    pub pending: f64,
    /// The size that the slot brings, or 0 for none.
    pub demand: f64,
    /// Under a deadline of L slots, what the L − 2 slots before it brought, oldest first.
    pub recent: Vec<f64>,
    /// The policy's action.
    pub deferred: f64,
    /// The action that it loses to.
    pub better: f64,
}

/// Whether a result is within a limit, as far as its bounds can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// It is at most the limit.
    Within,
    /// It is above the limit.
    Beyond,
    /// The limit lies between its bounds.
    Undecided,
}

impl Verdict {
    fn on(result: &Enclosure, limit: f64) -> Self {
        if result.high <= limit {
            Self::Within
        } else if result.low > limit {
            Self::Beyond
        } else {
            Self::Undecided
        }
    }
}

impl Grade {
    pub(crate) fn optimal_rules(&self) -> Result<Rules> {
        Listed::of_strategy(&self.optimum.strategy()?).rules(&self.problem)
    }

    pub(crate) fn equilibrium_rules(&self) -> Result<Rules> {
        self.nash_regret.clone().map_err(Error::Undefined)?;
        let equilibrium = self.problem.within_a_run().largest().equilibrium();
        Listed::of_policy(&equilibrium.policy()?).rules(&self.problem)
    }

    /// Whether the average cost exceeds the optimal one by at most the share `max_error`.
    pub fn cost_within(&self, max_error: f64) -> Verdict {
        Verdict::on(&self.relative_error, max_error)
    }

    /// Whether the regret is at most `max_error`, which is a cost and not a share.
    ///
    /// # Errors
    ///
    /// If the problem has no game, and so no regret.
    pub fn regret_within(&self, max_error: f64) -> Result<Verdict> {
        match &self.nash_regret {
            Ok(regret) => Ok(Verdict::on(&regret.value, max_error)),
            Err(why) => Err(Error::Undefined(why.clone())),
        }
    }
}
