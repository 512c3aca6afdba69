//! The result of `solve`, with every number as text. This is its JSON.

use deferlab::{Piecewise, Policy, Real};
use serde::Serialize;

use super::arguments::{Criterion, Waiting};
use super::parameters::Parameters;

#[derive(Serialize)]
pub struct Solution {
    #[serde(flatten)]
    pub parameters: Parameters,
    pub criterion: Criterion,
    pub waiting: Waiting,
    pub digits: usize,
    pub guarantee: String,
    pub regime: &'static str,
    pub regime_description: &'static str,
    pub average_cost: String,
    pub policies: Vec<DemandPolicy>,
    pub pending_law: Law,
    pub at: Vec<State>,
    #[serde(flatten)]
    pub extras: Extras,
    pub notes: Vec<String>,
}

/// What only some criteria and parameters have.
#[derive(Default, Serialize)]
pub struct Extras {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost_function: Option<Vec<Span<Parabola>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative_cost_function: Option<Vec<Span<Parabola>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excess_cost_function: Option<Vec<Span<Parabola>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_excess_cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal_average_cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_of_anarchy: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_known_price_of_anarchy: Option<String>,
    /// The first two stairs of the equilibrium that has it, if that is a staircase.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_known_stairs: Option<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub never_defer_is_equilibrium: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stage: Option<Stage>,
}

#[derive(Serialize)]
pub struct DemandPolicy {
    pub demand: String,
    /// Whether the last piece stands for infinitely many.
    pub truncated: bool,
    pub pieces: Vec<Span<Line>>,
}

#[derive(Serialize)]
pub struct Span<F> {
    pub from: String,
    pub to: String,
    pub includes_from: bool,
    pub includes_to: bool,
    #[serde(flatten)]
    pub formula: F,
}

#[derive(Serialize)]
pub struct Line {
    pub slope: String,
    pub intercept: String,
}

#[derive(Serialize)]
pub struct Parabola {
    pub square: String,
    pub linear: String,
    pub constant: String,
}

#[derive(Serialize)]
pub struct Stage {
    pub k: usize,
    pub pieces: Vec<Span<Line>>,
    pub cost_function: Vec<Span<Parabola>>,
}

#[derive(Serialize)]
pub struct Law {
    pub atoms: Vec<Atom>,
    pub remaining_probability: String,
    pub limit: Option<String>,
}

#[derive(Serialize)]
pub struct Atom {
    pub pending: String,
    pub probability: String,
}

#[derive(Serialize)]
pub struct State {
    /// The size of the request, if there are several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<String>,
    pub pending: String,
    pub deferred: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excess_cost: Option<String>,
}

/// The pieces of `function`, with each end as `text` writes it.
pub fn spans<F, G>(
    function: &Piecewise<Real, F>,
    text: impl Fn(&Real) -> String,
    formula: impl Fn(&F) -> G,
) -> Vec<Span<G>> {
    let spans = function.pieces().iter().map(|piece| Span {
        from: text(&piece.from),
        to: text(&piece.to),
        includes_from: piece.includes_from,
        includes_to: piece.includes_to,
        formula: formula(&piece.formula),
    });
    spans.collect()
}

pub fn lines(policy: &Policy<Real>, text: impl Fn(&Real) -> String) -> Vec<Span<Line>> {
    spans(policy, &text, |rule| Line {
        slope: text(&rule.slope),
        intercept: text(&rule.intercept),
    })
}
