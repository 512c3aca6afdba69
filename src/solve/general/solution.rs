//! What solving any problem gives.

use crate::Result;
use crate::model::{Bounds, CostFunction, Strategy};
use crate::number::Number;
use crate::solve::optimum::Optimum;

/// The least average cost of a [`Problem`](crate::Problem), and a strategy that achieves it; see
/// [`Problem::solve`](crate::Problem::solve).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution<S> {
    /// No strategy costs less than `low` a slot, and [`strategy`](Self::strategy) costs at most
    /// `high`. The two are equal unless there was a [`search`](Self::search).
    pub average_cost: Bounds<S>,
    /// How value iteration went, if there is no closed form.
    pub search: Option<Search>,
    pub(super) rules: Rules<S>,
}

#[derive(Clone, Debug)]
pub(super) enum Rules<S> {
    /// The closed forms for this size, whose pieces are listed only on request.
    OfThePaper(S, Optimum<S>),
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
    /// The most by which the last pruning changed those functions. The bounds take it in.
    pub pruning_error: f64,
    /// If the strategy is that for no deadline, the most work that it ever leaves. The lower bound
    /// holds for strategies that leave more, too.
    pub backlog_cap: Option<f64>,
    /// If the strategy is that for no deadline, a deadline that it meets all the same, from an empty
    /// start. The bounds then hold for that deadline, and for every longer one.
    pub sufficient_deadline: Option<usize>,
    /// The pieces times the sizes, over all sweeps, and what each sweep costs besides.
    pub(super) work: usize,
    pub(super) costs: Vec<CostFunction<f64>>,
}

impl<S: Number> Solution<S> {
    /// The closed forms, for one size and a deadline of two slots. They are those of the problem
    /// [within a run](crate::Problem::within_a_run), whose policy is the same.
    pub fn closed_form(&self) -> Option<&Optimum<S>> {
        match &self.rules {
            Rules::OfThePaper(_, optimum) => Some(optimum),
            Rules::Listed(_) => None,
        }
    }

    /// The strategy, in `f64`. After a search it is optimal in cost, to the tolerance, and its actions
    /// are only near the optimal ones.
    ///
    /// # Errors
    ///
    /// As for [`Optimum::policy`], if there is a [closed form](Self::closed_form).
    pub fn strategy(&self) -> Result<Strategy> {
        Ok(match &self.rules {
            Rules::OfThePaper(size, optimum) => {
                Strategy::for_two_slots(vec![size.to_f64()], vec![optimum.policy()?.to_f64()])
            }
            Rules::Listed(strategy) => strategy.clone(),
        })
    }
}
