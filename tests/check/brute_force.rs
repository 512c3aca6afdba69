//! The bounds against plain loops in `f64`, which use nothing of the crate.

use std::collections::HashMap;

use deferlab::check::{Between, Table, grade, situations};
use deferlab::{Deadline, Mixture, Problem, Waiting};

use crate::{assert_near, graded, grid, options, problem, uniform, value};

fn interpolate(actions: &[f64], x: f64) -> f64 {
    let place = x / 2.0 * (actions.len() - 1) as f64;
    let row = (place as usize).min(actions.len() - 2);
    actions[row] + (place - row as f64) * (actions[row + 1] - actions[row])
}

#[test]
fn steep_lines_get_bounds_that_agree_with_dense_samples() {
    let (p, d) = (0.25, 0.5);
    let mut random = uniform(3);
    let mut tables: Vec<Vec<f64>> = (0..3)
        .map(|_| (0..6).map(|_| 2.0 * random()).collect())
        .collect();
    tables.push(vec![0.0, 0.0, 0.0, 1.6, 1.7, 1.8]);
    for actions in tables {
        let policy = |x: f64| interpolate(&actions, x);
        let fee = |u: f64| if u > 0.0 { d } else { 0.0 };
        let slot = |x: f64, u: f64| (2.0 + x - u).powi(2) + fee(u) + (1.0 - p) * u * u;
        let own = |x: f64| {
            (0..20)
                .fold((x, 0.0), |(x, sum), k| {
                    (policy(x), sum + p.powi(k) * slot(x, policy(x)))
                })
                .1
        };
        let agent =
            |x: f64, u: f64| (2.0 - u) * (2.0 - u + x) + u * (u + p * (2.0 - policy(u))) + fee(u);
        // At these parameters the optimal policy always defers along one line.
        let root = (1.0 - p).sqrt();
        let best = |x: f64| (x + 2.0 * root) / (1.0 + root);
        let least = |x: f64| {
            (0..20)
                .fold((x, 0.0), |(x, sum), k| {
                    (best(x), sum + p.powi(k) * slot(x, best(x)))
                })
                .1
        };
        let (states, others) = (grid(2.0, 4000), grid(2.0, 500));
        let later: Vec<f64> = others.iter().map(|u| p * own(*u)).collect();
        let mut sampled = [0.0_f64; 3];
        for x in states.into_iter().flat_map(|x| [x, (x + 1e-9).min(2.0)]) {
            let cost = own(x);
            sampled[1] = sampled[1].max(cost - least(x));
            for (u, later) in others.iter().zip(&later) {
                sampled[0] = sampled[0].max(cost - slot(x, *u) - later);
                sampled[2] = sampled[2].max(agent(x, policy(x)) - agent(x, *u));
            }
        }
        let found = graded(
            &problem("0.25", "2", "0.5"),
            &grid(2.0, 5),
            &actions,
            Between::Linear,
        );
        assert_near(found.average_cost, p * (1.0 - p) * own(0.0), 1e-9, 1e-13);
        for (measure, sampled) in [
            &found.bellman_residual,
            &found.worst_excess_cost,
            &found.nash_regret,
        ]
        .into_iter()
        .zip(sampled)
        {
            let bounds = value(measure);
            assert!(
                sampled <= bounds.high + 1e-9,
                "{sampled} against {bounds:?}"
            );
            assert_near(bounds, sampled, 0.01, 1e-3);
        }
    }
}

/// A problem with whole sizes, whose table has its states and actions on the multiples of 1/2.
struct Queue {
    problem: Problem<deferlab::Real>,
    /// The chance of each size after an idle slot, and after a busy one.
    chances: [Vec<(u32, f64)>; 2],
    waiting: fn(f64) -> f64,
    memory: usize,
}

