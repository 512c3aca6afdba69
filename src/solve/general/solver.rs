//! The one solver: a closed form where there is one, and otherwise value iteration.

use super::cap::converge_beyond_any_cap;
use super::iteration::{Goal, USABLE, best_rules, converge};
use super::pace::{Budget, MOST_WORK, Progress};
use super::solution::{Rules, Search, Solution};
use super::stay::deadline_met;
use crate::model::{Bounds, Deadline, Policy, Problem, Strategy};
use crate::number::Number;
use crate::{Error, Result};

/// The relative width of the bounds that the commands ask for unless they are told otherwise.
pub const DEFAULT_TOLERANCE: f64 = 1e-9;

/// The relative widths that may be asked of the bounds.
const TOLERANCES: std::ops::RangeInclusive<f64> = 1e-12..=0.1;

impl<S: Number> Problem<S> {
    /// Bounds on the least average cost, at most `tolerance` apart relatively, and a strategy that
    /// achieves the upper one.
    ///
    /// The answer is a closed form, and so exact in [`Real`](crate::Real) numbers, in these cases:
    /// one size and two slots; one slot; no requests in the long run; one size in every slot; and no
    /// deadline with d = 0.
    ///
    /// Otherwise it comes from value iteration on piecewise quadratic functions, with no grid, in
    /// `f64`. The bounds would be rigorous in exact arithmetic; they are widened by an estimate of
    /// the rounding error, which is not.
    ///
    /// ```
    /// use deferlab::{Deadline, Model, Problem};
    ///
    /// let problem = Problem::from(Model::new(0.5, 2.0, 1.0)?).with_deadline(Deadline::None)?;
    /// let solution = problem.solve(1e-9)?;
    /// let cost = solution.average_cost;
    /// assert!((cost.low..=cost.high).contains(&(86.0 / 45.0)));
    /// assert_eq!(solution.search.and_then(|search| search.sufficient_deadline), Some(3));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `tolerance` is outside [1e-12, 0.1], or cannot be reached within `f64` and the limits on
    /// work; the error then says what can. If [`bellman_operator`](Self::bellman_operator) refuses the
    /// problem, except that a deadline past its limit is solved if the best strategy for no deadline
    /// meets it.
    pub fn solve(&self, tolerance: f64) -> Result<Solution<S>> {
        self.solve_with_progress(tolerance, |_| {})
    }

    /// [`solve`](Self::solve), which tells `progress` of each sweep.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve).
    pub fn solve_with_progress(
        &self,
        tolerance: f64,
        progress: impl FnMut(Progress),
    ) -> Result<Solution<S>> {
        check_tolerance(tolerance)?;
        match self.closed_form() {
            Some(solution) => Ok(solution),
            None => self.iterate(tolerance, progress),
        }
    }

    /// [`solve_with_progress`](Self::solve_with_progress), but by value iteration even where there is
    /// a closed form.
    ///
    /// # Errors
    ///
    /// As for [`solve`](Self::solve). The other closed forms than the paper's are for cases that
    /// value iteration refuses, or solves only coarsely.
    pub fn iterate(
        &self,
        tolerance: f64,
        mut progress: impl FnMut(Progress),
    ) -> Result<Solution<S>> {
        check_tolerance(tolerance)?;
        let found = self.search(&mut Budget::new(MOST_WORK, tolerance, &mut progress));
        let (Deadline::Slots(slots @ 3..), Err(Error::Limit(why))) = (self.deadline(), &found)
        else {
            return found;
        };
        // The best strategy for no deadline is the best for each deadline that it meets. A quick,
        // coarse search says whether the full one is worth its time.
        let free = self.clone().with_deadline(Deadline::None)?;
        let mut needed = None;
        let tries = [
            (MOST_WORK / 50, tolerance.max(1e-4)),
            (MOST_WORK, tolerance),
        ];
        for (work, width) in tries
            .into_iter()
            .filter(|_| *self.waiting_cost() > S::int(0))
        {
            let Ok(found) = free.search(&mut Budget::new(work, width, &mut progress)) else {
                break;
            };
            let search = found.search.as_ref();
            needed = search.and_then(|search| search.sufficient_deadline);
            if needed.is_none_or(|needed| needed > slots) {
                break;
            }
            if width == tolerance {
                let problem = self.clone();
                return Ok(Solution { problem, ..found });
            }
        }
        Err(Error::Limit(match needed {
            _ if slots <= self.longest_listed_deadline() => why.clone(),
            Some(needed) if needed > slots => format!(
                "{why}. A longer one is solved if the best policy for no deadline meets it, and \
                 here that takes {needed} slots or more. Use a shorter deadline, or none"
            ),
            _ => format!("{why}; use a shorter deadline, or none"),
        }))
    }

