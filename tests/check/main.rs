//! Grading tables of policies, against exact results and against brute force.

mod brute_force;
mod exact;
#[cfg(feature = "logs")]
mod files;
mod rows;

use deferlab::check::{Between, Enclosure, Grade, Measure, Options, Table, grade};
use deferlab::{Model, Problem, Real};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const BETWEEN: [Between; 3] = [Between::Step, Between::Nearest, Between::Linear];

fn problem(p: &str, psi: &str, d: &str) -> Problem<Real> {
    Model::parse(p, psi, d).unwrap().into()
}

fn options(between: Between) -> Options {
    let mut options = Options::default();
    options.between = between;
    options
}

#[track_caller]
fn graded(problem: &Problem<Real>, states: &[f64], actions: &[f64], between: Between) -> Grade {
    grade(
        problem,
        &Table::new(states, actions).unwrap(),
        &options(between),
    )
    .unwrap()
}

#[track_caller]
fn value(measure: &Measure) -> Enclosure {
    measure.as_ref().unwrap().value
}

/// So many even steps from 0 to `top`, with both ends.
fn grid(top: f64, steps: usize) -> Vec<f64> {
    (0..=steps)
        .map(|step| top * step as f64 / steps as f64)
        .collect()
}

/// Numbers from 0 to 1.
fn uniform(seed: u64) -> impl FnMut() -> f64 {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    move || f64::from(random.next_u32()) / 4_294_967_296.0
}

/// Asserts that `bounds` hold `truth` to within `slack`, and are at most `width` apart.
#[track_caller]
fn assert_near(bounds: Enclosure, truth: f64, slack: f64, width: f64) {
    assert!(
        bounds.low - slack <= truth
            && truth <= bounds.high + slack
            && bounds.high - bounds.low <= width,
        "{truth} against {bounds:?}"
    );
}
