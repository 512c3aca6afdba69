//! One policy's totals over a log.

use super::audit::Audit;
use super::log::Log;
use super::rule::Rule;
use super::sum::Sum;
use super::terms::Terms;
use crate::{Error, Result};

/// One policy's totals over a log. Work deferred from the last slot is served and charged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// `never-defer`, `paper-heuristic`, `optimal`, `online`, `adaptive`, `average-rate`,
    /// `optimal-available` or `clairvoyant`.
    pub name: &'static str,
    /// The sum of the squared loads.
    pub service_cost: f64,
    /// The sum of the waiting costs. The demand of a slot counts as one request.
    pub waiting_cost: f64,
    /// The greatest load of a slot.
    pub peak_load: f64,
    /// The share of all demand that waits at least one slot.
    pub share_deferred: f64,
    /// Whether the policy decides from the past and the present alone, so that it could be run.
    pub is_causal: bool,
}

impl Outcome {
    /// Service and waiting together.
    pub fn total_cost(&self) -> f64 {
        self.service_cost + self.waiting_cost
    }

    /// Follows `rule` through the log, and checks on the way that it meets every deadline.
    pub(super) fn of(rule: &Rule, log: &Log, terms: &Terms) -> Result<Self> {
        let [mut service, mut waiting, mut arrived, mut waited] = [Sum::default(); 4];
        let (mut peak_load, mut audit) = (0.0_f64, Audit::new(terms.deadline));
        let mut follower = rule.follow(log, terms.deadline);
        let mut is_feasible = true;
        while let Some((step, window)) = follower.advance() {
            let (unfinished, own_part) = rule.left_waiting(window, step.deferred);
            is_feasible &= audit.allows(step.slot, step.demand, step.load);
            service.add(step.load * step.load);
            waiting.add(terms.fee(step.deferred, unfinished));
            arrived.add(step.demand);
            waited.add(own_part);
            peak_load = peak_load.max(step.load);
        }
        if !(is_feasible && audit.has_served_up_to(i64::MAX)) {
            return Err(Error::Undefined(format!(
                "the schedule of {} does not serve all work by its deadline, so no cost is given; \
                 this is a fault of deferlab, so please report it with the log",
                rule.name()
            )));
        }
        Ok(Self {
            name: rule.name(),
            service_cost: service.value(),
            waiting_cost: waiting.value(),
            peak_load,
            share_deferred: waited.value() / arrived.value(),
            is_causal: rule.is_causal(),
        })
    }
}
