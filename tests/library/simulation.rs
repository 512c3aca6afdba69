//! The simulator's confidence intervals mean what they say.

use deferlab::{Affine, Model, Policy};
use rayon::prelude::*;

const SEEDS: u64 = 4000;

/// The share of seeds whose 95% interval holds the exact cost.
fn coverage(p: f64, selfish: bool, cycles: f64) -> f64 {
    let model = Model::new(p, 2.0, 1.0).unwrap();
    let (policy, exact) = match selfish {
        true => (
            model.equilibrium().policy(),
            model.equilibrium().average_cost(),
        ),
        false => (model.optimum().policy(), model.optimum().average_cost()),
    };
    let (policy, slots) = (policy.unwrap(), (cycles / (p * (1.0 - p))).ceil() as u64);
    let hits = (0..SEEDS).into_par_iter().filter(|&seed| {
        let interval = model
            .simulate(&policy, slots, seed)
            .unwrap()
            .average_cost
            .confidence_interval();
        (interval.low..=interval.high).contains(&exact)
    });
    let share = hits.count() as f64 / SEEDS as f64;
    println!("p = {p}, selfish = {selfish}, {cycles} cycles: {share}");
    share
}

const CASES: [(f64, bool); 4] = [(0.1, false), (0.5, false), (0.85, false), (0.9, true)];

#[test]
fn intervals_hold_the_exact_cost_95_times_in_100() {
    // Four standard deviations of the share, if it is 95% on average.
    let allowed = 4.0 * (0.95 * 0.05 / SEEDS as f64).sqrt();
    for (p, selfish) in CASES {
        assert!(
            (coverage(p, selfish, 1000.0) - 0.95).abs() < allowed,
            "p = {p}"
        );
    }
}

#[test]
fn the_shortest_runs_allowed_still_hold_it_over_92_times() {
    for (p, selfish) in CASES {
        assert!(coverage(p, selfish, 100.0) > 0.92, "p = {p}");
    }
}

#[test]
fn the_standard_error_is_that_of_a_known_case_at_every_scale() {
    // If every request pays the fee and costs next to nothing else, or never defers, the cost of a
    // slot is a multiple of a Bernoulli variable.
    for (psi, d, deferred, size) in [
        (2.0, 1.0, 0.0, 4.0),
        (1e100, 1.0, 0.0, 1e200),
        (1e-100, 1e100, 0.0, 1e-200),
        (1e-100, 1e100, 1e-100, 1e100),
    ] {
        let model = Model::new(0.3, psi, d).unwrap();
        let policy = Policy::builder(&model)
            .rest(Affine::constant(deferred))
            .unwrap();
        let cost = model.simulate(&policy, 1_000_000, 1).unwrap().average_cost;
        let expected = size * (0.3 * 0.7 / 1e6_f64).sqrt();
        assert!(
            (cost.standard_error / expected - 1.0).abs() < 0.02,
            "{cost:?}"
        );
        assert!((cost.mean - 0.3 * size).abs() < 4.0 * expected, "{cost:?}");
    }
}
