//! The main figure: one panel of what stands, and one of what does not.

use super::prelude::*;
use super::{policies, staircase};

pub(in crate::report) const OVERVIEW: &str = "overview";

pub(super) fn figure() -> Result<Figure> {
    let (stairs, about_stairs) = staircase::equilibrium_panel("An equilibrium against Lemma 4.3")?;
    Ok(Figure::new(
        OVERVIEW,
        "The optimal policy, and a counterexample to Lemma 4.3",
        format!(
            "(a) The exact optimal policies at ψ = 2 and d = 1 are piecewise linear, with jumps, as \
             the paper says. (b) Lemma 4.3 allows no deferral up to x∞. {about_stairs}"
        ),
        vec![policies::optimal_panel("Optimal policies")?, stairs],
    ))
}
