//! What each policy would have cost on a log.

use rayon::prelude::*;

use super::clairvoyant;
use super::fit::Fit;
use super::histogram::mixture;
use super::log::Log;
use super::online::Online;
use super::sum::Sum;
use crate::model::{Affine, Quadratic};
use crate::solve::Lookahead;
use crate::{Result, Waiting};

/// The relative tolerance to which the fitted model is solved, if that can be met quickly.
const TOLERANCE: f64 = 1e-7;

#[derive(Debug)]
pub(super) enum Rule {
    Never,
    /// The amount deferred as a line in the total load, before it is clamped.
    Heuristic(Option<Affine<f64>>),
    Optimal(Lookahead),
    Online(Online),
    Clairvoyant(Vec<f64>),
}

impl Rule {
    fn name(&self) -> &'static str {
        match self {
            Self::Never => "never-defer",
            Self::Heuristic(_) => "paper-heuristic",
            Self::Optimal(_) => "optimal",
            Self::Online(_) => "online",
            Self::Clairvoyant(_) => "clairvoyant",
        }
    }

    /// What the busy slot with this index defers.
    pub fn action(&self, index: usize, pending: f64, demand: f64) -> f64 {
        match self {
            Self::Never | Self::Heuristic(None) => 0.0,
            Self::Heuristic(Some(line)) => line.at(&(pending + demand)).clamp(0.0, demand),
            Self::Optimal(rule) => rule.action(pending, demand),
            Self::Online(learner) => learner.action(index, pending, demand),
            Self::Clairvoyant(deferred) => deferred[index],
        }
    }
}

/// One policy's totals over a log. Work deferred from the last slot is served and charged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// `never-defer`, `paper-heuristic`, `optimal`, `online` or `clairvoyant`.
    pub name: &'static str,
    /// The sum of the squared loads.
    pub service_cost: f64,
    /// The sum of the waiting costs, one at most for each slot.
    pub waiting_cost: f64,
    /// The greatest load of a slot.
    pub peak_load: f64,
    /// The share of all demand that waits a slot.
    pub share_deferred: f64,
}

impl Outcome {
    /// Service and waiting together.
    pub fn total_cost(&self) -> f64 {
        self.service_cost + self.waiting_cost
    }
}

/// A log under each policy; see [`Log::replay`].
#[derive(Debug)]
pub struct Replay<'a> {
    pub(super) log: &'a Log,
    pub(super) rules: Vec<Rule>,
    fit: Fit,
    outcomes: Vec<Outcome>,
    expected_cost: f64,
    tolerance: f64,
    d: f64,
}

impl Log {
    /// Follows five policies through the log, with the waiting cost `d`, in `f64`.
    ///
    /// # Errors
    ///
    /// If `d` is one that [`Model::new`](crate::Model::new) refuses, or past a limit on work.
    pub fn replay(&self, d: f64, waiting: Waiting) -> Result<Replay<'_>> {
        self.replay_with(|_| d, waiting)
    }

    /// The same, with d set so that deferring one mean demand m costs `ratio`·m². That is
    /// d = `ratio`·m² under the fixed waiting cost, `ratio`·m under the linear, and `ratio` under the
    /// quadratic one.
    ///
    /// # Errors
    ///
    /// As for [`replay`](Self::replay).
    pub fn replay_relative(&self, ratio: f64, waiting: Waiting) -> Result<Replay<'_>> {
        let d = |fit: &Fit| match waiting {
            Waiting::Fixed => ratio * fit.mean_demand * fit.mean_demand,
            Waiting::Linear => ratio * fit.mean_demand,
            Waiting::Quadratic => ratio,
        };
        self.replay_with(d, waiting)
    }

    fn replay_with(&self, d: impl FnOnce(&Fit) -> f64, waiting: Waiting) -> Result<Replay<'_>> {
        let fit = self.fit();
        let d = d(&fit);
        let model = mixture(&fit.sizes, fit.arrival_probability, d, waiting)?;
        let (best, learnt) = rayon::join(
            || clairvoyant::deferrals(&self.busy, d, waiting),
            || {
                Ok((
                    Lookahead::solve(&model, TOLERANCE)?,
                    Online::learn(self, d, waiting)?,
                ))
            },
        );
        let (optimal, online): (Lookahead, Online) = learnt?;
        let (expected_cost, tolerance) = (
            optimal.average_cost * self.slots() as f64,
            optimal.tolerance,
        );
        let rules = vec![
            Rule::Never,
            Rule::Heuristic(model.heuristic_line()),
            Rule::Optimal(optimal),
            Rule::Online(online),
            Rule::Clairvoyant(best?),
        ];
        let price = model.largest().waiting_price();
        let outcomes = rules
            .par_iter()
            .map(|rule| self.outcome(rule, &price))
            .collect();
        Ok(Replay {
            log: self,
            rules,
            fit,
            outcomes,
            expected_cost,
            tolerance,
            d,
        })
    }

    fn outcome(&self, rule: &Rule, price: &Quadratic<f64>) -> Outcome {
        let [mut service, mut waiting, mut arrived, mut waited] = [Sum::default(); 4];
        let mut peak_load: f64 = 0.0;
        for step in self.steps(rule) {
            service.add(step.load * step.load);
            waiting.add(if step.deferred > 0.0 {
                price.at(&step.deferred)
            } else {
                0.0
            });
            arrived.add(step.demand);
            waited.add(step.deferred);
            peak_load = peak_load.max(step.load);
        }
        Outcome {
            name: rule.name(),
            service_cost: service.value(),
            waiting_cost: waiting.value(),
            peak_load,
            share_deferred: waited.value() / arrived.value(),
        }
    }
}

impl Replay<'_> {
    /// The totals of each policy, from `never-defer` to `clairvoyant`. Later versions may add more
    /// between those two.
    pub fn outcomes(&self) -> &[Outcome] {
        &self.outcomes
    }

    /// The fit that `paper-heuristic` and `optimal` use. It is from this same log.
    pub fn fit(&self) -> &Fit {
        &self.fit
    }

    /// The d that was used.
    pub fn waiting_cost(&self) -> f64 {
        self.d
    }

    /// The total that `optimal` would be expected to cost if the log did follow the fitted model.
    pub fn expected_cost(&self) -> f64 {
        self.expected_cost
    }

    /// The relative tolerance to which the fitted model was solved.
    pub fn tolerance(&self) -> f64 {
        self.tolerance
    }

    pub(crate) fn log(&self) -> &Log {
        self.log
    }
}
