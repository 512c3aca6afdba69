//! What every file of the catalogue needs.

pub(super) use crate::claims::algebra;
pub(super) use crate::claims::claim::{
    ANY, Check, Claim, Fault, Hypothesis, Record, Severity, Values,
};
pub(super) use crate::claims::finding::{Finding, given};
pub(super) use crate::claims::report::Method::*;
pub(super) use crate::claims::samples::Points;
pub(super) use crate::claims::trial::{Trial, most_above, most_apart, relative};
pub(super) use crate::{Affine, Model, Number, Policy, Real, Result, Scalar, Waiting};

/// The first parameters of the paper's figures.
pub(super) const FIGURE_PARAMETERS: [&str; 3] = ["0.5", "2", "1"];

pub(super) fn has_psi_and_d(t: &Trial, psi: Real, d: Real) -> bool {
    *t.psi == psi && *t.d == d
}

pub(super) fn has_figure_psi_and_d(t: &Trial) -> bool {
    has_psi_and_d(t, Real::int(2), Real::int(1))
}

pub(super) fn p_is(t: &Trial, percent: i64) -> bool {
    *t.p == Real::ratio(percent, 100)
}
