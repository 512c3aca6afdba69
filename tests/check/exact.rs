//! The bounds against the exact methods of `Model`, and against the solvers.

use deferlab::check::{Between, Enclosure, Options, Table, Verdict, grade, grade_with_progress};
use deferlab::{Affine, Deadline, Mixture, Model, Number, Policy, Problem, Real, Waiting};

use crate::{BETWEEN, assert_near, graded, grid, problem, uniform, value};

fn exact(value: f64) -> Real {
    value.to_real().unwrap()
}

fn policy_of(
    model: &Model<Real>,
    states: &[f64],
    actions: &[f64],
    between: Between,
) -> Policy<Real> {
    let mut builder = Policy::builder(model);
    for (x, u) in states.windows(2).zip(actions.windows(2)) {
        let slope = (exact(u[1]) - exact(u[0])) / (exact(x[1]) - exact(x[0]));
        let (level, line) = (
            Affine::constant(exact(u[0])),
            Affine::new(slope.clone(), exact(u[0]) - slope * exact(x[0])),
        );
        builder = match between {
            Between::Step => builder.below(exact(x[1]), level),
            Between::Nearest => builder.through(exact((x[0] + x[1]) / 2.0), level),
            _ => builder.below(exact(x[1]), line),
        };
    }
    builder
        .rest(Affine::constant(exact(actions[actions.len() - 1])))
        .unwrap()
}

#[track_caller]
fn assert_holds(bounds: Enclosure, truth: &Real, width: f64) {
    let holds = exact(bounds.low) <= *truth && *truth <= exact(bounds.high);
    assert!(
        holds && bounds.high - bounds.low <= width,
        "{truth} against {bounds:?}"
    );
}

#[test]
fn every_bound_holds_the_exact_value_of_a_random_table() {
    let mut random = uniform(1);
    for case in 0..72 {
        let waiting = [Waiting::Fixed, Waiting::Linear, Waiting::Quadratic][case / 3 % 3];
        let (p, between) = (
            ["0", "0.3", "0.85", "0.999"][case / 9 % 4],
            BETWEEN[case % 3],
        );
        let model = Model::parse(p, "2", ["1", "0", "0.3", "3", "0.05"][case % 5])
            .unwrap()
            .with_waiting(waiting);
        let states = grid(2.0, 8);
        let mut level = random();
        // The exact methods need lines that contract. Steps may do anything, and often land on a state.
        let actions: Vec<f64> = states
            .iter()
            .map(|_| match (between, random()) {
                (Between::Linear, share) => {
                    level = (level + 0.2 * share - 0.05).max(0.0);
                    level
                }
                (_, ..0.2) => 0.0,
                (_, ..0.6) => (16.0 * random()).floor() / 8.0,
                _ => 2.0 * random(),
            })
            .collect();
        let policy = policy_of(&model, &states, &actions, between);
        let found = graded(&model.clone().into(), &states, &actions, between);
        let cost = model.average_cost(&policy).unwrap();
        assert_holds(found.average_cost, &cost.low, 1e-9);
        let truths = [
            (
                &found.bellman_residual,
                model.bellman_residual(&policy).unwrap(),
            ),
            (
                &found.worst_excess_cost,
                model.excess_cost(&policy).unwrap().supremum(),
            ),
            (&found.nash_regret, model.nash_regret(&policy).unwrap()),
        ];
        for (measure, truth) in truths {
            assert_holds(value(measure), &truth, 1e-6 * (1.0 + truth.to_f64()));
        }
        let worst = found.worst_excess_cost.unwrap();
        let there = model
            .excess_cost(&policy)
            .unwrap()
            .at(&exact(worst.state.pending))
            .unwrap();
        assert_near(worst.value, there.to_f64(), 1e-6, f64::INFINITY);
    }
}

#[test]
fn the_cost_of_a_chaotic_table_is_exact_to_rounding() {
    let (mut random, states) = (uniform(2), grid(2.0, 300));
    let actions: Vec<f64> = states.iter().map(|_| 2.0 * random()).collect();
    let model = Model::parse("0.6", "2", "1").unwrap();
    let cost = model
        .average_cost(&policy_of(&model, &states, &actions, Between::Linear))
        .unwrap();
    assert_holds(
        graded(&model.into(), &states, &actions, Between::Linear).average_cost,
        &cost.low,
        1e-13,
    );
}

#[test]
fn our_own_optimum_and_equilibrium_have_no_loss_at_any_scale() {
    let cases = [
        ("0.85", "2", "1"),
        ("0.5", "2", "27/8"),
        ("0.75", "2", "1.5"),
        ("0.1", "2", "3.5"),
        ("1/3", "1/3", "0.01"),
        ("0.5", "1e-50", "1e-100"),
        ("0.5", "1e50", "3e99"),
        ("0.5", "1", "1e100"),
        ("0", "2", "1"),
    ];
    for (p, psi, d) in cases {
        let model = Model::parse(p, psi, d).unwrap();
        let unit = model.demand().to_f64().powi(2);
        let grade_of = |policy: &Policy<Real>| {
            grade(&model.clone().into(), &policy.into(), &Options::default()).unwrap()
        };
        let best = grade_of(&model.optimum().policy().unwrap());
        assert_eq!(best.cost_within(1e-13), Verdict::Within, "{p} {psi} {d}");
        assert_near(value(&best.bellman_residual), 0.0, 0.0, 1e-10 * unit);
        assert_near(value(&best.worst_excess_cost), 0.0, 0.0, 1e-10 * unit);
        let selfish = grade_of(&model.equilibrium().policy().unwrap());
        assert_near(value(&selfish.nash_regret), 0.0, 1e-14 * unit, 1e-11 * unit);
    }
}

