//! What each policy would have cost on a log.

use rayon::prelude::*;

use super::adaptive::Adaptive;
use super::clairvoyant;
use super::fit::Fit;
use super::histogram::mixture;
use super::log::Log;
use super::online::Online;
use super::outcome::Outcome;
use super::rule::Rule;
use super::terms::Terms;
use super::window::visited;
use crate::solve::Lookahead;
use crate::{Bounds, Deadline, Error, Model, Result, Waiting};

/// The relative tolerance to which the fitted model is solved, if that can be met quickly.
const TOLERANCE: f64 = 1e-7;

/// The longest deadline under which a log can be replayed, in slots.
pub const MAX_DEADLINE: usize = 256;

/// The limit on the work of a replay: the number of slots in which work can be pending, times the
/// number by which the deadline exceeds two slots.
const MOST_WORK: usize = 30_000_000;

/// Two costs count as different only if they differ by more than this share, which rounding cannot
/// explain.
const ROUNDING: f64 = 1e-12;

/// Bounds that are within this share of each other count as equal.
const TIGHT: f64 = 1e-9;

/// A log under each policy; see [`Log::replay`].
#[derive(Debug)]
pub struct Replay<'a> {
    pub(super) log: &'a Log,
    pub(super) rules: Vec<Rule>,
    pub(super) terms: Terms,
    fit: Fit,
    outcomes: Vec<Outcome>,
    lower_bound: f64,
    expected_cost: f64,
    tolerance: f64,
}

impl Log {
    /// Follows each policy through the log, with a deadline of two slots and the waiting cost `d`, in
    /// `f64`.
    ///
    /// # Errors
    ///
    /// If `d` is one that [`Model::new`](crate::Model::new) refuses, or past a limit on work.
    pub fn replay(&self, d: f64, waiting: Waiting) -> Result<Replay<'_>> {
        self.replay_within(Deadline::default(), d, waiting)
    }

    /// As [`replay`](Self::replay), with the d that [`relative_d`](Self::relative_d) gives.
    ///
    /// # Errors
    ///
    /// As for [`replay`](Self::replay).
    pub fn replay_relative(&self, ratio: f64, waiting: Waiting) -> Result<Replay<'_>> {
        self.replay(self.relative_d(ratio, waiting), waiting)
    }

    /// The d at which deferring one mean demand m for a slot costs `ratio`·m². That is `ratio`·m² under
    /// the fixed waiting cost, `ratio`·m under the linear, and `ratio` under the quadratic one.
    pub fn relative_d(&self, ratio: f64, waiting: Waiting) -> f64 {
        let mean = self.mean_demand();
        match waiting {
            Waiting::Fixed => ratio * mean * mean,
            Waiting::Linear => ratio * mean,
            Waiting::Quadratic => ratio,
        }
    }

    /// As [`replay`](Self::replay), with any deadline. `paper-heuristic`, `optimal` and `online` are
    /// made for two slots, and are left out under another.
    ///
    /// ```
    /// use std::time::Duration;
    /// use deferlab::{Deadline, Waiting, trace::Log};
    ///
    /// let log = Log::new([(0, 6.0)], Duration::from_secs(1))?;
    /// let replay = log.replay_within(Deadline::Slots(3), 0.0, Waiting::Fixed)?;
    /// assert_eq!(replay.recommended().total_cost(), 12.0);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`replay`](Self::replay), and unless the deadline is from 1 to [`MAX_DEADLINE`] slots.
    pub fn replay_within(
        &self,
        deadline: Deadline,
        d: f64,
        waiting: Waiting,
    ) -> Result<Replay<'_>> {
        let terms = Terms {
            deadline: self.slots_within(deadline)?,
            d,
            waiting,
        };
        // An invalid d is refused here, before the time is spent on the fit.
        Model::new(0.0, 1.0, d)?;
        let fitted = || {
            let fit = self.fit();
            let model = mixture(&fit.sizes, fit.arrival_probability, d, waiting)?;
            let online = (terms.deadline == 2).then(|| Online::learn(self, d, waiting));
            let optimal = Lookahead::solve(&model, TOLERANCE)?;
            Ok((fit, model.heuristic_line(), optimal, online.transpose()?))
        };
        let (best, fitted): (_, Result<_>) =
            rayon::join(|| clairvoyant::plan(&self.busy, terms), fitted);
        let ((fit, line, optimal, online), best) = (fitted?, best?);
        let (expected_cost, tolerance) = (
            optimal.average_cost * self.slots() as f64,
            optimal.tolerance,
        );
        let mut rules = vec![Rule::Never];
        if let Some(online) = online {
            rules.extend([
                Rule::Heuristic(line),
                Rule::Optimal(optimal),
                Rule::Online(online),
            ]);
        }
        rules.extend([
            Rule::Adaptive(Adaptive::learn(self, terms)),
            Rule::AverageRate,
            Rule::OptimalAvailable,
            Rule::Clairvoyant(best.left),
        ]);
        let outcomes = rules.par_iter().with_max_len(1);
        let outcomes = outcomes.map(|rule| Outcome::of(rule, self, &terms));
        Ok(Replay {
            log: self,
            outcomes: outcomes.collect::<Result<_>>()?,
            rules,
            terms,
            fit,
            lower_bound: best.lower_bound,
            expected_cost,
            tolerance,
        })
    }

    fn slots_within(&self, deadline: Deadline) -> Result<usize> {
        let Deadline::Slots(slots @ 1..=MAX_DEADLINE) = deadline else {
            return Err(Error::out_of_range(
                "deadline",
                format!(
                    "from 1 to {MAX_DEADLINE} slots in a replay; use longer slots for more time"
                ),
            ));
        };
        if visited(&self.busy, slots) * slots.saturating_sub(2) > MOST_WORK {
            return Err(Error::Limit(format!(
                "the slots in which work can be pending, times the slots of the deadline past two, \
                 may be at most {MOST_WORK}; use longer slots, a shorter deadline or a part of the log"
            )));
        }
        Ok(slots)
    }
}

