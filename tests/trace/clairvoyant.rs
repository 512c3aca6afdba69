//! The clairvoyant schedule, against searches that share nothing with it.

use deferlab::Waiting;

use crate::{WAITING, assert_close, cost_of, log_of, outcome, uniform};

/// The least cost if only the `allowed` slots defer. That problem is convex, so descent in one
/// amount at a time solves it.
fn descend(demands: &[f64], allowed: impl Fn(usize) -> bool, d: f64, waiting: Waiting) -> f64 {
    let (slope, curvature) = match waiting {
        Waiting::Fixed => (0.0, 0.0),
        Waiting::Linear => (d, 0.0),
        _ => (0.0, d),
    };
    let demand = |i: usize| demands.get(i).copied().unwrap_or(0.0);
    // u[i + 1] is what slot i defers.
    let mut u = vec![0.0; demands.len() + 2];
    for _ in 0..100_000 {
        let mut change: f64 = 0.0;
        for i in (0..demands.len()).filter(|&i| allowed(i)) {
            let pull = u[i] + demand(i) - demand(i + 1) + u[i + 2] - slope / 2.0;
            let best = (pull / (2.0 + curvature)).clamp(0.0, demand(i));
            change = change.max((best - u[i + 1]).abs());
            u[i + 1] = best;
        }
        if change < 1e-12 {
            return cost_of(demands, &u[1..], d, waiting);
        }
    }
    panic!("no convergence on {demands:?}");
}

fn brute_force(demands: &[f64], d: f64, waiting: Waiting) -> f64 {
    let costs =
        (0..1 << demands.len()).map(|set| descend(demands, |i| set >> i & 1 == 1, d, waiting));
    costs.fold(f64::INFINITY, f64::min)
}

fn clairvoyant(demands: &[f64], d: f64, waiting: Waiting) -> f64 {
    outcome(&log_of(demands).replay(d, waiting).unwrap(), "clairvoyant").total_cost()
}

#[test]
fn short_logs_cost_the_least_over_every_set_of_deferring_slots() {
    let mut draw = uniform(1);
    for round in 0..360 {
        // Whole numbers make ties.
        let mut demand = |index: usize| match (draw(), round % 2) {
            (..0.15, _) if index > 0 => 0.0,
            (_, 0) => (1.0 + 4.0 * draw()).floor(),
            _ => 0.01 + 9.0 * draw().powi(3),
        };
        let demands: Vec<f64> = (0..=round % 8).map(&mut demand).collect();
        let (d, waiting) = ([0.0, 0.02, 0.5, 2.0, 7.0][round % 5], WAITING[round % 3]);
        let (found, least) = (
            clairvoyant(&demands, d, waiting),
            brute_force(&demands, d, waiting),
        );
        assert!(
            (found - least).abs() < 1e-11 * least,
            "{demands:?}, {d}, {waiting}: {found}, {least}"
        );
    }
}

#[test]
fn a_run_of_thousands_of_slots_meets_the_convex_optimum() {
    let mut draw = uniform(2);
    let demands: Vec<f64> = (0..3500).map(|_| 0.1 + 5.0 * draw().powi(2)).collect();
    for (d, waiting) in [
        (0.0, Waiting::Fixed),
        (0.3, Waiting::Linear),
        (0.05, Waiting::Quadratic),
    ] {
        assert_close(
            clairvoyant(&demands, d, waiting),
            descend(&demands, |_| true, d, waiting),
            1e-11,
        );
    }
}

#[test]
fn a_long_run_under_the_fixed_cost_is_the_sum_of_its_parts_where_they_cannot_interact() {
    // The first slot of a part has a demand too small to defer or to matter, and so has the last.
    let part = [1e-12, 5.0, 1.0, 4.0, 4.5, 0.5, 1e-12];
    let demands = part.repeat(400);
    let expected = 400.0 * brute_force(&part, 0.7, Waiting::Fixed);
    assert_close(clairvoyant(&demands, 0.7, Waiting::Fixed), expected, 1e-11);
}

#[test]
fn equal_demands_with_free_deferral_are_spread_evenly() {
    // n units over n + 1 slots.
    for count in [1, 2, 1023, 1024, 1025, 2049] {
        let n = count as f64;
        assert_close(
            clairvoyant(&vec![1.0; count], 0.0, Waiting::Fixed),
            n * n / (n + 1.0),
            1e-12,
        );
    }
}
