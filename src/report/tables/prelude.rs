//! What every table needs.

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
