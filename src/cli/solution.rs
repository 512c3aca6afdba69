//! The result of `solve`. This is its JSON.

use std::ops::Deref;

use deferlab::{Affine, PendingLaw, Piece, Quadratic};
use serde::{Serialize, Serializer};

use super::digest::Digest;
use super::figure::Figure;
use super::parameters::Parameters;
use super::rounding::Rounding;
use super::values::{Criterion, Waiting};

pub type Span<F> = Piece<Figure, F>;
pub type Line = Affine<Figure>;
pub type Parabola = Quadratic<Figure>;

pub struct Law(pub PendingLaw<Figure>);

/// The pieces of a function.
pub struct Pieces<F>(pub Vec<Span<F>>);

impl<F> Deref for Pieces<F> {
    type Target = [Span<F>];

    fn deref(&self) -> &[Span<F>] {
        &self.0
    }
}

// The library says how its types are written once their numbers are text.
impl Serialize for Law {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        self.0.map(Figure::to_string).serialize(writer)
    }
}

impl Serialize for Pieces<Line> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let text = Figure::to_string;
        writer.collect_seq(
            self.iter()
                .map(|piece| piece.map(text, |rule| rule.map(text))),
        )
    }
}

impl Serialize for Pieces<Parabola> {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let text = Figure::to_string;
        writer.collect_seq(
            self.iter()
                .map(|piece| piece.map(text, |cost| cost.map(text))),
        )
    }
}

#[derive(Serialize)]
pub struct Solution {
    #[serde(flatten)]
    pub parameters: Parameters,
    pub criterion: Criterion,
    pub waiting: Waiting,
    pub digits: usize,
    pub guarantee: String,
    pub average_cost: Figure,
    pub average_cost_bounds: [String; 2],
    pub bounds_allow_for_rounding: bool,
    pub policies: Vec<DemandPolicy>,
    pub at: Vec<State>,
    #[serde(flatten)]
    pub extras: Extras,
    pub notes: Vec<Note>,
    #[serde(skip)]
    pub digest: Option<Digest>,
    #[serde(skip)]
    pub display: Display,
}

/// What only the text needs.
pub struct Display {
    pub rounding: Rounding,
    pub basis: Basis,
    pub never_defer_cost: Figure,
    pub shows_cost_function: bool,
    /// Whether there is a cost function that was not asked for.
    pub offers_cost_function: bool,
    /// What became of the search for a costlier equilibrium, if it found none.
    pub search_for_worse: Option<&'static str>,
}

/// How the policy and its cost were found.
#[derive(Clone, Copy)]
pub enum Basis {
    /// Both are exact.
    ClosedForm,
    /// The policy is exact, and its cost is bounded in `f64`.
    Heuristic,
    /// The cost is exact, and the policy is in `f64`.
    ExactCost,
    /// Value iteration, with bounds that a certificate proves.
    ProvedBounds,
    /// Value iteration, with bounds from `f64`.
    EstimatedBounds,
}

/// A caveat.
pub enum Note {
    Everywhere(String),
    /// The text says the same in its own place, or leaves out what this is about.
    JsonOnly(String),
}

impl Note {
    pub fn for_people(&self) -> Option<&str> {
        match self {
            Self::Everywhere(note) => Some(note),
            Self::JsonOnly(_) => None,
        }
    }
}

impl Serialize for Note {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        let (Self::Everywhere(note) | Self::JsonOnly(note)) = self;
        writer.serialize_str(note)
    }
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
    pub cost_function: Option<Pieces<Parabola>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub relative_cost_function: Option<Pieces<Parabola>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excess_cost_function: Option<Pieces<Parabola>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_excess_cost: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal_average_cost: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub optimal_average_cost_bounds: Option<[String; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_of_anarchy: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_known_price_of_anarchy: Option<Figure>,
    /// The first two stairs of the equilibrium that has it, if that is a staircase.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub worst_known_stairs: Option<[Figure; 2]>,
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
    pub demand: Figure,
    /// What the slots between the oldest unfinished request's and this one brought, oldest first.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub earlier_demands: Option<Vec<Figure>>,
    /// Whether the last piece stands for infinitely many.
    pub truncated: bool,
    pub pieces: Pieces<Line>,
}

#[derive(Serialize)]
pub struct Stage {
    pub k: usize,
    pub pieces: Pieces<Line>,
    pub cost_function: Pieces<Parabola>,
}

#[derive(Serialize)]
pub struct State {
    /// The size that the slot brings, or 0 for none. The closed forms leave it out.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub demand: Option<Figure>,
    pub pending: Figure,
    pub deferred: Figure,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cost: Option<Figure>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub excess_cost: Option<Figure>,
}

impl State {
    pub fn new(demand: Figure, pending: Figure, deferred: Figure) -> Self {
        Self {
            demand: Some(demand),
            pending,
            deferred,
            cost: None,
            excess_cost: None,
        }
    }
}

/// The `pieces`, with each end as a figure.
pub fn spans<S, F, G>(
    pieces: &[Piece<S, F>],
    figure: impl Fn(&S) -> Figure,
    formula: impl Fn(&F) -> G,
) -> Pieces<G> {
    let spans = pieces.iter().map(|piece| piece.map(&figure, &formula));
    Pieces(spans.collect())
}

pub fn lines<S>(pieces: &[Piece<S, Affine<S>>], figure: impl Fn(&S) -> Figure) -> Pieces<Line> {
    spans(pieces, &figure, |rule| rule.map(&figure))
}
