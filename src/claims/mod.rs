//! The paper's claims, each with a verdict that is computed when it is asked for.
//!
//! ```
//! use deferlab::claims::{Options, Verdict, verify};
//!
//! let mut options = Options::default();
//! options.ids = vec!["lemma-4.2".into()];
//! assert_eq!(verify(&options)?[0].verdict, Verdict::Holds);
//! # Ok::<(), deferlab::Error>(())
//! ```

mod algebra;
mod algorithm;
mod anarchy_bound;
mod catalogue;
mod claim;
#[cfg(test)]
mod export;
mod finding;
mod general;
mod numerical;
mod paper;
mod report;
mod run;
mod samples;
#[cfg(test)]
mod tests;
mod trial;

use rayon::prelude::*;

pub use report::{
    Answer, Coverage, Erratum, Evidence, Example, Method, Outcome, Report, Source, Verdict,
};

use crate::{Error, Model, Real, Result, Waiting};
use claim::Claim;

/// The values that [`Options::bits`] may take.
pub const BITS: std::ops::RangeInclusive<u32> = 16..=8192;

/// The theorems of `proofs/Statements.v` that go beyond the paper, and what each says.
pub(crate) const OWN_THEOREMS: [(&str, &str); 7] = [
    (
        "bellman_solution",
        "the Bellman equation has exactly one bounded solution J",
    ),
    ("lower_envelope", "J is the lower envelope of the plans"),
    ("jump_epochs", "the plans cross where the closed forms say"),
    ("theorem_4_1", "an equilibrium exists for all parameters"),
    (
        "price_of_anarchy_supremum",
        "the price of anarchy of that one equilibrium has the supremum 2 − 1/√2",
    ),
    (
        "approximate_excess_cost",
        "the excess cost of the approximate policy has a closed form",
    ),
    (
        "certificate_sound",
        "the bounds of a certificate hold if the checker in Coq accepts it",
    ),
];

/// What [`verify`] checks. The default is every claim, at the built-in sample of parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The claims to check, in this order; all of them if empty.
    pub ids: Vec<String>,
    /// Your own parameters, in place of the built-in sample. Each claim has its own waiting cost.
    pub model: Option<Model<Real>>,
    /// Recursions and series must come within 2^−`bits` of their limits, relatively. The default,
    /// 384, is 115 digits. Exact checks do not depend on it.
    pub bits: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            ids: Vec::new(),
            model: None,
            bits: 384,
        }
    }
}

/// The id of every claim: the numbered statements in the paper's order, then its prose; then the
/// draft's, and our own.
pub fn ids() -> impl Iterator<Item = &'static str> {
    catalogue::all().map(|claim| claim.id)
}

/// Checks claims, on all cores.
///
/// # Errors
///
/// If an id is unknown, or `bits` is outside [`BITS`]. A check that fails or cannot finish is no
/// error: the claim's report says so.
pub fn verify(options: &Options) -> Result<Vec<Report>> {
    if !BITS.contains(&options.bits) {
        return Err(Error::out_of_range(
            "bits",
            format!("from {} to {}", BITS.start(), BITS.end()),
        ));
    }
    let claims: Vec<&Claim> = match options.ids.as_slice() {
        [] => catalogue::all().collect(),
        ids => ids.iter().map(|id| find(id)).collect::<Result<_>>()?,
    };
    let own = options
        .model
        .clone()
        .map(|model| samples::Case::new(model.with_waiting(Waiting::Fixed)));
    let run = run::Run {
        paper: &paper::PAPER,
        own: own.as_ref(),
        bits: options.bits,
    };
    Ok(claims
        .into_par_iter()
        .map(|claim| run.report(claim))
        .collect())
}

/// The report on the claim `id` when no check has run: its wording, and what is on record.
pub(crate) fn unchecked_report(id: &str) -> Result<Report> {
    find(id).map(run::before_any_check)
}

fn find(id: &str) -> Result<&'static Claim> {
    let wanted: String = id.to_lowercase().chars().take(80).collect();
    let wanted = wanted
        .replace("proposition", "prop")
        .replace("thm", "theorem");
    // An id that the text is part of beats one that is merely spelt alike.
    let distance = |known: &&str| {
        (
            !known.contains(&wanted),
            strsim::damerau_levenshtein(&wanted, known),
        )
    };
    catalogue::all()
        .find(|claim| claim.id == id)
        .ok_or_else(|| Error::UnknownClaim {
            id: id.to_owned(),
            nearest: ids().min_by_key(distance).unwrap_or_default(),
        })
}