#[test]
fn a_strategy_for_other_arrivals_costs_what_value_iteration_says() {
    let sizes = || Problem::from(Mixture::parse(&["1:0.2", "3:0.4"], "0.5").unwrap());
    let cases = [
        sizes(),
        problem("0.5", "2", "0.3")
            .with_deadline(Deadline::Slots(4))
            .unwrap(),
        problem("0.5", "2", "1")
            .with_deadline(Deadline::None)
            .unwrap(),
    ];
    for made_for in cases {
        let strategy = made_for.solve(1e-6).unwrap().strategy().unwrap();
        let bursty = made_for.parse_bursts("0.2", "0.7").unwrap();
        let mut options = Options::default();
        options.tolerance = 1e-6;
        let found = grade(&bursty, &Table::from(&strategy), &options).unwrap();
        let cost = bursty.average_cost(&strategy, 1e-7).unwrap();
        assert_near(found.average_cost, cost.low.to_f64(), 1e-6, 1e-5);
        assert!(found.relative_error.low > 1e-5 && value(&found.bellman_residual).low > 1e-5);
    }
}

#[test]
fn with_a_request_in_every_slot_the_cost_is_that_of_the_cycle_from_an_empty_start() {
    // 0 → 1/2 → 1 → 1/2, while the states from 3/2 on stay at 2.
    let found = graded(
        &problem("1", "2", "1"),
        &grid(2.0, 4),
        &[0.5, 1.0, 0.5, 2.0, 2.0],
        Between::Step,
    );
    assert_near(
        found.average_cost,
        (1.5 * 1.5 + 2.5 * 2.5) / 2.0 + 1.0,
        0.0,
        1e-13,
    );
    assert!(
        found
            .bellman_residual
            .unwrap_err()
            .contains("lead back to an empty system")
    );
    assert!(found.worst_excess_cost.unwrap_err().contains("p = 1"));
    assert!(found.nash_regret.is_ok());

    // The states approach 1 and never reach it.
    let found = graded(
        &problem("1", "2", "1"),
        &[0.0, 2.0],
        &[0.5, 1.5],
        Between::Linear,
    );
    assert_near(found.average_cost, 5.0, 0.0, 1e-8);

    let (model, states, actions) = (
        Model::parse("1", "2", "1").unwrap(),
        grid(2.0, 4),
        [0.0, 0.0, 0.5, 1.0, 1.0],
    );
    let policy = policy_of(&model, &states, &actions, Between::Step);
    let found = graded(&model.clone().into(), &states, &actions, Between::Step);
    assert_eq!(found.cost_within(0.0), Verdict::Within);
    assert_holds(
        value(&found.bellman_residual),
        &model.bellman_residual(&policy).unwrap(),
        1e-8,
    );
}

#[test]
fn a_limit_between_the_bounds_is_not_passed() {
    let found = graded(
        &problem("0.5", "2", "1"),
        &[0.0, 2.0],
        &[1.0, 1.0],
        Between::Step,
    );
    // A request costs 2 + 1/2 if it finds the system empty, and 5 + 1/2 if not.
    assert_near(found.average_cost, 2.0, 0.0, 1e-14);
    let Enclosure { low, high, .. } = found.relative_error;
    assert_near(
        found.relative_error,
        2.0 / (0.5 + 2_f64.sqrt()) - 1.0,
        1e-15,
        1e-14,
    );
    assert_eq!(
        [low.next_down(), low, high].map(|limit| found.cost_within(limit)),
        [Verdict::Beyond, Verdict::Undecided, Verdict::Within]
    );
    assert_eq!(found.cost_within(f64::NAN), Verdict::Undecided);
    let idle = graded(
        &problem("0", "2", "1"),
        &[0.0, 2.0],
        &[2.0, 2.0],
        Between::Step,
    );
    assert_eq!(
        (idle.average_cost.high, idle.cost_within(0.0)),
        (0.0, Verdict::Within)
    );
    assert_near(value(&idle.worst_excess_cost), 2.0, 0.0, 1e-9);
    assert!(idle.notes[0].contains("no requests"));
}

#[test]
fn a_caller_can_stop_a_grading_from_its_progress() {
    let table = Table::new(&[0.0, 2.0], &[1.0, 1.0]).unwrap();
    let stopped = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        let stop = |_| std::panic::resume_unwind(Box::new("stop"));
        grade_with_progress(&problem("0.5", "2", "1"), &table, &Options::default(), stop)
    }));
    assert_eq!(stopped.unwrap_err().downcast_ref(), Some(&"stop"));
}
