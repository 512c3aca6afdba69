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

use super::deadlines::Worth;
use super::table::Table;
use crate::Result;
use crate::claims::Report;

pub(super) fn all(
    printed_numbers: Table,
    claims: &[Report],
    worths: &[Worth],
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
        deadlines::costs(worths),
        deadlines::savings(worths),
        index::claims(claims),
    ])
}