    pub(crate) fn closed_form(&self) -> Option<Solution<S>> {
        let (busy, zero) = (self.busy_share(), S::int(0));
        let has_one_size = self.sizes().len() == 1;
        let (cost, rules) = if has_one_size && self.deadline() == Deadline::Slots(2) {
            let optimum = self.within_a_run().largest().optimum();
            let cost = optimum.cost_per_request() * busy;
            (cost, Rules::OfThePaper(optimum))
        } else if self.deadline() == Deadline::Slots(1)
            || busy == zero
            || has_one_size && busy == S::int(1)
        {
            // In the last case the load is even already, and no other is cheaper.
            let never = Policy::never_defer(&self.within_a_run().largest().to_f64());
            let strategy =
                Strategy::for_two_slots(self.rounded_sizes(), vec![never; self.sizes().len()])
                    .meeting(1);
            (self.cost_of_never_deferring(), Rules::Listed(strategy))
        } else if self.deadline() == Deadline::None && *self.waiting_cost() == zero {
            let rate = self.mean_work();
            let strategy = Strategy::steady(self.rounded_sizes(), rate.to_f64());
            (rate.squared(), Rules::Listed(strategy))
        } else {
            return None;
        };
        let (low, high) = (cost.clone(), cost);
        Some(Solution {
            average_cost: Bounds { low, high },
            search: None,
            problem: self.clone(),
            rules,
        })
    }

    /// Value iteration for this very deadline.
    pub(super) fn search(&self, budget: &mut Budget) -> Result<Solution<S>> {
        let operator = self.to_f64().bellman_operator()?;
        let is_backlog = operator.is_backlog();
        let found = match is_backlog {
            true => converge_beyond_any_cap(&operator, budget)?,
            false => converge(&operator, operator.start(), Goal::Optimum, budget)?,
        };

        let low = found.bounds.low;
        let (rules, high) =
            best_rules(&operator, &found, low * (1.0 + USABLE * budget.tolerance()))?;
        let mut strategy = operator.strategy(rules);
        if let Some(slots) = is_backlog.then(|| deadline_met(&strategy)).flatten() {
            strategy = strategy.meeting(slots);
        }
        let (sweeps, work) = (budget.so_far.sweeps, budget.work_done());
        let search = Search::new(&strategy, found.costs, sweeps, found.pruning_error, work);
        let cost = self.per_slot(&Bounds { low, high })?;
        Ok(Solution::from_search(self.clone(), cost, search, strategy))
    }

    /// Bounds from `f64` on the cost of a step, as bounds on that of a slot in this arithmetic.
    pub(super) fn per_slot(&self, step: &Bounds<f64>) -> Result<Bounds<S>> {
        let [low, high] = [step.low, step.high]
            .map(|cost| S::from_real(&cost.to_real().expect("bounds that are close are finite")));
        Ok(self.bellman_operator()?.per_slot(low, high))
    }
}

pub(crate) fn check_tolerance(tolerance: f64) -> Result<()> {
    let refusal = || {
        Error::out_of_range(
            "tolerance",
            "from 1e-12 to 0.1; it is the share of the cost by which its bounds may differ",
        )
    };
    TOLERANCES
        .contains(&tolerance)
        .then_some(())
        .ok_or_else(refusal)
}
