//! What each policy does on a log, and how it is charged.

use std::time::Duration;

use deferlab::trace::{Log, parse_slot};
use deferlab::{Mixture, Policy, Waiting};

use crate::{
    SECOND, WAITING, assert_close, assert_refused, cost_of, log_of, outcome, random_demands,
    schedule,
};

/// Simulated demands, and what `policies` defer of them.
fn simulate(
    mixture: &Mixture<f64>,
    policies: &[Policy<f64>],
    slots: usize,
    seed: u64,
) -> [Vec<f64>; 2] {
    let sizes: Vec<f64> = mixture.demands().map(|(size, _)| size).collect();
    let mut pending = 0.0;
    let steps = mixture.arrivals(seed).take(slots).map(|arrival| {
        pending = arrival.map_or(0.0, |i| policies[i].at(&pending).unwrap());
        (arrival.map_or(0.0, |i| sizes[i]), pending)
    });
    <[_; 2]>::from(steps.unzip::<_, _, Vec<_>, Vec<_>>())
}

#[test]
fn every_schedule_is_feasible_costs_what_is_stated_and_is_no_cheaper_than_the_clairvoyant() {
    for round in 0..18 {
        let demands = random_demands(round, 60, [0.3, 1.0][round as usize % 2]);
        let (d, waiting) = (
            [0.0, 0.4, 6.0][round as usize / 6],
            WAITING[round as usize % 3],
        );
        let log = log_of(&demands);
        let replay = log.replay(d, waiting).unwrap();
        for policy in replay.outcomes() {
            let (mut deferred, mut peak, mut served) = (vec![0.0; demands.len() + 1], 0.0_f64, 0.0);
            for step in schedule(&replay, policy.name) {
                assert!((0.0..=step.demand).contains(&step.deferred), "{step:?}");
                deferred[step.slot as usize] = step.deferred;
                (peak, served) = (peak.max(step.load), served + step.load);
            }
            assert_close(served, demands.iter().sum(), 1e-13);
            assert_close(
                policy.total_cost(),
                cost_of(&demands, &deferred, d, waiting),
                1e-13,
            );
            assert_close(
                policy.service_cost,
                cost_of(&demands, &deferred, 0.0, waiting),
                1e-13,
            );
            assert_close(
                policy.share_deferred,
                deferred.iter().sum::<f64>() / served,
                1e-13,
            );
            assert_eq!(policy.peak_load, peak);
            assert!(
                outcome(&replay, "clairvoyant").total_cost() <= policy.total_cost() * (1.0 + 1e-12)
            );
        }
    }
}

#[test]
fn the_fitted_policies_are_those_of_the_solver_for_the_fitted_model() {
    for waiting in WAITING {
        let truth = Mixture::new([(1.0, 0.2), (3.0, 0.6)], 0.8).unwrap();
        let [demands, _] = simulate(&truth, &truth.heuristic(), 500, 6);
        let share = |size| demands.iter().filter(|demand| **demand == size).count() as f64 / 500.0;
        let fitted = Mixture::new([1.0, 3.0].map(|size| (size, share(size))), 0.8)
            .unwrap()
            .with_waiting(waiting);
        let log = log_of(&demands);
        let replay = log.replay(0.8, waiting).unwrap();
        let optimum = fitted.optimum(1e-9).unwrap();
        assert_close(
            replay.expected_cost(),
            500.0 * optimum.average_cost.low,
            1e-7,
        );
        for (name, policies, tolerance) in [
            ("paper-heuristic", fitted.heuristic(), 1e-13),
            ("optimal", optimum.policies, 1e-5),
        ] {
            let [_, deferred] = simulate(&truth, &policies, 500, 6);
            assert_close(
                outcome(&replay, name).total_cost(),
                cost_of(&demands, &deferred, 0.8, waiting),
                tolerance,
            );
        }
    }
}

