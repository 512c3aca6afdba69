//! Replaying under other deadlines than two slots.

use deferlab::trace::{Log, MAX_DEADLINE, Replay};
use deferlab::{Deadline, Waiting};

use crate::{SECOND, WAITING, assert_close, log_of, outcome, random_demands, schedule, uniform};

fn within(log: &Log, deadline: usize, d: f64, waiting: Waiting) -> Replay<'_> {
    log.replay_within(Deadline::Slots(deadline), d, waiting)
        .unwrap()
}

fn loads(replay: &Replay, name: &str, slots: usize) -> Vec<f64> {
    let mut loads = vec![0.0; slots];
    for step in schedule(replay, name) {
        loads[step.slot as usize] = step.load;
    }
    loads
}

fn fee(left: &[f64], d: f64, waiting: Waiting) -> f64 {
    let pending: f64 = left.iter().sum();
    d * match waiting {
        Waiting::Fixed => left.iter().filter(|work| **work > 1e-9).count() as f64,
        Waiting::Linear => pending,
        _ => pending * pending,
    }
}

/// The cost of serving a queue with these loads, oldest first. It asserts that no deadline is missed.
fn cost_in_order(demands: &[f64], loads: &[f64], deadline: usize, d: f64, waiting: Waiting) -> f64 {
    let (mut left, mut total) = (Vec::new(), 0.0);
    for (slot, &load) in loads.iter().enumerate() {
        left.push(demands.get(slot).copied().unwrap_or(0.0));
        let spare = left.iter_mut().fold(load, |spare, work: &mut f64| {
            let served = work.min(spare);
            *work -= served;
            spare - served
        });
        let overdue = left.iter().rev().skip(deadline - 1).sum::<f64>();
        assert!(load >= 0.0 && spare < 1e-9 && overdue < 1e-9, "slot {slot}");
        total += load * load + fee(&left, d, waiting);
    }
    total
}

#[test]
fn every_schedule_meets_its_deadlines_and_costs_what_is_stated() {
    for round in 0..90 {
        let mut demands = random_demands(round, 70, [0.2, 1.0][round as usize % 2]);
        if round % 7 < 2 {
            demands
                .iter_mut()
                .for_each(|demand| *demand = 0.1 * demand.ceil());
        }
        let deadline = [1, 2, 3, 5, 12][round as usize % 5];
        let (d, waiting) = (
            [0.0, 0.01, 0.7][round as usize / 30],
            WAITING[round as usize % 3],
        );
        let log = log_of(&demands);
        let replay = within(&log, deadline, d, waiting);
        assert_eq!(replay.outcomes().len(), if deadline == 2 { 8 } else { 5 });
        let least = replay.least_cost();
        assert!(least.low <= least.high);
        for policy in replay.outcomes() {
            let loads = loads(&replay, policy.name, demands.len() + deadline);
            let cost = match (policy.name, waiting) {
                // It serves all requests side by side, so each is unfinished up to its deadline.
                ("average-rate", Waiting::Fixed) => {
                    let waits = log.busy_slots().len() * (deadline - 1);
                    cost_in_order(&demands, &loads, deadline, 0.0, waiting) + d * waits as f64
                }
                _ => cost_in_order(&demands, &loads, deadline, d, waiting),
            };
            assert_close(policy.total_cost(), cost, 1e-11);
            assert!(
                least.high <= cost * (1.0 + 1e-10),
                "{round} {}",
                policy.name
            );
        }
    }
}

#[test]
fn the_classics_do_what_their_definitions_say() {
    let log = log_of(&[6.0, 0.0, 9.0, 0.75]);
    let replay = within(&log, 3, 0.0, Waiting::Fixed);
    assert_eq!(
        loads(&replay, "average-rate", 6),
        [2.0, 2.0, 5.0, 3.25, 3.25, 0.25]
    );
    let expected = [2.0, 2.0, 11.0 / 3.0, 11.0 / 3.0, 11.0 / 3.0, 0.75];
    for (found, expected) in loads(&replay, "optimal-available", 6)
        .into_iter()
        .zip(expected)
    {
        assert_close(found, expected, 1e-15);
    }
    assert_close(
        outcome(&replay, "average-rate").share_deferred,
        2.0 / 3.0,
        1e-15,
    );
}

