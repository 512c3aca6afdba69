//! Piecewise functions as strokes: one for each piece, with marked ends at each jump.

use super::{End, Point, Stroke};
use crate::{Number, Piecewise, Policy, Real};

/// Markers are left off a jump that follows another within this share of ψ, as they would hide the
/// line. It is still drawn as a gap.
const LEAST_SPACING: f64 = 0.012;

/// A change of less than this share of ψ is a quarter of a pixel, and gets no markers.
const LEAST_JUMP: f64 = 1e-3;

pub(in crate::report) fn policy_lines(policy: &Policy<Real>) -> Vec<Stroke> {
    curve(policy, 1, |rule, x| rule.at(x))
}

/// Each piece of `function` as `steps` straight segments.
pub(in crate::report) fn curve<F>(
    function: &Piecewise<Real, F>,
    steps: i32,
    value: impl Fn(&F, &Real) -> Real,
) -> Vec<Stroke> {
    let psi = function.psi().to_f64();
    let mut last_jump: Option<f64> = None;
    let mut strokes: Vec<Stroke> = Vec::new();
    for piece in function.pieces() {
        let inner = (1..steps).map(|i| &piece.from + (&piece.to - &piece.from) * i / steps);
        let states = [piece.from.clone()]
            .into_iter()
            .chain(inner)
            .chain([piece.to.clone()]);
        let mut stroke: Stroke = states
            .map(|x| Point::new(x.clone(), value(&piece.formula, &x)))
            .collect();
        if let Some(before) = strokes.last_mut().and_then(|last| last.last_mut()) {
            let [x, left, right] = [&piece.from, &before.y, &stroke[0].y].map(Number::to_f64);
            let jumps = (right - left).abs() > LEAST_JUMP * psi;
            if jumps
                && last_jump
                    .replace(x)
                    .is_none_or(|last| x == last || x - last >= LEAST_SPACING * psi)
            {
                let ends = [End::Closed, End::Open];
                before.end = Some(ends[usize::from(piece.includes_from)]);
                stroke[0].end = Some(ends[usize::from(!piece.includes_from)]);
            }
        }
        strokes.push(stroke);
    }
    strokes
}