impl Queue {
    fn check(&self, seed: u64) {
        let (mut random, mut actions) = (uniform(seed), HashMap::new());
        let (mut columns, mut recents) = ([Vec::new(), Vec::new(), Vec::new()], Vec::new());
        let all = situations(&self.problem).unwrap();
        let whole = |sizes: &[f64]| sizes.iter().map(|size| *size as u32).collect::<Vec<_>>();
        for one in &all {
            let top = one.most_pending.unwrap_or(5.0);
            for x in grid(top, 2 * top as usize) {
                let most = one
                    .most_deferred
                    .unwrap_or(top)
                    .min(x + one.demand - 0.5)
                    .max(0.0);
                let u = (random() * (2.0 * most + 1.0)).floor() / 2.0;
                actions.insert((whole(&one.recent), one.demand as u32, (2.0 * x) as u32), u);
                columns
                    .iter_mut()
                    .zip([x, u, one.demand])
                    .for_each(|(column, value)| column.push(value));
                recents.push(one.recent.clone());
            }
        }
        let table = Table::new(&columns[0], &columns[1])
            .unwrap()
            .with_demands(&columns[2])
            .unwrap();
        let mut options = options(Between::Step);
        options.tolerance = 1e-6;
        let found = grade(
            &self.problem,
            &table.with_recent(&recents).unwrap(),
            &options,
        )
        .unwrap();

        // A state is the last slots, of which at least one is kept, and twice the pending work.
        type Costs = HashMap<(Vec<u32>, u32), f64>;
        let action = |last: &[u32], size: u32, x: f64| {
            let key = (
                last[last.len() - self.memory..].to_vec(),
                size,
                (2.0 * x) as u32,
            );
            actions.get(&key).copied().unwrap_or(0.0)
        };
        let then = |last: &[u32], size: u32| [&last[1..], &[size]].concat();
        let slot =
            |x: f64, size: u32, u: f64| (x + f64::from(size) - u).powi(2) + (self.waiting)(u);
        let step = |costs: &Costs, last: &[u32], x: f64| -> f64 {
            let terms = self.chances[usize::from(last[last.len() - 1] > 0)]
                .iter()
                .map(|&(size, chance)| {
                    let u = action(last, size, x);
                    chance
                        * (slot(x, size, u)
                            + costs
                                .get(&(then(last, size), (2.0 * u) as u32))
                                .unwrap_or(&0.0))
                });
            terms.sum()
        };
        let empty = vec![0; self.memory.max(1)];
        let mut costs = Costs::new();
        for (recent, _, x) in actions.keys() {
            for (size, _) in &self.chances[0] {
                costs.insert(
                    (
                        if self.memory == 0 {
                            vec![*size]
                        } else {
                            recent.clone()
                        },
                        *x,
                    ),
                    0.0,
                );
            }
        }
        let mut average = 0.0;
        for _ in 0..400 {
            average = step(&costs, &empty, 0.0);
            let next = |(last, x): &(Vec<u32>, u32)| {
                (
                    (last.clone(), *x),
                    step(&costs, last, f64::from(*x) / 2.0) - average,
                )
            };
            costs = costs.keys().map(next).collect();
        }
        assert_near(found.average_cost, average, 1e-10, 1e-6);

        // The costs are parabolas between the states of the table, so both sides of each are sampled.
        let samples = |top: f64| {
            let points = grid(top, (16 * top as usize).max(1)).into_iter();
            points
                .flat_map(move |x| [x, (x - 1e-9).max(0.0), (x + 1e-9).min(top)])
                .collect::<Vec<_>>()
        };
        let mut residual: f64 = 0.0;
        for one in &all {
            let (last, size) = (
                if self.memory == 0 {
                    vec![0]
                } else {
                    whole(&one.recent)
                },
                one.demand as u32,
            );
            let later = |u: f64| (u, step(&costs, &then(&last, size), u));
            let others: Vec<_> = samples(one.most_deferred.unwrap_or(5.0))
                .into_iter()
                .map(later)
                .collect();
            for x in samples(one.most_pending.unwrap_or(5.0)) {
                let total = |(u, later): (f64, f64)| slot(x, size, u) + later;
                let allowed = others.iter().filter(|(u, _)| *u <= x + one.demand);
                let least = allowed.copied().map(total).fold(f64::INFINITY, f64::min);
                residual = residual.max(total(later(action(&last, size, x))) - least);
            }
        }
        let bounds = value(&found.bellman_residual);
        assert!(
            residual <= bounds.high + 1e-7,
            "{residual} against {bounds:?}"
        );
        assert_near(bounds, residual, 5e-3, 1e-4);
    }
}

