//! What a given strategy costs.

use super::backlog;
use super::iteration::{Goal, converge};
use super::pace::{Budget, MOST_WORK};
use super::solver::check_tolerance;
use crate::model::{Bounds, Problem, Strategy};
use crate::number::Number;
use crate::{Error, Result};

impl<S: Number> Problem<S> {
    /// Bounds on the average cost of any `strategy` for these sizes, found as in
    /// [`iterate`](Self::iterate). It may have been made for other arrivals, another waiting cost or a
    /// shorter deadline. An action within rounding of 0 or of a jump may count on either side of it.
    ///
    /// ```
    /// use deferlab::{Model, Problem};
    ///
    /// // What it costs to overlook the bursts.
    /// let independent = Problem::from(Model::new(0.25, 2.0, 1.0)?);
    /// let bursty = independent.clone().with_bursts(0.1, 0.7)?;
    /// let cost = bursty.average_cost(&independent.solve(1e-9)?.strategy()?, 1e-9)?;
    /// assert!(cost.low > 1.04 * bursty.solve(1e-9)?.average_cost.high);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`iterate`](Self::iterate); if the strategy is for other sizes, can miss the deadline, or
    /// has no cap on its backlog; or if a request comes in every slot and the average depends on the
    /// first state.
    pub fn average_cost(&self, strategy: &Strategy, tolerance: f64) -> Result<Bounds<S>> {
        self.check_strategy(strategy)?;
        check_tolerance(tolerance)?;
        if strategy.is_endless() {
            return Err(Error::InvalidPolicy(
                "its backlog has no cap, so value iteration cannot find its cost".into(),
            ));
        }
        let own = self.clone().with_deadline(strategy.states())?;
        let (operator, rules) = (own.to_f64().bellman_operator()?, strategy.policies());
        let start = match operator.is_backlog() {
            true => backlog::start(&operator.problem, rules[0].psi()),
            false => operator.start(),
        };
        let mut ignore = |_| {};
        let mut budget = Budget::new(MOST_WORK, tolerance, &mut ignore);
        own.per_slot(&converge(&operator, start, Goal::CostOf(rules), &mut budget)?.bounds)
    }
}
