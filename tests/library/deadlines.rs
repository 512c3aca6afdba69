//! Deadlines of any length, bursts, and the Bellman operator.

use deferlab::{
    CostFunction, Deadline, Mixture, Model, Number, Problem, Quadratic, Real, Strategy, Sweep,
    Waiting,
};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::{model, real};

fn problem(waiting: Waiting, p: f64, d: f64, deadline: &str) -> Problem<f64> {
    let model = Model::new(p, 2.0, d).unwrap().with_waiting(waiting);
    Problem::from(model)
        .with_deadline(deadline.parse().unwrap())
        .unwrap()
}

fn refusal<T: std::fmt::Debug>(result: deferlab::Result<T>) -> String {
    result.unwrap_err().to_string()
}

/// The references are from a solver on a grid of step ψ/5040. They are upper bounds, to 8 places.
#[track_caller]
fn assert_costs(problem: &Problem<f64>, reference: f64) {
    let cost = problem.solve(1e-9).unwrap().average_cost;
    assert!(cost.high - cost.low <= 1e-9 * cost.low, "{cost:?}");
    assert!(
        (-5e-9..4e-8).contains(&(reference - cost.low)),
        "{cost:?} against {reference}"
    );
}

#[test]
fn the_costs_are_those_of_a_fine_grid() {
    use Waiting::*;
    for (waiting, p, d, costs) in [
        (Fixed, 0.5, 1.0, &[1.91111111, 1.91111111, 1.91111111][..]),
        (Fixed, 0.5, 0.1, &[1.33086987, 1.28009176, 1.25580224]),
        (Fixed, 0.2, 0.3, &[0.46503716, 0.45093456, 0.44708764]),
        (Fixed, 0.85, 0.05, &[3.02944878, 3.02531591, 3.02531591]),
        (Fixed, 0.5, 0.0, &[1.23916076, 1.15807178]),
        (Linear, 0.5, 0.1, &[1.35207547, 1.32039217, 1.31381952]),
        (Quadratic, 0.5, 0.1, &[1.41126052, 1.40871934, 1.40871934]),
    ] {
        for (deadline, cost) in ["3", "4", "none"].into_iter().zip(costs) {
            assert_costs(&problem(waiting, p, d, deadline), *cost);
        }
    }
    for (deadline, cost) in [("2", 0.88116682), ("3", 0.82508383), ("4", 0.79332543)] {
        assert_costs(
            &problem(Fixed, 0.5, 0.3, deadline)
                .with_bursts(0.1, 0.7)
                .unwrap(),
            cost,
        );
    }
}

#[test]
fn the_closed_forms_are_exact() {
    let cost = |problem: Problem<Real>, deadline: &str| {
        let solution = problem
            .with_deadline(deadline.parse().unwrap())
            .unwrap()
            .solve(1e-9)
            .unwrap();
        assert!(
            solution.search.is_none() && solution.average_cost.low == solution.average_cost.high
        );
        solution.average_cost.low
    };
    let one = |p, d| Problem::from(model(p, "2", d));
    let two = |d| Problem::from(Mixture::parse(&["1:0.2", "3:0.7"], d).unwrap());
    assert_eq!(cost(one("0.3", "1"), "1"), real("1.2"));
    assert_eq!(cost(two("1"), "1"), real("6.5"));
    assert_eq!(cost(one("0", "1"), "100"), real("0"));
    assert_eq!(cost(one("1", "0"), "7"), real("4"));
    assert_eq!(cost(one("0.3", "0"), "none"), real("0.36"));
    assert_eq!(cost(two("0"), "none"), real("5.29"));
    let bursty = one("0.5", "0.3").parse_bursts("0.1", "0.7").unwrap();
    assert_eq!(
        cost(bursty, "2"),
        model("0.7", "2", "0.3").optimum().average_cost() / real("2.8")
    );
}

