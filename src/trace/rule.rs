//! The policies that can be replayed, and what each does slot by slot.

use super::adaptive::Adaptive;
use super::classics;
use super::log::Log;
use super::online::Online;
use super::window::{Walk, Window};
use crate::model::Affine;
use crate::solve::Lookahead;

/// One slot under one policy.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// The slot's number.
    pub slot: i64,
    /// What arrives in it.
    pub demand: f64,
    /// The work that is left pending at its end. With a deadline of two slots, that is a part of its
    /// own demand.
    pub deferred: f64,
    /// What is served in it.
    pub load: f64,
}

#[derive(Debug)]
pub(super) enum Rule {
    Never,
    /// The amount deferred, as a line in the pending work plus the demand, before it is clamped.
    /// `None` never defers.
    Heuristic(Option<Affine<f64>>),
    Optimal(Lookahead),
    Online(Online),
    Adaptive(Adaptive),
    AverageRate,
    OptimalAvailable,
    /// The work left pending by each slot that may leave any.
    Clairvoyant(Vec<f64>),
}

/// Takes a slot's window and the work that it finds pending, and gives the work that it leaves
/// pending.
type Decision<'a> = Box<dyn FnMut(&Window, f64) -> f64 + Send + Sync + 'a>;

impl Rule {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Never => "never-defer",
            Self::Heuristic(_) => "paper-heuristic",
            Self::Optimal(_) => "optimal",
            Self::Online(_) => "online",
            Self::Adaptive(_) => "adaptive",
            Self::AverageRate => "average-rate",
            Self::OptimalAvailable => "optimal-available",
            Self::Clairvoyant(_) => "clairvoyant",
        }
    }

    /// Whether it decides from the past and the present alone.
    pub fn is_causal(&self) -> bool {
        !matches!(
            self,
            Self::Heuristic(_) | Self::Optimal(_) | Self::Clairvoyant(_)
        )
    }

    /// How many requests are unfinished at the end of a slot, and how much of the slot's own demand
    /// is left. All rules but `AverageRate` serve the oldest first.
    pub fn left_waiting(&self, window: &Window, pending: f64) -> (usize, f64) {
        match self {
            Self::AverageRate => (
                window.requests().count(),
                window.demand() * (1.0 - 1.0 / window.deadline() as f64),
            ),
            _ => (window.unfinished(pending), pending.min(window.demand())),
        }
    }

    pub fn follow<'a>(&'a self, log: &'a Log, deadline: usize) -> Follower<'a> {
        let decide: Decision = match self {
            Self::Never | Self::Heuristic(None) => Box::new(|_, _| 0.0),
            Self::Heuristic(Some(line)) => where_work_may_wait(|_, window, pending| {
                let demand = window.demand();
                line.at(&(pending + demand)).clamp(0.0, demand)
            }),
            Self::Optimal(rule) => {
                where_work_may_wait(|_, window, pending| rule.action(pending, window.demand()))
            }
            Self::Online(learner) => where_work_may_wait(|index, window, pending| {
                learner.action(index, pending, window.demand())
            }),
            Self::Adaptive(learner) => {
                let mut leave = learner.follow();
                Box::new(move |window, pending| leave(window, pending + window.demand()))
            }
            Self::AverageRate => Box::new(|window, _| classics::average_rate(window)),
            Self::OptimalAvailable => Box::new(|window, pending| {
                classics::optimal_available(window, pending + window.demand())
            }),
            Self::Clairvoyant(left) => where_work_may_wait(|index, window, pending| {
                window.without_rounding_excess(left[index].min(pending + window.demand()))
            }),
        };
        Follower {
            walk: Walk::new(&log.busy, deadline),
            pending: 0.0,
            decide,
        }
    }
}

/// Calls `decide` only in the slots that may leave work pending, and passes it their index, counted
/// from 0. With a deadline of two slots those are the busy slots.
fn where_work_may_wait<'a>(
    decide: impl Fn(usize, &Window, f64) -> f64 + Send + Sync + 'a,
) -> Decision<'a> {
    let mut count = 0;
    Box::new(move |window, pending| {
        if window.allowed(0) == 0.0 {
            return 0.0;
        }
        count += 1;
        decide(count - 1, window, pending)
    })
}

/// Applies a rule to a log, one slot at a time.
pub(super) struct Follower<'a> {
    walk: Walk<'a>,
    pending: f64,
    decide: Decision<'a>,
}

impl Follower<'_> {
    pub fn advance(&mut self) -> Option<(Step, &Window)> {
        let window = self.walk.advance()?;
        let (demand, deferred) = (window.demand(), (self.decide)(window, self.pending));
        let step = Step {
            slot: window.slot,
            demand,
            deferred,
            // Rounding can put a load of 0 just below it. If it were further below, `Audit` would
            // find that the loads do not add up.
            load: (demand - deferred + self.pending).max(0.0),
        };
        self.pending = deferred;
        Some((step, window))
    }
}
