//! The tables of the report.

mod argmin;
mod deadlines;
mod extensions;
mod index;
mod prelude;
mod printed;
mod recursions;
mod renewal;
mod solutions;

pub(super) use printed::printed_numbers;

use super::deadlines::DeadlineCosts;
use super::table::Table;
use crate::Result;
use crate::claims::Report;

pub(super) const ABOUT_DIGITS: &str = "Exact values are correctly rounded, and lose their trailing \
    zeros only if nothing was rounded off. Simulated and numerically minimised values are named \
    as such, and their errors are not resolved below 1e-12.";

pub(super) fn all(
    printed_numbers: Table,
    claims: &[Report],
    deadline_costs: &[DeadlineCosts],
) -> Result<Vec<Table>> {
    Ok(vec![
        printed_numbers,
        recursions::limits()?,
        recursions::convergence()?,
        renewal::identity()?,
        solutions::jump_epochs()?,
        argmin::comparison()?,
        solutions::pending_laws()?,
        solutions::costs()?,
        extensions::waiting_costs()?,
        extensions::heuristic()?,
        deadlines::costs(deadline_costs),
        deadlines::savings(deadline_costs),
        index::claims(claims),
    ])
}