/// Follows `strategy` through `arrivals` with each request kept apart, and gives the longest stay.
fn longest_stay(strategy: &Strategy, arrivals: &[Option<usize>]) -> usize {
    let (mut pending, mut longest) = (0.0, 1);
    for end in 1..=arrivals.len() {
        pending = strategy.deferred(&arrivals[..end], pending).unwrap();
        let mut left = pending * (1.0 - 1e-12);
        let newest_first = arrivals[..end].iter().rev().take_while(|arrival| {
            let is_needed = left > 0.0;
            left -= arrival.map_or(0.0, |size| strategy.sizes()[size]);
            is_needed
        });
        longest = longest.max(1 + newest_first.count());
    }
    longest
}

#[test]
fn random_problems_get_close_bounds_that_their_strategies_keep() {
    let mut random = ChaCha8Rng::seed_from_u64(13);
    let mut draw = |count: u32| random.next_u32() % count;
    for _ in 0..60 {
        let scale = 10_f64.powi(draw(41) as i32 - 20);
        let (waiting, unit) = [
            (Waiting::Fixed, scale * scale),
            (Waiting::Linear, scale),
            (Waiting::Quadratic, 1.0),
        ][draw(3) as usize];
        let sizes = if waiting == Waiting::Fixed {
            1
        } else {
            1 + draw(2)
        };
        let demands: Vec<_> = (0..sizes)
            .map(|_| (scale * f64::from(1 + draw(7)) / 3.0, 0.2))
            .collect();
        let mixture = Mixture::new(demands, unit * 0.5_f64.powi(draw(7) as i32))
            .unwrap()
            .with_waiting(waiting);
        let [after_idle, after_busy] =
            [1 + draw(10), draw(10)].map(|tenths| f64::from(tenths) / 10.0);
        let deadline = [3, 4, 5]
            .map(Deadline::Slots)
            .get(draw(4) as usize)
            .copied()
            .unwrap_or(Deadline::None);
        let problem = Problem::from(mixture)
            .with_bursts(after_idle, after_busy)
            .unwrap()
            .with_deadline(deadline)
            .unwrap();

        let solution = problem
            .solve(1e-5)
            .unwrap_or_else(|why| panic!("{problem:?}: {why}"));
        let (cost, strategy) = (&solution.average_cost, solution.strategy().unwrap());
        assert!(
            cost.low <= cost.high && cost.high - cost.low <= 1e-5 * cost.low,
            "{problem:?}"
        );
        let own = problem
            .average_cost(&strategy, 1e-3)
            .unwrap_or_else(|why| panic!("{problem:?}: {why}"));
        assert!(own.low <= cost.high && cost.low <= own.high, "{problem:?}");
        let seen = problem
            .simulate(&strategy, 100_000, 1, |_| {})
            .unwrap()
            .average_cost;
        assert!(
            (seen.mean - cost.low).abs() <= 5.0 * seen.standard_error + 1e-4 * cost.low,
            "{problem:?}"
        );
        let count = strategy.sizes().len() as u32;
        let arrivals: Vec<_> = (0..200)
            .map(|_| (draw(count + 1) as usize).checked_sub(1))
            .collect();
        if let Deadline::Slots(slots) = strategy.deadline() {
            assert!(longest_stay(&strategy, &arrivals) <= slots, "{problem:?}");
        }
    }
}

#[test]
fn the_sufficient_deadline_is_reached_by_some_arrivals_and_passed_by_none() {
    for (waiting, p, d, slots) in [
        (Waiting::Fixed, 0.5, 1.0, 3),
        (Waiting::Fixed, 0.85, 0.05, 4),
        (Waiting::Quadratic, 0.5, 0.1, 4),
    ] {
        let solution = problem(waiting, p, d, "none").solve(1e-9).unwrap();
        let strategy = solution.strategy().unwrap();
        let stays = (0..1 << 12).map(|bits| {
            let arrivals: Vec<_> = (0..16)
                .map(|slot| (bits >> slot & 1 == 1).then_some(0))
                .collect();
            longest_stay(&strategy, &arrivals)
        });
        assert_eq!(
            [stays.max(), solution.search.unwrap().sufficient_deadline],
            [Some(slots); 2]
        );
    }
}

