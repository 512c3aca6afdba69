//! The paper's five figures, our own, and those of its unprinted draft.

mod anarchy;
mod approximation;
mod costs;
mod counterexample;
mod deadlines;
mod first_stage;
mod grid;
mod laws;
mod overview;
mod policies;
mod prelude;
mod regimes;
mod sizes;
mod staircase;
mod waiting;

pub(super) use anarchy::Supremum;
pub(super) use overview::OVERVIEW;
pub(super) use policies::policy_panel;

use super::chart::Figure;
use super::deadlines::DeadlineCosts;
use crate::Result;

pub(super) fn all(supremum: &Supremum, deadline_costs: &[DeadlineCosts]) -> Result<Vec<Figure>> {
    Ok(vec![
        overview::figure()?,
        policies::figure_1()?,
        policies::figure_2()?,
        laws::figure_3()?,
        costs::figure_4()?,
        first_stage::figure_5()?,
        regimes::figure()?,
        anarchy::figure(supremum)?,
        approximation::figure()?,
        staircase::figure()?,
        counterexample::figure()?,
        grid::figure()?,
        waiting::comparison()?,
        sizes::loss()?,
        deadlines::figure(deadline_costs)?,
        waiting::draft_policies()?,
        laws::draft()?,
        costs::draft()?,
        sizes::draft()?,
    ])
}

/// The ids of the claims that a figure shows. The page draws it with the first of them.
pub(super) fn claims_shown_by(figure: &str) -> &'static [&'static str] {
    match figure {
        "figure-1" => &["figure-1-shapes", "prop-3.1", "deferral-falls-in-p"],
        "figure-2" => &["figure-2-equilibria", "prop-4.1"],
        "figure-3" => &["figure-3-values", "pending-law"],
        "figure-4" => &["figure-4-border", "figure-4-ends"],
        "figure-5" => &["figure-5-lines"],
        "regimes" => &["theorem-3.1", "prop-3.2a", "prop-3.2b", "theorem-4.1"],
        "price-of-anarchy" => &["worst-equilibrium"],
        "excess-cost" => &["prop-3.3"],
        "staircase" => &["lemma-4.3", "equilibrium-complete"],
        "lemma-4-3" => &["lemma-4.3", "equilibrium-ties"],
        "grid-error" => &["prop-3.1"],
        "waiting-costs" => &["linear-optimum", "linear-equilibrium"],
        "heuristic-loss" => &["heuristic-range", "sizes-optimum"],
        "one-more-slot" => &[
            "deadline-suffices",
            "deadline-monotone",
            "deadline-free-waiting",
        ],
        "draft-policies" => &[
            "quadratic-figures",
            "quadratic-theorem-1",
            "quadratic-theorem-2",
        ],
        "draft-laws" | "draft-costs" => &["quadratic-figures"],
        "draft-two-sizes" => &["quadratic-two-sizes"],
        _ => &[],
    }
}