impl Replay<'_> {
    /// The totals of each policy, from `never-defer` to `clairvoyant`. Later versions may add more
    /// between those two.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The cheapest on this log of the policies that could be run, as they know nothing of the future.
    /// At a tie it is the first.
    pub fn recommended(&self) -> &Outcome {
        let causal = self.outcomes.iter().filter(|outcome| outcome.is_causal);
        causal.fold(&self.outcomes[0], |best, other| {
            if exceeds(best.total_cost(), other.total_cost()) {
                other
            } else {
                best
            }
        })
    }

    /// Whether a policy costs more than never deferring, by more than rounding can explain.
    pub fn loses(&self, outcome: &Outcome) -> bool {
        exceeds(outcome.total_cost(), self.outcomes[0].total_cost())
    }

    /// Bounds on the cost of the cheapest schedule of all. The upper is `clairvoyant`'s, and the two are
    /// equal if that is the least to within 1e-9 of itself. They differ under a fixed fee with more than
    /// two slots, where serving out of order can pay, and may under a very long deadline.
    pub fn least_cost(&self) -> Bounds<f64> {
        let high = self.outcomes[self.outcomes.len() - 1].total_cost();
        let is_tight = self.lower_bound >= high * (1.0 - TIGHT);
        Bounds {
            low: if is_tight {
                high
            } else {
                self.lower_bound.max(0.0)
            },
            high,
        }
    }

    /// The fit that `paper-heuristic` and `optimal` use. It is from this same log.
    pub fn fit(&self) -> &Fit {
        &self.fit
    }

    /// The d that was used.
    pub fn waiting_cost(&self) -> f64 {
        self.terms.d
    }

    /// The total that `optimal` would be expected to cost if the log did follow the fitted model. It is
    /// for two slots, whatever the deadline of this replay.
    pub fn expected_cost(&self) -> f64 {
        self.expected_cost
    }

    /// The relative tolerance to which the fitted model was solved.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    #[cfg(feature = "report")]
    pub(crate) fn log(&self) -> &Log {
        self.log
    }
}

fn exceeds(cost: f64, other: f64) -> bool {
    cost > other * (1.0 + ROUNDING)
}