#[test]
fn a_deadline_past_the_limit_is_solved_only_if_the_policy_for_none_meets_it() {
    let long = problem(Waiting::Fixed, 0.5, 0.1, "1000");
    assert_costs(&long, 1.25580224);
    assert_eq!(
        long.solve(1e-9).unwrap().strategy().unwrap().deadline(),
        Deadline::Slots(14)
    );
    assert!(
        refusal(problem(Waiting::Fixed, 0.5, 0.0, "14").solve(1e-9)).contains("more than 13 slots")
    );
    assert!(
        refusal(problem(Waiting::Linear, 0.5, 0.01, "14").solve(1e-9)).contains("slots or more")
    );
}

#[test]
fn the_lower_bound_with_no_deadline_holds_under_a_cap_that_is_too_small() {
    let operator = problem(Waiting::Fixed, 0.5, 0.1, "none")
        .bellman_operator()
        .unwrap();
    let mut costs = vec![
        CostFunction::through([(
            2.0,
            Quadratic {
                square: 0.0,
                linear: 2.0,
                constant: 0.0,
            },
        )])
        .unwrap(),
    ];
    for _ in 0..12 {
        let step = operator.apply(&costs).unwrap();
        // Under this cap nothing costs less than 1.3.
        assert!(step.average_cost.low < 1.2558023 && step.average_cost.high > 1.3);
        costs = step.costs;
    }
}

#[test]
fn exact_steps_of_the_operator_close_in_on_the_cost() {
    let problem = Problem::from(model("1/2", "2", "1"))
        .with_deadline(Deadline::Slots(3))
        .unwrap();
    let operator = problem.bellman_operator().unwrap();
    let (mut costs, mut width) = (operator.start(), real("1000"));
    assert_eq!((costs.len(), operator.arrivals(2)), (3, vec![Some(0)]));
    for _ in 0..6 {
        let step = operator.apply(&costs).unwrap();
        let (low, high) = (step.average_cost.low, step.average_cost.high);
        assert!(low <= real("86/45") && real("86/45") <= high && &high - &low <= width);
        (costs, width) = (step.costs, high - low);
    }
    assert!(width.to_f64() < 0.2);
    assert!(refusal(operator.apply(&costs[1..])).contains("3 functions"));
}

#[test]
fn what_is_not_offered_is_refused_by_name() {
    let usual = |deadline| problem(Waiting::Fixed, 0.5, 0.1, deadline);
    for text in ["0", "-1", "2.5", "1e7", "soon", ""] {
        assert!(refusal(text.parse::<Deadline>()).contains("deadline must be"));
    }
    assert!(usual("2").with_deadline(Deadline::Slots(0)).is_err());
    for (after_idle, after_busy, name) in [
        (-0.1, 0.5, "p-after-idle"),
        (0.5, f64::NAN, "p-after-busy"),
        (0.0, 1.0, "first slot"),
    ] {
        assert!(refusal(usual("2").with_bursts(after_idle, after_busy)).contains(name));
    }
    let two = Problem::from(Mixture::new([(1.0, 0.2), (3.0, 0.7)], 1.0).unwrap());
    for deadline in [Deadline::Slots(3), Deadline::Slots(50), Deadline::None] {
        assert!(
            refusal(two.clone().with_deadline(deadline).unwrap().solve(1e-9))
                .contains("several sizes under the fixed")
        );
    }
    let strategy = usual("4").solve(1e-3).unwrap().strategy().unwrap();
    assert!(refusal(usual("3").average_cost(&strategy, 1e-3)).contains("longer than the deadline"));
    assert!(refusal(two.simulate(&strategy, 100_000, 1, |_| {})).contains("other sizes"));
    for (arrivals, pending) in [
        (&[][..], 0.0),
        (&[Some(1)], 0.0),
        (&[Some(0)], 1.0),
        (&[Some(0), None], f64::NAN),
        (&[Some(0), None, None, None, None], 1.0),
    ] {
        assert!(
            strategy.deferred(arrivals, pending).is_err(),
            "{arrivals:?} {pending}"
        );
    }
    let free = problem(Waiting::Fixed, 0.5, 0.0, "none");
    let steady = free.solve(1e-9).unwrap().strategy().unwrap();
    assert_eq!(steady.deferred(&[Some(0)], 1000.0), Ok(1001.0));
    assert!(refusal(free.simulate(&steady, 100_000, 1, |_| {})).contains("no deadline and d = 0"));
}

