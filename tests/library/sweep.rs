//! A sweep's fast rows against its exact ones.

use deferlab::{Real, Scalar, Sweep, Waiting};

/// Each number must be within one unit of its 14th digit, and each name the same.
#[track_caller]
fn assert_fast_rows_are_right(p: &str, psi: &str, d: &str) {
    for waiting in [Waiting::Fixed, Waiting::Linear, Waiting::Quadratic] {
        assert_agree([None, Some(30)].map(|digits| {
            Sweep::parse(p, psi, d, digits)
                .unwrap()
                .with_waiting(waiting)
        }));
    }
}

#[track_caller]
fn assert_agree([fast, exact]: [Sweep; 2]) {
    for index in 0..fast.rows() {
        let (fast, exact) = (fast.row(index).unwrap(), exact.row(index).unwrap());
        assert_eq!(fast[6..], exact[6..], "{exact:?}");
        for (found, truth) in fast.iter().zip(&exact).take(6) {
            let (found, truth): (Real, Real) = (found.parse().unwrap(), truth.parse().unwrap());
            let unit = last_place(&truth);
            assert!(
                found.clone() - &truth <= unit && truth - found <= unit,
                "{fast:?} for {exact:?}"
            );
        }
    }
}

/// A unit in the 14th significant digit of `value`.
fn last_place(value: &Real) -> Real {
    if *value == Real::int(0) {
        return Real::int(0);
    }
    let digits = format!("{:.40}", value * "1e900".parse::<Real>().unwrap());
    let exponent: i32 = digits.split_once('e').unwrap().1.parse().unwrap();
    format!("1e{}", exponent - 900 - 13).parse().unwrap()
}

#[test]
fn over_the_whole_plane() {
    assert_fast_rows_are_right("0:1:41", "1:7/3:2", "0:2.5:51");
}

#[test]
fn at_the_extremes() {
    for p in [
        "0:1e-400:3",
        "1e-300",
        "1e-17:1e-9:4",
        "0.999999999999:1:4",
        "0.99999999999999999999",
    ] {
        assert_fast_rows_are_right(p, "1e-100:1e100:3", "1e-100:1e100:3");
        assert_fast_rows_are_right(p, "1", "0:2e-20:5");
        assert_fast_rows_are_right(p, "3", "0:18:37");
    }
}

#[test]
fn on_borders_that_f64_cannot_represent() {
    // Here x∞ = 0, where the equilibrium's cost jumps; and the jumps of π* accumulate.
    assert_fast_rows_are_right("7/8", "1:7:7", "9/28:63/4:49");
    let row = |p, d| Sweep::parse(p, "1", d, None).unwrap().row(0).unwrap();
    assert_eq!(row("7/8", "9/28")[5], "1");
    assert!(row("7/8", "0.32142857142857142857")[5].starts_with("1.2"));
    assert_eq!(row("0.91", "0.117")[6], "accumulating");
}

#[test]
fn a_row_past_the_end_is_an_error() {
    assert!(
        Sweep::parse("0:1:3", "1", "1", None)
            .unwrap()
            .row(3)
            .is_err()
    );
}