#[test]
fn the_regret_of_the_online_policy_grows_slower_than_the_root_of_the_time() {
    let truth = Mixture::new([(1.0, 0.2), (3.0, 0.7)], 1.0).unwrap();
    let best = truth.optimum(1e-9).unwrap().policies;
    let [early, late] = [200, 20_000].map(|slots| {
        let regret = |seed| {
            let [demands, deferred] = simulate(&truth, &best, slots, seed);
            let online = outcome(
                &log_of(&demands).replay(1.0, Waiting::Fixed).unwrap(),
                "online",
            )
            .total_cost();
            online - cost_of(&demands, &deferred, 1.0, Waiting::Fixed)
        };
        (0..20).map(regret).sum::<f64>() / 20.0
    });
    assert!(0.0 < early && late < 10.0 * early, "{early}, {late}");
}

#[test]
fn costs_scale_with_the_unit_of_size_when_d_is_relative() {
    let demands = random_demands(8, 40, 0.6);
    for waiting in WAITING {
        let totals = |scale: f64| {
            let log = log_of(
                &demands
                    .iter()
                    .map(|demand| demand * scale)
                    .collect::<Vec<_>>(),
            );
            let replay = log.replay_relative(0.2, waiting).unwrap();
            let mean = replay.fit().mean_demand;
            let fee = cost_of(&[mean], &[mean], replay.waiting_cost(), waiting) - mean * mean;
            assert_close(fee, 0.2 * mean * mean, 1e-13);
            replay
                .outcomes()
                .iter()
                .map(|policy| policy.total_cost() / scale / scale)
                .collect::<Vec<_>>()
        };
        for scale in [2_f64.powi(-120), 2_f64.powi(120)] {
            totals(scale)
                .iter()
                .zip(totals(1.0))
                .for_each(|(found, expected)| assert_close(*found, expected, 1e-9));
        }
    }
}

#[test]
fn the_span_costs_nothing() {
    let log = Log::new([(-(1 << 61), 2.0), (1 << 61, 2.0)], SECOND).unwrap();
    let replay = log.replay(1.0, Waiting::Fixed).unwrap();
    let names = [
        "never-defer",
        "paper-heuristic",
        "optimal",
        "online",
        "average-rate",
        "clairvoyant",
    ];
    let totals = names.map(|name| outcome(&replay, name).total_cost());
    assert_eq!(
        (log.slots(), totals),
        ((1 << 62) + 1, [8.0, 6.0, 6.0, 7.0, 6.0, 6.0])
    );
}

#[test]
fn bad_requests_and_slots_are_refused() {
    for size in [-1.0, f64::NAN, f64::INFINITY, 1e-41, 1e41] {
        assert_refused(Log::new([(0, size)], SECOND), &["1e-40 to 1e40"]);
    }
    assert_refused(Log::new([(i64::MIN, 1.0)], SECOND), &["2^61"]);
    assert_refused(Log::new([], SECOND), &["no requests"]);
    assert_refused(
        Log::new([(0, 0.0)], SECOND),
        &["sizes are 0", "--unit-sizes"],
    );
    assert_refused(Log::new(std::iter::repeat((0, 1.0)), SECOND), &["20000000"]);
    assert_refused(Log::new([(0, 1.0)], Duration::ZERO), &["slot"]);
    for (text, milliseconds) in [
        ("500ms", 500),
        (" 1s", 1000),
        ("30m", 1_800_000),
        ("1.5h", 5_400_000),
        ("1h 30min", 5_400_000),
        ("1d", 86_400_000),
    ] {
        assert_eq!(parse_slot(text).unwrap().as_millis(), milliseconds);
    }
    for text in [
        "",
        "30",
        "0s",
        "-1s",
        "1ns",
        "367d",
        "1mo",
        "1e3s",
        "99999999999999999999s",
    ] {
        assert!(
            parse_slot(text).unwrap_err().to_string().contains("30m"),
            "{text}"
        );
    }
}