#[test]
fn random_steps_under_any_sizes_and_deadline_cost_what_their_finite_chain_does() {
    let bursty = |deadline| {
        problem("0.5", "2", "0.75")
            .parse_bursts("0.25", "0.5")
            .unwrap()
            .with_deadline(deadline)
            .unwrap()
    };
    let bursts = || [vec![(0, 0.75), (2, 0.25)], vec![(0, 0.5), (2, 0.5)]];
    let fees = |u: f64| 0.75 * (u / 2.0).ceil();
    let mixture = Mixture::parse(&["1:0.25", "3:0.25"], "0.75").unwrap();
    let sizes = || [0; 2].map(|_| vec![(0, 0.5), (1, 0.25), (3, 0.25)]);
    let queues = [
        Queue {
            problem: bursty(Deadline::Slots(2)),
            chances: bursts(),
            waiting: fees,
            memory: 0,
        },
        Queue {
            problem: bursty(Deadline::Slots(3)),
            chances: bursts(),
            waiting: fees,
            memory: 1,
        },
        Queue {
            problem: bursty(Deadline::Slots(4)),
            chances: bursts(),
            waiting: fees,
            memory: 2,
        },
        Queue {
            problem: bursty(Deadline::None),
            chances: bursts(),
            waiting: fees,
            memory: 0,
        },
        Queue {
            problem: mixture.clone().into(),
            chances: sizes(),
            waiting: |u| if u > 0.0 { 0.75 } else { 0.0 },
            memory: 0,
        },
        Queue {
            problem: Problem::from(mixture.with_waiting(Waiting::Quadratic))
                .with_deadline(Deadline::Slots(3))
                .unwrap(),
            chances: sizes(),
            waiting: |u| 0.75 * u * u,
            memory: 1,
        },
    ];
    (0..)
        .zip(queues)
        .for_each(|(seed, queue)| queue.check(seed));
}

#[test]
fn noisy_lines_for_two_sizes_cost_what_a_simulation_finds() {
    let (mut random, states) = (uniform(4), grid(2.0, 40));
    let actions = [1.0, 2.0].map(|size| {
        states
            .iter()
            .map(|x| 0.2 * (x + size) + 0.1 * random())
            .collect::<Vec<_>>()
    });
    let table = Table::new(&states.repeat(2), &actions.concat()).unwrap();
    let table = table
        .with_demands(&[[1.0; 41], [2.0; 41]].concat())
        .unwrap();
    let mixture = Mixture::parse(&["1:0.3", "2:0.4"], "0.1").unwrap();
    let found = grade(&mixture.into(), &table, &options(Between::Linear)).unwrap();
    let (mut x, mut total, slots) = (0.0, 0.0, 2_000_000);
    for _ in 0..slots {
        let (size, u) = match random() {
            ..0.3 => (1.0, interpolate(&actions[0], x)),
            ..0.7 => (2.0, interpolate(&actions[1], x)),
            _ => (0.0, 0.0),
        };
        (total, x) = (
            total + (x + size - u).powi(2) + if u > 0.0 { 0.1 } else { 0.0 },
            u,
        );
    }
    // The standard error is about 0.0013.
    assert_near(found.average_cost, total / f64::from(slots), 0.005, 1e-4);
}

#[test]
fn with_two_sizes_the_excess_cost_of_never_deferring_is_that_of_a_grid() {
    let (sizes, states) = ([(1.0, 0.3), (2.0, 0.4)], grid(2.0, 200));
    let decide = |costs: &[f64], x: f64, size: f64| {
        let cost =
            |(u, later): (&f64, &f64)| (x + size - u).powi(2) + 0.1 * u + later + 0.3 * u * u;
        states
            .iter()
            .zip(costs)
            .filter(|(u, _)| **u <= size)
            .map(cost)
            .fold(f64::INFINITY, f64::min)
    };
    let mut costs = vec![0.0; states.len()];
    for _ in 0..60 {
        let mean = |x: &f64| {
            sizes
                .iter()
                .map(|(size, chance)| chance * decide(&costs, *x, *size))
                .sum()
        };
        costs = states.iter().map(mean).collect();
    }
    let table = Table::new(&[0.0, 2.0, 0.0, 2.0], &[0.0; 4])
        .unwrap()
        .with_demands(&[1.0, 1.0, 2.0, 2.0])
        .unwrap();
    let mixture = Mixture::parse(&["1:0.3", "2:0.4"], "0.1")
        .unwrap()
        .with_waiting(Waiting::Linear);
    let worst = grade(&mixture.into(), &table, &options(Between::Step))
        .unwrap()
        .worst_excess_cost
        .unwrap();
    assert_eq!((worst.state.pending, worst.state.demand), (2.0, 2.0));
    assert_near(
        worst.value,
        16.0 + 1.9 / 0.3 - decide(&costs, 2.0, 2.0),
        2e-4,
        1e-6,
    );
}
