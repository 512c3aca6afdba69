//! The result of `check`, with every number as text. This is its JSON.

use deferlab::check::{Enclosure, Grade, Measure, Table, Verdict};
use deferlab::{Problem, Real};
use serde::Serialize;

use super::check_arguments::Check;
use super::parameters::Parameters;
use super::values::{Criterion, Waiting};

#[derive(Serialize)]
pub struct Report {
    #[serde(flatten)]
    pub parameters: Parameters,
    pub criterion: Criterion,
    waiting: Waiting,
    /// The rows of a table, or the pieces of `solve`'s policy, which need no `between`.
    pub rows: usize,
    pub between: Option<String>,
    average_cost: String,
    average_cost_bounds: [String; 2],
    optimal_average_cost: String,
    optimal_average_cost_bounds: [String; 2],
    relative_error: String,
    relative_error_bounds: [String; 2],
    bellman_residual: Option<String>,
    bellman_residual_bounds: Option<[String; 2]>,
    bellman_residual_at: Option<State>,
    worst_excess_cost: Option<String>,
    worst_excess_cost_bounds: Option<[String; 2]>,
    worst_excess_cost_at: Option<State>,
    /// The pending work of `worst_excess_cost_at`.
    worst_state: Option<String>,
    nash_regret: Option<String>,
    nash_regret_bounds: Option<[String; 2]>,
    nash_regret_at: Option<State>,
    bounds_allow_for_rounding: bool,
    /// For each result that is null, the reason why it does not exist.
    missing: Missing,
    pub max_error: Option<Limit>,
    warnings: Vec<String>,
    notes: Vec<String>,
    #[serde(skip)]
    pub grade: Grade,
    #[serde(skip)]
    pub digits: usize,
    /// Whether the text must say which size a slot brings, besides the pending work.
    #[serde(skip)]
    pub names_demands: bool,
}

#[derive(Serialize)]
struct State {
    pending: String,
    demand: String,
    recent: Vec<String>,
    deferred: String,
    better: String,
}

#[derive(Serialize)]
struct Missing {
    #[serde(skip_serializing_if = "Option::is_none")]
    bellman_residual: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    worst_excess_cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    nash_regret: Option<String>,
}

/// How the policy fares against `--max-error`.
#[derive(Serialize)]
pub struct Limit {
    pub limit: String,
    #[serde(serialize_with = "name")]
    pub verdict: Verdict,
}

fn name<W: serde::Serializer>(verdict: &Verdict, writer: W) -> Result<W::Ok, W::Error> {
    writer.serialize_str(match verdict {
        Verdict::Within => "within",
        Verdict::Beyond => "beyond",
        Verdict::Undecided => "undecided",
    })
}

impl Limit {
    pub fn new(limit: f64, verdict: Verdict) -> Self {
        let limit = float_text(limit);
        Self { limit, verdict }
    }
}

/// A number with the digits that identify it.
pub fn float_text(value: f64) -> String {
    format!("{:?}", value + 0.0)
        .trim_end_matches(".0")
        .to_owned()
}

fn parts(measure: &Measure) -> (Option<String>, Option<[String; 2]>, Option<State>) {
    let Ok(worst) = measure else {
        return (None, None, None);
    };
    let state = State {
        pending: float_text(worst.state.pending),
        demand: float_text(worst.state.demand),
        recent: worst.state.recent.iter().copied().map(float_text).collect(),
        deferred: float_text(worst.state.deferred),
        better: float_text(worst.state.better),
    };
    let value: &Enclosure = &worst.value;
    (
        Some(value.shortest_decimal()),
        Some(value.to_decimals()),
        Some(state),
    )
}

impl Report {
    pub fn new(
        flags: &Check,
        problem: &Problem<Real>,
        table: &Table,
        grade: Grade,
        max_error: Option<Limit>,
        digits: usize,
    ) -> Self {
        let definition = &flags.definition;
        let (bellman_residual, bellman_residual_bounds, bellman_residual_at) =
            parts(&grade.bellman_residual);
        let (worst_excess_cost, worst_excess_cost_bounds, worst_excess_cost_at) =
            parts(&grade.worst_excess_cost);
        let (nash_regret, nash_regret_bounds, nash_regret_at) = parts(&grade.nash_regret);
        let optimal = &grade.optimal_average_cost;
        let is_exact = optimal.low == optimal.high;
        Self {
            parameters: Parameters::of_problem(
                problem,
                definition.psi.is_none(),
                definition.bursts.chances().is_some(),
            ),
            criterion: flags.criterion,
            waiting: definition.waiting,
            rows: table.rows(),
            between: (!table.has_pieces()).then(|| flags.between.to_string()),
            average_cost: grade.average_cost.shortest_decimal(),
            average_cost_bounds: grade.average_cost.to_decimals(),
            optimal_average_cost: match is_exact {
                true => format!("{:.digits$}", optimal.low),
                false => optimal.shortest_decimal(),
            },
            optimal_average_cost_bounds: optimal.to_decimals(if is_exact { digits } else { 0 }),
            relative_error: grade.relative_error.shortest_decimal(),
            relative_error_bounds: grade.relative_error.to_decimals(),
            bellman_residual,
            bellman_residual_bounds,
            bellman_residual_at,
            worst_state: worst_excess_cost_at
                .as_ref()
                .map(|state| state.pending.clone()),
            worst_excess_cost,
            worst_excess_cost_bounds,
            worst_excess_cost_at,
            nash_regret,
            nash_regret_bounds,
            nash_regret_at,
            bounds_allow_for_rounding: grade.bounds_allow_for_rounding,
            missing: Missing {
                bellman_residual: grade.bellman_residual.clone().err(),
                worst_excess_cost: grade.worst_excess_cost.clone().err(),
                nash_regret: grade.nash_regret.clone().err(),
            },
            max_error,
            warnings: grade.warnings.clone(),
            notes: grade.notes.clone(),
            grade,
            digits,
            names_demands: has_several_situations(problem),
        }
    }

    pub fn passes(&self) -> bool {
        self.max_error
            .as_ref()
            .is_none_or(|limit| limit.verdict == Verdict::Within)
    }
}

fn has_several_situations(problem: &Problem<Real>) -> bool {
    problem.sizes().len() > 1 || !matches!(problem.deadline(), deferlab::Deadline::Slots(..=2))
}
