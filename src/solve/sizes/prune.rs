//! Replacing runs of pieces by one, within a stated error.

use crate::model::{Affine, CostFunction, Piece, Policy, Quadratic};

/// A fit's coefficient of x² stays in this range. A true one lies in [0, 1] for the optimum, and a
/// wild one would lose digits to cancellation.
const CURVATURES: (f64, f64) = (-0.5, 2.0);

type Part = Piece<f64, Quadratic<f64>>;

/// A function of fewer pieces within `allowed` of `cost`, and the largest change that was made. It
/// keeps the value at each border that is left, so a continuous function stays so.
pub(crate) fn prune(cost: &CostFunction<f64>, allowed: f64) -> (CostFunction<f64>, f64) {
    let (mut rest, mut largest) = (cost.pieces(), 0.0_f64);
    let mut ends = Vec::with_capacity(rest.len());
    while let Some(first) = rest.first() {
        // The longest run that fits is found by doubling, and then by halving.
        let (mut length, mut best) = (1, (first.formula.clone(), 0.0));
        let (mut stride, mut growing) = (1, true);
        while stride > 0 {
            let fitted = rest
                .get(..length + stride)
                .and_then(|run| fit(run, allowed));
            growing &= fitted.is_some();
            if let Some(fitted) = fitted {
                (length, best) = (length + stride, fitted);
            }
            stride = if growing { 2 * stride } else { stride / 2 };
        }
        ends.push((rest[length - 1].end(), best.0));
        largest = largest.max(best.1);
        rest = &rest[length..];
    }
    (CostFunction::from_ends(ends), largest)
}

/// The parabola through the ends and the middle of `run`, and its error, if that is allowed.
fn fit(run: &[Part], allowed: f64) -> Option<(Quadratic<f64>, f64)> {
    let (first, last) = (&run[0], &run[run.len() - 1]);
    let (from, to, middle) = (first.from, last.to, (first.from + last.to) / 2.0);
    let (left, right, width) = (first.formula.at(&from), last.formula.at(&to), to - from);
    let central = &run[run
        .partition_point(|piece| piece.to < middle)
        .min(run.len() - 1)];
    let bulge = (left + right) / 2.0 - central.formula.at(&middle);
    let square = (4.0 * (bulge / width) / width).clamp(CURVATURES.0, CURVATURES.1);
    let linear = (right - left) / width - square * (from + to);
    let fitted = Quadratic::new(square, linear, left - (square * from + linear) * from);
    // No cost is this steep, so the run straddles a jump, or is too narrow to tell from rounding.
    if linear.is_nan()
        || linear.abs() > 4.0 * (first.formula.linear.abs() + last.formula.linear.abs() + to)
    {
        return None;
    }
    let mut error: f64 = 0.0;
    for piece in run {
        let (low, high) = piece
            .formula
            .minus(&fitted)
            .range_on(&piece.from, &piece.to);
        error = error.max(high).max(-low);
        if error > allowed {
            return None;
        }
    }
    Some((fitted, error))
}

/// The policy with each piece joined to the one before, where that changes no action by more than
/// `allowed`, passes no `cap`, and turns no action to or from 0.
pub(super) fn tidy(policy: &Policy<f64>, cap: f64, allowed: f64) -> Policy<f64> {
    let mut kept: Option<Affine<f64>> = None;
    let joined = policy.map(|piece| {
        let serves = |last: &Affine<f64>| {
            let near =
                |x: &f64| (last.at(x) - piece.formula.at(x)).abs() <= allowed && last.at(x) <= cap;
            (*last == Affine::zero()) == (piece.formula == Affine::zero())
                && near(&piece.from)
                && near(&piece.to)
        };
        let rule = kept
            .take()
            .filter(serves)
            .unwrap_or_else(|| piece.formula.clone());
        kept.insert(rule).clone()
    });
    joined.merged()
}
