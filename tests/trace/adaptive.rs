//! The policy that forecasts the next slots.

use std::time::Duration;

use deferlab::trace::Log;
use deferlab::{Deadline, Waiting};

use crate::{WAITING, log_of, outcome, random_demands, schedule, uniform};

/// What each of these policies saves at a relative fee, as a share of the cost of never deferring.
fn savings<const N: usize>(
    log: &Log,
    deadline: usize,
    ratio: f64,
    waiting: Waiting,
    names: [&str; N],
) -> [f64; N] {
    let d = log.relative_d(ratio, waiting);
    let replay = log
        .replay_within(Deadline::Slots(deadline), d, waiting)
        .unwrap();
    names.map(|name| 1.0 - outcome(&replay, name).total_cost() / replay.outcomes()[0].total_cost())
}

#[test]
fn the_future_cannot_leak_into_a_causal_policy() {
    let demands = random_demands(7, 150, 0.7);
    let longer = [3, 7]
        .into_iter()
        .zip([Waiting::Linear, Waiting::Quadratic]);
    for (deadline, waiting) in WAITING
        .map(|waiting| (2, waiting))
        .into_iter()
        .chain(longer)
    {
        // Slots of an hour bring in the time of day.
        let decided = |demands: &[f64], before: usize| {
            let log = Log::new(
                (0..).zip(demands.iter().copied()),
                Duration::from_secs(3600),
            )
            .unwrap();
            let replay = log
                .replay_within(Deadline::Slots(deadline), 0.1, waiting)
                .unwrap();
            let own = |name| {
                let mut steps = schedule(&replay, name);
                steps.retain(|step| step.slot < before as i64);
                steps
            };
            let all = replay.outcomes().iter();
            all.map(|policy| (policy.is_causal, policy.name, own(policy.name)))
                .collect::<Vec<_>>()
        };
        let mut leaks = Vec::new();
        for cut in (1..12).chain((12..150).step_by(9)).chain([17, 40, 119]) {
            let kept = decided(&demands, cut);
            for future in [
                vec![],
                vec![500.0; 30],
                [vec![0.0; 900], vec![0.01]].concat(),
            ] {
                let changed = decided(&[&demands[..cut], &future].concat(), cut);
                let different = changed
                    .into_iter()
                    .zip(&kept)
                    .filter(|(changed, kept)| changed != *kept);
                leaks.extend(different.map(|((is_causal, name, _), _)| (is_causal, name)));
            }
        }
        // The same comparison does catch the policies that know the whole log.
        assert!(leaks.contains(&(false, "clairvoyant")));
        assert_eq!(leaks.contains(&(false, "optimal")), deadline == 2);
        assert_eq!(leaks.iter().find(|(is_causal, _)| *is_causal), None);
    }
}

#[test]
fn it_is_about_as_good_as_the_online_policy_where_slots_are_independent() {
    for (seed, waiting) in (0..).zip(WAITING) {
        for (busy, ratio) in [(0.3, 0.1), (0.9, 1.0)] {
            let log = log_of(&random_demands(seed, 5000, busy));
            let [adaptive, online] = savings(&log, 2, ratio, waiting, ["adaptive", "online"]);
            assert!(
                adaptive > online - 0.005,
                "{waiting} {busy}: {adaptive} {online}"
            );
        }
    }
}

/// Bursts of about 20 slots, each with a level of demand of its own.
fn bursts(seed: u64) -> Log {
    let (mut draw, mut level) = (uniform(seed), 1.0);
    let demand = |_| {
        if draw() < 0.05 {
            level = if level == 0.0 {
                1.0 + 5.0 * draw()
            } else {
                0.0
            };
        }
        level * (0.3 + draw())
    };
    log_of(&(0..6000).map(demand).collect::<Vec<_>>())
}

#[test]
fn it_hardly_loses_on_bursts_where_the_online_policy_does() {
    // A policy that learns can lose a little on any one log, so this is the mean of several.
    for waiting in WAITING {
        let runs =
            (1..=8).map(|seed| savings(&bursts(seed), 2, 1.0, waiting, ["adaptive", "online"]));
        let [adaptive, online] =
            runs.fold([0.0; 2], |sum, run| [0, 1].map(|i| sum[i] + run[i] / 8.0));
        assert!(
            adaptive > -0.001 && online < -0.005,
            "{waiting}: {adaptive} {online}"
        );
    }
}

#[test]
fn it_beats_both_classics_on_bursts() {
    for deadline in 2..=8 {
        let names = ["adaptive", "average-rate", "optimal-available"];
        let [adaptive, average, available] =
            savings(&bursts(2), deadline, 0.0, Waiting::Fixed, names);
        assert!(
            adaptive > average.max(available),
            "{deadline}: {adaptive} {average} {available}"
        );
    }
}

#[test]
fn it_learns_that_a_large_demand_is_followed_by_a_small_one() {
    let log = log_of(&[9.0, 1.0].repeat(1000));
    let [adaptive, best] = savings(&log, 2, 0.1, Waiting::Fixed, ["adaptive", "clairvoyant"]);
    assert!(adaptive > 0.98 * best, "{adaptive} {best}");
}

#[test]
fn it_gains_from_a_daily_rhythm() {
    let mut draw = uniform(4);
    let demands: Vec<f64> = (0..24 * 200)
        .map(|hour| {
            if hour % 24 < 8 || draw() < 0.05 {
                0.5 + draw()
            } else {
                0.0
            }
        })
        .collect();
    // In slots of a second the same demands have no time of day to go by.
    let [by_hours, by_seconds] = [3600, 1].map(|length| {
        let log = Log::new(
            (0..).zip(demands.iter().copied()),
            Duration::from_secs(length),
        )
        .unwrap();
        savings(&log, 6, 0.0, Waiting::Fixed, ["adaptive"])[0]
    });
    assert!(by_hours > by_seconds + 0.005, "{by_hours} {by_seconds}");
}
