//! What solving any problem gives.

use super::threads::count_pieces;
use crate::Result;
use crate::model::{Bounds, CostFunction, Deadline, Problem, Strategy};
use crate::number::Number;
use crate::solve::optimum::Optimum;

/// The least average cost of a [`Problem`], and a strategy that achieves it; see
/// [`Problem::solve`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<S> {
    /// No strategy costs less than `low` a slot, and [`strategy`](Self::strategy) costs at most
    /// `high`. The two are equal unless there was a [`search`](Self::search).
    pub average_cost: Bounds<S>,
    /// How value iteration went, if there is no closed form.
    pub search: Option<Search>,
    pub(super) problem: Problem<S>,
    pub(super) rules: Rules<S>,
}

#[derive(Clone, Debug)]
pub(super) enum Rules<S> {
    /// The closed forms, whose pieces are listed only on request.
    OfThePaper(Optimum<S>),
    Listed(Strategy),
}

/// How value iteration went.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Search {
    /// How many times the Bellman operator was applied.
    pub sweeps: usize,
    /// The pieces of the last cost functions.
    pub pieces: usize,
    /// The most by which the last pruning changed those functions. The bounds allow for it.
    pub pruning_error: f64,
    /// If the strategy is that for no deadline, the most work that it ever leaves. The lower bound
    /// holds for strategies that leave more, too.
    pub backlog_cap: Option<f64>,
    /// If the strategy is that for no deadline, a deadline that it meets all the same, from an empty
    /// start. The bounds then hold for that deadline, and for every longer one.
    pub sufficient_deadline: Option<usize>,
    /// The work done: the pieces times the sizes, plus a fixed amount, summed over all sweeps.
    pub(crate) work: usize,
    /// The last cost functions, from which a certificate can be made.
    pub(crate) costs: Vec<CostFunction<f64>>,
}

impl Search {
    /// The record of a search that ended with this `strategy` and these `costs`.
    pub(crate) fn new(
        strategy: &Strategy,
        costs: Vec<CostFunction<f64>>,
        sweeps: usize,
        pruning_error: f64,
        work: usize,
    ) -> Self {
        let is_backlog = strategy.states() == Deadline::None;
        Self {
            sweeps,
            pieces: count_pieces(&costs),
            pruning_error,
            backlog_cap: is_backlog.then(|| *costs[0].psi()),
            sufficient_deadline: match strategy.deadline() {
                Deadline::Slots(slots) if is_backlog => Some(slots),
                _ => None,
            },
            work,
            costs,
        }
    }
}

impl Search {
    /// The last cost functions J, which gave the lower bound.
    pub(crate) fn costs(&self) -> &[CostFunction<f64>] {
        &self.costs
    }
}

impl<S: Number> Solution<S> {
    pub(crate) fn from_search(
        problem: Problem<S>,
        average_cost: Bounds<S>,
        search: Search,
        strategy: Strategy,
    ) -> Self {
        Self {
            average_cost,
            search: Some(search),
            problem,
            rules: Rules::Listed(strategy),
        }
    }

    /// The problem that it solves.
    pub fn problem(&self) -> &Problem<S> {
        &self.problem
    }

    /// The closed forms, for one size and a deadline of two slots. They are those of the problem
    /// [within a run](Problem::within_a_run), whose policy is the same.
    ///
    /// ```
    /// use deferlab::{Model, Problem, Regime};
    ///
    /// let solution = Problem::from(Model::new(0.5, 2.0, 1.0)?).solve(1e-9)?;
    /// assert_eq!(solution.closed_form().map(|optimum| optimum.regime()), Some(Regime::AlwaysDefer));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn closed_form(&self) -> Option<&Optimum<S>> {
        match &self.rules {
            Rules::OfThePaper(optimum) => Some(optimum),
            Rules::Listed(_) => None,
        }
    }

    /// The strategy, in `f64`. After a search it is optimal in cost, to the tolerance, and its actions
    /// are only near the optimal ones.
    ///
    /// ```
    /// use deferlab::{Model, Problem};
    ///
    /// let strategy = Problem::from(Model::new(0.85, 2.0, 1.0)?).solve(1e-9)?.strategy()?;
    /// // A request that finds 1.5 pending leaves 0.9 for the next slot.
    /// assert!((strategy.deferred(&[Some(0)], 1.5)? - 0.9).abs() < 1e-15);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Optimum::policy`], if there is a [closed form](Self::closed_form).
    pub fn strategy(&self) -> Result<Strategy> {
        Ok(match &self.rules {
            Rules::OfThePaper(optimum) => Strategy::for_two_slots(
                self.problem.rounded_sizes(),
                vec![optimum.policy()?.to_f64()],
            ),
            Rules::Listed(strategy) => strategy.clone(),
        })
    }
}
