//! The result of `solve`, with every number as text. This is its JSON.

use deferlab::{Affine, PendingLaw, Piece, Quadratic};
use serde::Serialize;

use super::digest::Digest;
use super::parameters::Parameters;
use super::values::{Criterion, Waiting};

// The library's types, with each number rounded and written out.
pub type Span<F> = Piece<String, F>;
pub type Line = Affine<String>;
pub type Parabola = Quadratic<String>;
pub type Law = PendingLaw<String>;

#[derive(Serialize)]
pub struct Solution {
    #[serde(flatten)]
    pub parameters: Parameters,
    pub criterion: Criterion,
    pub waiting: Waiting,
    pub digits: usize,
    pub guarantee: String,
    pub average_cost: String,
    pub average_cost_bounds: [String; 2],
    pub bounds_allow_for_rounding: bool,
    pub policies: Vec<DemandPolicy>,
    pub at: Vec<State>,
    #[serde(flatten)]
    pub extras: Extras,
    pub notes: Vec<String>,
    #[serde(skip)]
    pub digest: Option<Digest>,
}

/// What only some criteria and parameters have.
#[derive(Default, Serialize)]
pub struct Extras {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regime: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub regime_description: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pending_law: Option<Law>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sweeps: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pruning_error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub backlog_cap: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sufficient_deadline: Option<usize>,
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
    pub optimal_average_cost_bounds: Option<[String; 2]>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate: Option<WrittenCertificate>,
}

#[derive(Serialize)]
pub struct WrittenCertificate {
    pub file: String,
    pub average_cost_bounds: [String; 2],
    pub pieces: usize,
}

#[derive(Serialize)]
pub struct DemandPolicy {
    /// The size that this slot brings, or 0 for none.
    pub demand: String,
    /// What the slots between the oldest unfinished request's and this one brought, oldest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earlier_demands: Option<Vec<String>>,
    /// Whether the last piece stands for infinitely many.
    pub truncated: bool,
    pub pieces: Vec<Span<Line>>,
}

#[derive(Serialize)]
pub struct Stage {
    pub k: usize,
    pub pieces: Vec<Span<Line>>,
    pub cost_function: Vec<Span<Parabola>>,
}

#[derive(Serialize)]
pub struct State {
    /// The size that the slot brings, or 0 for none. The closed forms leave it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<String>,
    pub pending: String,
    pub deferred: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excess_cost: Option<String>,
}

impl State {
    pub fn new(demand: String, pending: String, deferred: String) -> Self {
        Self {
            demand: Some(demand),
            pending,
            deferred,
            cost: None,
            excess_cost: None,
        }
    }
}

/// The `pieces`, with each end as `text` writes it.
pub fn spans<S, F, G>(
    pieces: &[Piece<S, F>],
    text: impl Fn(&S) -> String,
    formula: impl Fn(&F) -> G,
) -> Vec<Span<G>> {
    let spans = pieces.iter().map(|piece| piece.map(&text, &formula));
    spans.collect()
}

pub fn lines<S>(pieces: &[Piece<S, Affine<S>>], text: impl Fn(&S) -> String) -> Vec<Span<Line>> {
    spans(pieces, &text, |rule| rule.map(&text))
}