#[test]
fn the_queue_sees_what_the_fast_simulator_sees() {
    // Chances that differ by less than a random word can show send the run through the queue.
    let plain = problem(Waiting::Fixed, 0.85, 0.1, "2");
    let bursty = plain.clone().with_bursts(0.85_f64.next_up(), 0.85).unwrap();
    let strategy = plain.solve(1e-9).unwrap().strategy().unwrap();
    let [fast, queued] =
        [plain, bursty].map(|problem| problem.simulate(&strategy, 300_000, 5, |_| {}).unwrap());
    assert_eq!(fast.cycles, queued.cycles);
    for (a, b) in [
        (fast.average_cost, queued.average_cost),
        (fast.pending, queued.pending),
    ] {
        assert!(
            (a.mean - b.mean).abs() < 1e-10 && (a.standard_error - b.standard_error).abs() < 1e-10
        );
    }
}

#[test]
fn a_queue_that_seldom_empties_is_cut_into_batches_whose_intervals_hold_the_cost() {
    let problem = problem(Waiting::Fixed, 0.95, 0.0, "7");
    let solution = problem.solve(1e-5).unwrap();
    let strategy = solution.strategy().unwrap();
    let holds = |seed: &u64| {
        let run = problem.simulate(&strategy, 100_000, *seed, |_| {}).unwrap();
        let interval = run.average_cost.confidence_interval();
        assert_eq!((run.batched, run.cycles), (true, 200));
        (interval.low..interval.high).contains(&solution.average_cost.low)
    };
    assert!((88..100).contains(&(0..100).filter(holds).count()));
    assert!(refusal(problem.simulate(&strategy, 50_000, 1, |_| {})).contains("batches"));
}

#[test]
fn a_sweep_runs_through_deadlines_first_and_chances_after_an_idle_slot_last() {
    let sweep = Sweep::parse_bursts("0.1:0.2:2", "0.7", "2", "0.3:0.6:2", None)
        .unwrap()
        .with_deadlines("1:3:3,none")
        .unwrap();
    let (columns, row) = (sweep.columns(), |index| sweep.row(index).unwrap());
    assert_eq!((sweep.rows(), columns.len(), row(0).len()), (16, 13, 13));
    assert_eq!(
        row(0)[..],
        [
            "0.25", "2", "0.3", "1", "", "", "", "", "1", "0.1", "0.7", "1", "1"
        ]
    );
    assert!(row(1)[3].starts_with("0.8811668") && row(1)[6] == "always-defer");
    assert!(row(2)[3].starts_with("0.8250838") && row(2)[4].is_empty());
    assert_eq!(
        [&row(15)[2], &row(15)[8], &row(15)[9]],
        ["0.6", "none", "0.2"]
    );
    assert!(refusal(Sweep::parse_bursts("0:1:3", "0:1:3", "2", "1", None)).contains("first slot"));
    let plane = Sweep::parse("0:1:1001", "2", "0:1:101", None).unwrap();
    assert!(refusal(plane.clone().with_deadlines("3")).contains("100000"));
    for text in ["1:2:3", "3,", "0:4:5", "1:2000:2000"] {
        assert!(
            refusal(plane.clone().with_deadlines(text)).contains("deadline must be"),
            "{text}"
        );
    }
}

#[test]
fn bounds_that_rounding_keeps_apart_end_the_search_with_a_tolerance_that_can_be_met() {
    let (rare, mut sweeps) = (problem(Waiting::Linear, 0.01, 0.01, "none"), 0);
    let why = refusal(rare.solve_with_progress(1e-9, |progress| sweeps = progress.sweeps));
    assert!(
        why.contains("floating point cannot") && sweeps < 5000,
        "{why} after {sweeps}"
    );
    assert!(
        rare.solve(why.rsplit(' ').nth(2).unwrap().parse().unwrap())
            .is_ok()
    );
}
