//! What every entry needs.

pub(super) use super::entry::{Entry, WorkedExample};
pub(super) use super::worksheet::{Worksheet, record};
pub(super) use crate::{Real, Result, Scalar};

/// The (p, ψ, d) of the paper's first example.
pub(super) const USUAL: [&str; 3] = ["1/2", "2", "1"];

/// S(x, u, v) of the corrigendum: what an agent who finds x saves, before the fee, by deferring u to
/// a successor who defers v.
pub(super) fn saving(sheet: &Worksheet, x: &Real, u: &Real, v: &Real) -> Real {
    let [p, psi, _] = sheet.parameters();
    u * (x + (2 - &p) * psi + p * v - 2 * u)
}

/// Records s, ã∞, b̃∞ and x∞ by the corrigendum's short formulas, which must agree with the library's.
/// Returns the last three.
pub(super) fn record_game_limits(sheet: &mut Worksheet) -> [Real; 3] {
    let [p, psi, d] = sheet.parameters();
    let s = (4 - 2 * p).sqrt();
    let a = 1 / (2 + &s);
    let b = &s * &psi * &a;
    let x_inf = (2 * d * (2 + &s)).sqrt() - &s * psi;
    let line = crate::formulas::nash_limit(&sheet.model);
    sheet.require(a == line.slope && b == line.intercept);
    sheet.require(x_inf == crate::formulas::nash_threshold(&sheet.model));
    record!(sheet: s, a, b, x_inf);
    [a, b, x_inf]
}
