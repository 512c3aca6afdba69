//! Asking the library for what `solve` and `simulate` print about several sizes.

use deferlab::{Bounds, Error, Mixture, Number, Policy, Real, report};
use serde::Serialize;

use super::arguments::{Criterion, Waiting};
use super::parameters::{Parameters, given};
use super::problem::Settings;
use super::refusal::Refusal;
use super::solution::{DemandPolicy, State, lines};

const DEFAULT_TOLERANCE: &str = "1e-9";

/// Under the fixed cost, the heuristic's own cost function has a jump for each history of sizes. With
/// no tolerance given, its bounds are the first of these that can be reached.
const FALLBACKS: [&str; 4] = [DEFAULT_TOLERANCE, "1e-7", "1e-5", "1e-3"];

/// The bounds are rounded outwards to this many digits.
const BOUND_DIGITS: usize = 15;

/// The result. This is its JSON.
#[derive(Serialize)]
pub struct MixedSolution {
    #[serde(flatten)]
    pub parameters: Parameters,
    pub criterion: Criterion,
    pub waiting: Waiting,
    pub digits: usize,
    pub tolerance: String,
    pub guarantee: String,
    pub average_cost: String,
    pub average_cost_bounds: [String; 2],
    pub bounds_allow_for_rounding: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal_average_cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal_average_cost_bounds: Option<[String; 2]>,
    pub sweeps: usize,
    pub pruning_error: String,
    pub policies: Vec<DemandPolicy>,
    pub at: Vec<State>,
    pub notes: Vec<String>,
}

/// A policy for each size, and what it costs.
pub struct Solved {
    pub mixture: Mixture<Real>,
    pub policies: Vec<Policy<f64>>,
    pub cost: Bounds<Real>,
    /// The policies without rounding, or else the exact values of the rounded ones.
    exact: Vec<Policy<Real>>,
    pub solution: MixedSolution,
}

pub fn solve(
    mixture: Mixture<Real>,
    settings: &Settings,
    list_pieces: bool,
) -> Result<Solved, Refusal> {
    let width = |text: &str| {
        text.parse::<Real>()
            .map_or(f64::NAN, |value| value.to_f64())
    };
    let asked = settings.tolerance.as_deref();
    let mut tolerance = asked.unwrap_or(DEFAULT_TOLERANCE);
    let optimum = mixture.optimum(width(tolerance))?;
    let is_heuristic = settings.criterion == Criterion::Approximate;
    let (exact, policies, cost) = if is_heuristic {
        let exact = mixture.heuristic();
        let policies: Vec<_> = exact.iter().map(Policy::to_f64).collect();
        let mut cost = mixture.average_cost(&policies, width(tolerance));
        for wider in &FALLBACKS[1..] {
            if asked.is_none() && matches!(cost, Err(Error::Limit(_))) {
                (tolerance, cost) = (wider, mixture.average_cost(&policies, width(wider)));
            }
        }
        (exact, policies, cost?)
    } else {
        (
            optimum.policies.iter().map(Policy::to_real).collect(),
            optimum.policies,
            optimum.average_cost.clone(),
        )
    };

    // A number from f64 gets the digits that identify it, and no more.
    let number = |value: &Real| match settings.digits {
        17.. if !is_heuristic => format!("{:?}", value.to_f64() + 0.0)
            .trim_end_matches(".0")
            .to_owned(),
        _ => settings.text(value),
    };
    let (mut listed, mut at) = (Vec::new(), Vec::new());
    for ((size, _), policy) in mixture.demands().zip(&exact) {
        if list_pieces {
            listed.push(DemandPolicy {
                demand: given(&size),
                truncated: false,
                pieces: lines(policy, number),
            });
        }
        for x in &settings.states {
            let top = &policy.pieces()[policy.pieces().len() - 1].to;
            let deferred = policy
                .at(x.min(top))?
                .clamp(Real::ratio(0, 1), size.clone());
            at.push(State {
                demand: Some(given(&size)),
                pending: settings.text(x),
                deferred: number(&deferred),
                cost: None,
                excess_cost: None,
            });
        }
    }
    let about_the_policy = if is_heuristic {
        format!(
            "The policy is correctly rounded to {} significant digits, and its cost lies within \
             the bounds.",
            settings.digits
        )
    } else {
        "No policy costs less than the lower bound, and this one, with all its digits, at most \
         the upper. Its actions are only near the optimal ones."
            .into()
    };
    let solution = MixedSolution {
        parameters: Parameters::of_mixture(&mixture),
        criterion: settings.criterion,
        waiting: settings.waiting,
        digits: settings.digits,
        tolerance: tolerance.trim().into(),
        guarantee: format!(
            "{about_the_policy} The bounds come from f64: they are widened by an estimate of the \
             rounding error, and do not rigorously allow for it. The average cost is the shortest \
             decimal between them."
        ),
        average_cost: shortest(&cost),
        average_cost_bounds: outwards(&cost),
        bounds_allow_for_rounding: false,
        optimal_average_cost: is_heuristic.then(|| shortest(&optimum.average_cost)),
        optimal_average_cost_bounds: is_heuristic.then(|| outwards(&optimum.average_cost)),
        sweeps: optimum.sweeps,
        pruning_error: format!("{:.1e}", optimum.pruning_error),
        policies: listed,
        at,
        notes: settings.notes(),
    };
    Ok(Solved {
        mixture,
        policies,
        cost,
        exact,
        solution,
    })
}

impl Solved {
    /// Draws the policies, if a plot was asked for.
    pub fn plot(&self, settings: &Settings) -> Result<(), Refusal> {
        if let Some(path) = &settings.plot {
            report::plot_policies(&self.mixture, &self.exact, settings.criterion.title())?
                .write(path)?;
        }
        Ok(())
    }
}

/// Each bound is first moved by the most that rounding to nearest can move it back.
fn outwards(bounds: &Bounds<Real>) -> [String; 2] {
    let nudge = Real::ratio(1, 18 * 10_i64.pow(BOUND_DIGITS as u32 - 2));
    [&bounds.low * (1 - &nudge), &bounds.high * (1 + nudge)]
        .map(|bound| format!("{bound:.BOUND_DIGITS$}"))
}

fn shortest(bounds: &Bounds<Real>) -> String {
    let middle = (&bounds.low + &bounds.high) / 2;
    let rounded = (1..=BOUND_DIGITS + 2)
        .filter_map(|digits| format!("{middle:.digits$}").parse::<Real>().ok());
    let mut inside = rounded.filter(|value| (&bounds.low..=&bounds.high).contains(&value));
    inside.next().unwrap_or_else(|| middle.clone()).to_string()
}
