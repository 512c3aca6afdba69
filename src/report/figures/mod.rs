//! The paper's five figures, those that it could not draw, and those of its draft.

mod anarchy;
mod approximation;
mod costs;
mod counterexample;
mod deadlines;
mod first_stage;
mod grid;
mod laws;
mod policies;
mod prelude;
mod regimes;
mod sizes;
mod staircase;
mod waiting;

pub(super) use anarchy::Supremum;
pub(super) use policies::policy_panel;

use super::chart::Figure;
use super::deadlines::Worth;
use crate::Result;

pub(super) fn all(supremum: &Supremum, worths: &[Worth]) -> Result<Vec<Figure>> {
    Ok(vec![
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
        deadlines::figure(worths)?,
        waiting::draft_policies()?,
        laws::draft()?,
        costs::draft()?,
        sizes::draft()?,
    ])
}
