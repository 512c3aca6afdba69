//! The computation that bounds the price of anarchy of every symmetric equilibrium.
//!
//! `docs/other-equilibria.md` reduces the bound to a statement about two numbers. Take ψ = 1. If some
//! equilibrium has a price of anarchy above 1 + `excess`, then there are a and b, with 2/3 ≤ b ≤ 1,
//!
//! - a(1 + b − 2a) > `excess`, and
//! - a step Δ ≥ (3b − 1 − a)²/(8b), if a < 3b − 1, such that the sequence which starts at (b, Δ) and
//!   takes (y, Δ) to (y + Δ, Δ(2y + Δ − 1)/(y + Δ)) keeps 2yΔ ≤ (1 − y)² for ever.
//!
//! That sequence rises with its start, so one run on intervals rules out a whole range of b.

use std::cmp::Ordering;

use crate::number::Interval;
use crate::{Real, Scalar};

const BITS: u32 = 96;
const MOST_STEPS: usize = 2000;

/// A range of b is halved at most this many times.
const MOST_HALVINGS: u32 = 24;

/// Whether it is proved that no equilibrium has a price of anarchy above `bound`. A bound that is
/// not proved may still be true.
pub(super) fn is_proved(bound: &Real) -> bool {
    let excess = bound - 1;
    // The cases that the argument settles without this computation give an excess of up to this
    // value, so nothing smaller can be proved.
    excess >= Real::ratio(256, 729)
        && is_ruled_out(&excess, &Real::ratio(2, 3), &Real::int(1), MOST_HALVINGS)
}

fn is_ruled_out(excess: &Real, low: &Real, high: &Real, halvings: u32) -> bool {
    if is_ruled_out_at_once(excess, low, high) {
        return true;
    }
    let middle = (low + high) / 2;
    halvings > 0
        && is_ruled_out(excess, low, &middle, halvings - 1)
        && is_ruled_out(excess, &middle, high, halvings - 1)
}

/// Whether no b from `low` to `high` can exceed `excess`, by the worst case of each quantity.
fn is_ruled_out_at_once(excess: &Real, low: &Real, high: &Real) -> bool {
    let discriminant = (1 + high).squared() - 8 * excess;
    if discriminant <= Real::int(0) {
        return true;
    }
    let greatest_a = (1 + high + discriminant.sqrt()) / 4;
    let gap = 3 * low - 1 - greatest_a;
    if gap <= Real::int(0) {
        return false;
    }
    let (mut y, mut step) = (
        low.to_interval(BITS),
        (gap.squared() / (8 * high)).to_interval(BITS),
    );
    for _ in 0..MOST_STEPS {
        let room = Interval::int(1) - &y;
        let (used, allowed) = (Interval::int(2) * &y * &step, room.clone().squared());
        if used.compare(&allowed) == Some(Ordering::Greater) {
            return true;
        }
        // Steps this small will not grow enough to break the bound, so give up. That is safe: the
        // range is then halved and tried again.
        if (Interval::int(4) * used).compare(&allowed) == Some(Ordering::Less) {
            return false;
        }
        y = y + &step;
        step = step * (Interval::int(1) - room / &y);
    }
    false
}

#[test]
fn a_bound_is_proved_just_above_the_supremum_and_not_just_below() {
    let proved = ["1.3", "1.352", "1.353252", "1.353254", "1.4"]
        .map(|bound| is_proved(&bound.parse().unwrap()));
    assert_eq!(proved, [false, false, false, true, true]);
}