/// The least cost if request i must be finished within `spans[i]` slots, with no fixed fee. That is
/// convex, so moving work of one request between two slots at a time solves it.
fn descend(demands: &[f64], spans: &[usize], d: f64, waiting: Waiting) -> f64 {
    let slots = demands.len() + spans.iter().max().unwrap();
    let mut parts: Vec<Vec<f64>> = demands.iter().map(|_| vec![0.0; slots]).collect();
    demands
        .iter()
        .enumerate()
        .for_each(|(i, demand)| parts[i][i] = *demand);
    let cost = |parts: &[Vec<f64>]| -> f64 {
        let slot = |t: usize| {
            let pending: f64 = parts.iter().take(t + 1).flat_map(|own| &own[t + 1..]).sum();
            parts.iter().map(|own| own[t]).sum::<f64>().powi(2) + fee(&[pending], d, waiting)
        };
        (0..slots).map(slot).sum()
    };
    let moved = |parts: &[Vec<f64>], [i, from, to]: [usize; 3], amount: f64| {
        let mut parts = parts.to_vec();
        parts[i][from] -= amount;
        parts[i][to] += amount;
        parts
    };
    for _ in 0..10_000 {
        let before = cost(&parts);
        for (i, span) in spans.iter().enumerate() {
            for (from, to) in
                (i..i + span).flat_map(|from| (from + 1..i + span).map(move |to| (from, to)))
            {
                // The cost is a parabola in the amount.
                let [back, here, on] =
                    [-1.0, 0.0, 1.0].map(|amount| cost(&moved(&parts, [i, from, to], amount)));
                let best = (back - on) / (2.0 * (back + on - 2.0 * here));
                parts = moved(
                    &parts,
                    [i, from, to],
                    best.clamp(-parts[i][to], parts[i][from]),
                );
            }
        }
        if before - cost(&parts) < 1e-13 {
            return cost(&parts);
        }
    }
    panic!("no convergence on {demands:?}");
}

#[test]
fn without_a_fixed_fee_the_clairvoyant_is_the_cheapest_of_all() {
    for round in 0..36 {
        let (demands, deadline) = (random_demands(round, 6, 0.7), 3 + round as usize % 2);
        let (d, waiting) = [
            (0.0, Waiting::Fixed),
            (0.4, Waiting::Linear),
            (0.2, Waiting::Quadratic),
        ][round as usize % 3];
        let least = within(&log_of(&demands), deadline, d, waiting).least_cost();
        assert_eq!(least.low, least.high);
        assert_close(
            least.high,
            descend(&demands, &[deadline; 6], d, waiting),
            1e-9,
        );
    }
}

#[test]
fn with_a_fixed_fee_the_bounds_hold_the_cheapest_in_any_order() {
    let (mut draw, mut cheaper_out_of_order) = (uniform(5), 0);
    for round in 0..30 {
        let demands: Vec<f64> = (0..4).map(|_| 0.2 + 8.0 * draw().powi(3)).collect();
        let d = [0.1, 0.5, 2.0][round % 3];
        let (mut in_order, mut any_order) = (f64::INFINITY, f64::INFINITY);
        // Each request is given the slot in which it finishes, and pays for those before.
        for choice in 0..81_usize {
            let spans = [1, 3, 9, 27].map(|digit| 1 + choice / digit % 3);
            let waits = spans.iter().sum::<usize>() - 4;
            let cost = descend(&demands, &spans, 0.0, Waiting::Fixed) + d * waits as f64;
            any_order = any_order.min(cost);
            if spans.windows(2).all(|pair| pair[0] <= pair[1] + 1) {
                in_order = in_order.min(cost);
            }
        }
        let least = within(&log_of(&demands), 3, d, Waiting::Fixed).least_cost();
        assert_close(least.high, in_order, 1e-9);
        assert!(least.low <= any_order * (1.0 + 1e-9), "{demands:?}");
        cheaper_out_of_order += usize::from(any_order < 0.9999 * in_order);
    }
    assert!(cheaper_out_of_order > 0);
}

#[test]
fn a_long_run_under_a_long_deadline_is_bounded_closely() {
    let log = log_of(&random_demands(9, 500, 0.9));
    let [free, tiny_fee] = [0.0, 1e-7].map(|d| within(&log, 60, d, Waiting::Fixed).least_cost());
    assert_eq!(free.low, free.high);
    // No schedule pays for more than 59 waits of each request.
    assert!(tiny_fee.high >= free.low && tiny_fee.low <= free.high + 1e-7 * 59.0 * 500.0);
    assert_close(tiny_fee.low, tiny_fee.high, 1e-3);
}

#[test]
fn sizes_far_apart_and_slots_far_apart_are_scheduled() {
    let requests = [
        (-(1 << 61), 1e40),
        (0, 1e-40),
        (1, 1e40),
        (2, 1e-40),
        (3, 1.0),
        (1 << 61, 1e-40),
    ];
    let log = Log::new(requests, SECOND).unwrap();
    for waiting in WAITING {
        for (deadline, d) in [(2, 1e-100), (3, 0.0), (4, 1e100), (MAX_DEADLINE, 1.0)] {
            let replay = within(&log, deadline, d, waiting);
            let least = replay.least_cost().low;
            for policy in replay.outcomes() {
                let cost = policy.total_cost();
                assert!(
                    cost.is_finite() && cost >= least * (1.0 - 1e-9),
                    "{policy:?}"
                );
            }
        }
    }
}

#[test]
fn deadlines_and_work_past_the_limits_are_refused() {
    let log = Log::new((0..4000).map(|i| (1000 * i, 1.0)), SECOND).unwrap();
    for (deadline, words) in [
        (Deadline::Slots(0), "1 to 256"),
        (Deadline::Slots(257), "1 to 256"),
        (Deadline::None, "1 to 256"),
        (Deadline::Slots(256), "30000000"),
    ] {
        let error = log
            .replay_within(deadline, 0.0, Waiting::Fixed)
            .unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}
