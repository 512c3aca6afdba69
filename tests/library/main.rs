//! The numbers, solvers, simulator and sweep, through the public API.

mod conversions;
mod deadlines;
mod numbers;
mod oracle;
mod orbits;
mod own_policy;
mod properties;
mod simulation;
mod sizes;
mod solvers;
mod sweep;
mod waiting;

use deferlab::{Model, Real};

fn real(text: &str) -> Real {
    text.parse().unwrap()
}

fn model(p: &str, psi: &str, d: &str) -> Model<Real> {
    Model::parse(p, psi, d).unwrap()
}

/// Asserts that `value`, rounded to as many decimal places as `expected` has, is `expected`.
#[track_caller]
fn assert_rounds_to(value: &Real, expected: &str) {
    let places = expected
        .split_once('.')
        .map_or(0, |(_, fraction)| fraction.len());
    let (error, half) = (value - real(expected), real(&format!("0.5e-{places}")));
    assert!(
        -half.clone() <= error && error <= half,
        "{value:.30} does not round to {expected}"
    );
}
