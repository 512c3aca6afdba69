//! The result of `replay`, as its JSON has it.

use deferlab::trace::{self, Log};
use serde::Serialize;

use super::replay_arguments::Replay;
use super::values::Waiting;

#[derive(Serialize)]
pub struct Comparison {
    pub slot: String,
    pub waiting: Waiting,
    pub d: Float,
    pub deadline: usize,
    pub requests: usize,
    pub zero_size_requests: usize,
    pub skipped_rows: usize,
    pub skipped: Vec<SkippedRows>,
    pub slots: u64,
    pub busy_slots: usize,
    pub first_slot: String,
    pub last_slot: String,
    pub first_time: String,
    pub last_time: String,
    pub fit: Fit,
    pub policies: Vec<Policy>,
    pub recommended: Recommendation,
    pub least_cost_bounds: [Float; 2],
    pub reading: Vec<String>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
}

/// An `f64`, which JSON gets as the shortest text that identifies it.
#[derive(Clone, Copy)]
pub struct Float(pub f64);

impl Serialize for Float {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(format!("{:?}", self.0 + 0.0).trim_end_matches(".0"))
    }
}

#[derive(Serialize)]
pub struct Fit {
    pub arrival_probability: Float,
    pub mean_demand: Float,
    pub demand_range: [Float; 2],
    pub variation: Float,
    pub busy_after_busy: Option<Float>,
    pub busy_after_empty: Option<Float>,
    pub correlation: Option<Float>,
    pub demands: Vec<Demand>,
    pub expected_optimal_cost: Option<Float>,
    pub tolerance: Option<String>,
    pub assessment: Vec<String>,
}

#[derive(Serialize)]
pub struct Demand {
    size: Float,
    probability: Float,
}

#[derive(Serialize)]
pub struct Policy {
    pub name: &'static str,
    pub total_cost: Float,
    pub service_cost: Float,
    pub waiting_cost: Float,
    pub peak_load: Float,
    pub share_deferred: Float,
    pub loses_to_never_defer: bool,
    pub is_causal: bool,
}

#[derive(Serialize)]
pub struct Recommendation {
    pub policy: &'static str,
    /// A share of the cost of never deferring.
    pub saving: Float,
}

#[derive(Serialize)]
pub struct SkippedRows {
    reason: String,
    rows: usize,
    first_row: u64,
}

impl Comparison {
    pub fn new(request: &Replay, deadline: usize, log: &Log, replay: &trace::Replay) -> Self {
        let outcomes = replay.outcomes();
        let policy = |index: usize| {
            let outcome = &outcomes[index];
            Policy {
                name: outcome.name,
                total_cost: Float(outcome.total_cost()),
                service_cost: Float(outcome.service_cost),
                waiting_cost: Float(outcome.waiting_cost),
                peak_load: Float(outcome.peak_load),
                share_deferred: Float(outcome.share_deferred),
                loses_to_never_defer: replay.loses(outcome),
                is_causal: outcome.is_causal,
            }
        };
        let policies: Vec<_> = replay.order_in_files().into_iter().map(policy).collect();
        let skipped = log.skipped().iter().map(|skipped| SkippedRows {
            reason: skipped.reason.clone(),
            rows: skipped.rows,
            first_row: skipped.first_row,
        });
        let (best, least) = (replay.recommended(), replay.least_cost());
        let [first_time, last_time] = log.first_and_last_time();
        Self {
            slot: request.slot.trim().into(),
            waiting: request.waiting,
            d: Float(replay.waiting_cost()),
            deadline,
            requests: log.requests(),
            zero_size_requests: log.zero_sizes(),
            skipped_rows: log.skipped().iter().map(|skipped| skipped.rows).sum(),
            skipped: skipped.collect(),
            slots: log.slots(),
            busy_slots: log.busy_slots().len(),
            first_slot: log.start_of(log.span()[0]),
            last_slot: log.start_of(log.span()[1]),
            first_time,
            last_time,
            fit: Fit::of(replay, deadline),
            notes: notes(&policies, deadline, least.low < least.high),
            policies,
            recommended: Recommendation {
                policy: best.name,
                saving: Float(1.0 - best.total_cost() / outcomes[0].total_cost()),
            },
            least_cost_bounds: [least.low, least.high].map(Float),
            reading: log.notes().to_vec(),
            warnings: log.warnings().to_vec(),
        }
    }
}

impl Fit {
    fn of(replay: &trace::Replay, deadline: usize) -> Self {
        let fit = replay.fit();
        let demands = fit.sizes.iter().map(|&(size, share)| Demand {
            size: Float(size),
            probability: Float(share * fit.arrival_probability),
        });
        Self {
            arrival_probability: Float(fit.arrival_probability),
            mean_demand: Float(fit.mean_demand),
            demand_range: fit.demand_range.map(Float),
            variation: Float(fit.variation),
            busy_after_busy: fit.busy_after_busy.map(Float),
            busy_after_empty: fit.busy_after_empty.map(Float),
            correlation: fit.correlation.map(Float),
            demands: demands.collect(),
            expected_optimal_cost: (deadline == 2).then_some(Float(replay.expected_cost())),
            tolerance: (deadline == 2).then(|| format!("{:.0e}", replay.tolerance())),
            assessment: fit.assessment.clone(),
        }
    }
}

fn notes(policies: &[Policy], deadline: usize, is_bounded: bool) -> Vec<String> {
    let losers = policies.iter().filter(|policy| policy.loses_to_never_defer);
    let mut notes: Vec<_> = losers
        .map(|policy| {
            format!(
                "On this log, {} costs more than never deferring.",
                policy.name
            )
        })
        .collect();
    let learners = if deadline == 2 {
        "paper-heuristic and optimal were fitted on this same log, which flatters them. online and \
         adaptive learn from past slots only."
    } else {
        "paper-heuristic, optimal and online are left out, as they are made for a deadline of 2 \
         slots. adaptive learns from past slots only."
    };
    let clairvoyant = if is_bounded {
        "clairvoyant knows the whole log, and serves the oldest request first. Another schedule may \
         cost less, so the least cost of all is only bounded."
    } else {
        "clairvoyant knows the whole log, and no schedule costs less."
    };
    notes.push(format!(
        "{learners} average-rate and optimal-available take no account of the waiting cost. \
         {clairvoyant} Every schedule was checked to serve all work by its deadline. All is computed \
         in f64."
    ));
    notes
}
