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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Cut;

    fn function<F>(pieces: impl IntoIterator<Item = (f64, F)>) -> crate::Piecewise<f64, F> {
        crate::Piecewise::from_ends(
            pieces
                .into_iter()
                .map(|(to, formula)| (Cut::after(to), formula)),
        )
    }

    #[test]
    fn chords_of_a_parabola_become_that_parabola_if_their_error_is_allowed() {
        // The chords of x² between whole numbers lie up to 1/4 above it.
        let chords = function(
            (1..=8)
                .map(f64::from)
                .map(|k| (k, Quadratic::new(0.0, 2.0 * k - 1.0, k - k * k))),
        );
        assert_eq!(
            prune(&chords, 0.25),
            (function([(8.0, Quadratic::new(1.0, 0.0, 0.0))]), 0.25)
        );
        assert_eq!(prune(&chords, 0.24), (chords, 0.0));
    }

    #[test]
    fn a_jump_is_not_replaced_by_a_line_steeper_than_a_cost_can_be() {
        // The steepest allowed is 4(1 + 1 + 3) = 20, and the fit has the slope jump/3 − 5.
        let pieces = |jump: f64| {
            let line = |constant: f64| Quadratic::new(0.0, 1.0, constant);
            prune(&function([(2.0, line(0.0)), (3.0, line(jump))]), 1e9)
                .0
                .pieces()
                .len()
        };
        assert_eq!([75.0, 76.0].map(pieces), [1, 2]);
    }

    #[test]
    fn tidying_joins_near_rules_but_keeps_zero_and_the_cap() {
        let steps = |actions: &[f64]| {
            function(
                (1..)
                    .map(f64::from)
                    .zip(actions.iter().map(|u| Affine::constant(*u))),
            )
        };
        assert_eq!(
            tidy(&steps(&[0.0, 0.125, 0.375, 0.5, 0.25]), 9.0, 0.25),
            steps(&[0.0, 0.125, 0.125, 0.5, 0.5]).merged()
        );
        assert_eq!(tidy(&steps(&[0.125, 0.0]), 9.0, 0.25), steps(&[0.125, 0.0]));
        let capped = function([(1.0, Affine::identity()), (1.125, Affine::constant(1.0))]);
        assert_eq!(
            [1.0, 1.125].map(|cap| tidy(&capped, cap, 0.25).pieces().len()),
            [2, 1]
        );
    }
}
