//! Replacing runs of pieces by one, within a stated error.

use crate::model::{Affine, CostFunction, Piece, Piecewise, Policy, Quadratic};

/// The coefficient of x² in a fitted parabola is kept in this range. For the optimal cost the true
/// one lies in [0, 1], and one far outside would lose digits to cancellation.
const CURVATURES: (f64, f64) = (-0.5, 2.0);

/// The slopes that a chord of a policy may have.
const SLOPES: std::ops::RangeInclusive<f64> = 0.0..=2.0;

type Part = Piece<f64, Quadratic<f64>>;

/// A function of fewer pieces within `allowed` of `cost`, and the largest change that was made. It
/// keeps the value at each border that is left, so a continuous function stays so.
pub(crate) fn prune(cost: CostFunction<f64>, allowed: f64) -> (CostFunction<f64>, f64) {
    join_runs(cost, |run| fit(run, allowed))
}

/// From left to right, replaces the longest run for which `fit` gives a formula and its error. Also
/// returns the largest error.
fn join_runs<F: Clone>(
    function: Piecewise<f64, F>,
    fit: impl Fn(&[Piece<f64, F>]) -> Option<(F, f64)>,
) -> (Piecewise<f64, F>, f64) {
    let mut largest = 0.0_f64;
    let joined = function.joined(|rest| {
        // The longest run that fits is found by doubling, and then by halving.
        let (mut length, mut best) = (1, (rest[0].formula.clone(), 0.0));
        let (mut stride, mut growing) = (1, true);
        while stride > 0 {
            let fitted = rest.get(..length + stride).and_then(&fit);
            growing &= fitted.is_some();
            if let Some(fitted) = fitted {
                (length, best) = (length + stride, fitted);
            }
            stride = if growing { 2 * stride } else { stride / 2 };
        }
        largest = largest.max(best.1);
        (length, best.0)
    });
    (joined, largest)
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
    // A later cost that falls would make a negative service look attractive.
    let starts_to_fall =
        |part: &Part, x: &f64| fitted.derivative_at(x) < part.formula.derivative_at(x).min(0.0);
    if starts_to_fall(first, &from) || starts_to_fall(last, &to) {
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

/// The policy with runs of pieces replaced by their chords, where that changes no action by more than
/// `allowed`, and all actions of the run lie between the same two of the sorted `borders`. A border
/// belongs to the stretch below it. As a chord keeps the actions at its ends, it is feasible too.
pub(super) fn tidy(policy: &Policy<f64>, borders: &[f64], allowed: f64) -> Policy<f64> {
    let stretch = |piece: &Piece<f64, Affine<f64>>| {
        let action = piece.formula.at(&piece.midpoint());
        borders.partition_point(|border| *border < action)
    };
    let chord = |run: &[Piece<f64, Affine<f64>>]| {
        let (first, last) = (&run[0], &run[run.len() - 1]);
        let (left, right) = (first.formula.at(&first.from), last.formula.at(&last.to));
        let slope = (right - left) / (last.to - first.from);
        let (chord, own) = (
            Affine::new(slope, left - slope * first.from),
            stretch(first),
        );
        let is_near = |piece: &Piece<f64, Affine<f64>>| {
            let near = |x: &f64| (chord.at(x) - piece.formula.at(x)).abs() <= allowed;
            near(&piece.from) && near(&piece.to) && stretch(piece) == own
        };
        // A steeper chord straddles a jump.
        (SLOPES.contains(&slope) && run.iter().all(is_near)).then_some((chord, 0.0))
    };
    join_runs(policy.clone(), chord).0.merged()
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
            prune(chords.clone(), 0.25),
            (function([(8.0, Quadratic::new(1.0, 0.0, 0.0))]), 0.25)
        );
        assert_eq!(prune(chords.clone(), 0.24), (chords, 0.0));
    }

    #[test]
    fn a_jump_is_not_replaced_by_a_line_steeper_than_a_cost_can_be() {
        // The steepest allowed is 4(1 + 1 + 3) = 20, and the fit has the slope jump/3 − 5.
        let pieces = |jump: f64| {
            let line = |constant: f64| Quadratic::new(0.0, 1.0, constant);
            prune(function([(2.0, line(0.0)), (3.0, line(jump))]), 1e9)
                .0
                .pieces()
                .len()
        };
        assert_eq!([75.0, 76.0].map(pieces), [1, 2]);
    }

    #[test]
    fn a_fit_does_not_fall_where_the_cost_rises() {
        // The parabola through (0, 0), (1, 0) and (2, 1) dips to −1/8.
        let bent = function([
            (1.0, Quadratic::zero()),
            (2.0, Quadratic::new(0.0, 1.0, -1.0)),
        ]);
        assert_eq!(prune(bent.clone(), 1.0), (bent, 0.0));
    }

    #[test]
    fn tidying_takes_chords_that_are_near_but_crosses_no_border() {
        // The chord of these is x/2, which is 1/2 above them at the kink.
        let bent = function([(1.0, Affine::constant(1.0)), (2.0, Affine::identity())]);
        let chord = function([(2.0, Affine::new(0.5, 1.0))]);
        assert_eq!(tidy(&bent, &[0.0, 2.0], 0.5), chord);
        assert_eq!(tidy(&bent, &[0.0, 2.0], 0.49), bent);
        assert_eq!(tidy(&bent, &[0.0, 1.0, 2.0], 0.5), bent);
        let jump = |to| function([(0.5, Affine::constant(1.0)), (1.0, Affine::constant(to))]);
        let pieces = [3.0, 3.5].map(|to| tidy(&jump(to), &[0.0, 9.0], 9.0).pieces().len());
        assert_eq!(pieces, [1, 2]);
    }
}
