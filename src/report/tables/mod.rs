//! The tables of the report.

mod argmin;
mod extensions;
mod index;
mod printed;
mod recursions;
mod renewal;
mod solutions;

pub(super) use printed::printed_numbers;

use super::table::Table;
use crate::Result;
use crate::claims::Report;

pub(super) fn all(printed_numbers: Table, claims: &[Report]) -> Result<Vec<Table>> {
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
        index::claims(claims),
    ])
}

/// What every table needs.
mod prelude {
    pub(super) use crate::report::table::{Cell, Table};
    pub(super) use crate::{Model, Number, Real, Result, Scalar};

    /// The significant digits of an exact value, unless a table says otherwise.
    pub(super) const DIGITS: usize = 12;

    pub(super) fn exact(value: &Real) -> Cell {
        Cell::exact(value, DIGITS)
    }

    pub(super) fn p_of(model: &Model<Real>) -> Cell {
        exact(model.arrival_probability())
    }
}
