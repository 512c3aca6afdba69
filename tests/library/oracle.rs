//! Policies that are hard to evaluate: steep, narrow, falling, or read from a grid.

use deferlab::{Affine, Mixture, Model, Number, Policy, Real, Scalar, Waiting};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::{assert_rounds_to, model, real};

/// The straight lines through `points`, which run from the state 0 to ψ.
fn joined<S: Number>(model: &Model<S>, points: &[(S, S)]) -> Policy<S> {
    let line = |pair: &[(S, S)]| {
        let ((x, u), (y, v)) = (pair[0].clone(), pair[1].clone());
        let slope = (v - &u) / (y - &x);
        Affine::new(slope.clone(), u - slope * x)
    };
    let last = points.len() - 2;
    let builder = points[..=last]
        .windows(2)
        .fold(Policy::builder(model), |builder, pair| {
            builder.through(pair[1].0.clone(), line(pair))
        });
    builder.rest(line(&points[last..])).unwrap()
}

/// The optimum at evenly spaced states, with its actions rounded to those states.
fn from_a_grid<S: Number>(model: &Model<S>, cells: i32) -> Policy<S> {
    let node = |i: i32| model.demand().clone() * S::int(i) / S::int(cells);
    let (optimum, step) = (model.to_f64().optimum(), node(1).to_f64());
    let action = |i| (optimum.deferred(&node(i).to_f64()).unwrap() / step).round() as i32;
    let points: Vec<_> = (0..=cells).map(|i| (node(i), node(action(i)))).collect();
    joined(model, &points)
}

#[test]
fn a_grid_policy_joined_by_lines_has_the_same_residual_in_both_arithmetics() {
    let exact = model("0.99", "2", "0.05");
    let residual = exact.bellman_residual(&from_a_grid(&exact, 1000)).unwrap();
    assert_rounds_to(&residual, "0.0541");
    let float = exact.to_f64();
    let policy = from_a_grid(&float, 1000);
    let found = float.bellman_residual(&policy).unwrap();
    assert!((found - residual.to_f64()).abs() < 1e-9, "{found}");
    let message = float.cost_function(&policy).unwrap_err().to_string();
    assert!(message.contains("too steep"), "{message}");
}

#[test]
fn a_steep_piece_that_maps_over_itself_is_refused_by_name() {
    let exact = model("0.9", "2", "0.5");
    let float = exact.to_f64();
    for message in [
        exact
            .bellman_residual(&from_a_grid(&exact, 100))
            .unwrap_err(),
        float
            .bellman_residual(&from_a_grid(&float, 100))
            .unwrap_err(),
    ] {
        assert!(
            message.to_string().contains("maps over itself"),
            "{message}"
        );
    }
    // The regret looks only one step ahead.
    let regret = exact.nash_regret(&from_a_grid(&exact, 100)).unwrap();
    let found = float.nash_regret(&from_a_grid(&float, 100)).unwrap();
    assert!((found - regret.to_f64()).abs() < 1e-12);
}

#[test]
fn an_exact_regret_with_too_many_roots_is_refused_and_f64_answers() {
    let exact = model("1e-7", "1", "0.888889");
    let policy = exact.equilibrium().policy().unwrap();
    let message = exact.nash_regret(&policy).unwrap_err().to_string();
    assert!(
        message.contains("limit on work") && message.contains("use f64"),
        "{message}"
    );
    assert!(exact.to_f64().nash_regret(&policy.to_f64()).unwrap() < 1e-12);
}

/// A model, and lines through random points, some of which are very near to one another.
fn rough_policy(seed: u64) -> (Model<f64>, Policy<f64>) {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut share = || f64::from(random.next_u32()) / f64::from(u32::MAX);
    let psi = [1.0, 0.003, 700.0][seed as usize % 3];
    let waiting = [
        Waiting::Fixed,
        Waiting::Fixed,
        Waiting::Linear,
        Waiting::Quadratic,
    ];
    let model = Model::new(0.99 * share().sqrt(), psi, share() * psi * psi)
        .unwrap()
        .with_waiting(waiting[seed as usize % 4]);
    let (mut states, narrowest) = (
        vec![0.0, psi],
        [0.5, 0.1, 1e-2, 1e-6, 1e-14_f64][seed as usize % 5],
    );
    for _ in 0..3 {
        let x = 0.9 * psi * share();
        states.extend([x, x + 0.1 * psi * narrowest.powf(share())]);
    }
    states.sort_by(f64::total_cmp);
    // Actions below the state keep most cost functions to finitely many pieces.
    let mut action = |x: f64| match share() {
        ..0.2 => 0.0,
        ..0.3 => psi * share(),
        _ => x * share(),
    };
    let points: Vec<_> = states.iter().map(|&x| (x, action(x))).collect();
    let policy = joined(&model, &points);
    (model, policy)
}

#[test]
fn f64_is_right_or_refuses_on_steep_narrow_and_falling_pieces() {
    let mut answered = [0; 4];
    for seed in 0..150 {
        let (model, policy) = rough_policy(seed);
        let (exact, exact_policy) = (model.to_real(), policy.to_real());
        let unit = model.demand().powi(2);
        let check = |found: f64, truth: Real, accuracy: f64| {
            let (truth, error) = (truth.to_f64(), (found - truth.to_f64()).abs());
            assert!(
                error <= accuracy * (truth.abs() + unit),
                "seed {seed}: {found} for {truth}"
            );
        };
        let average = exact.average_cost(&exact_policy).unwrap().low;
        check(
            model.average_cost(&policy).unwrap().low,
            average.clone(),
            1e-15,
        );
        check(
            model.nash_regret(&policy).unwrap(),
            exact.nash_regret(&exact_policy).unwrap(),
            1e-15,
        );
        if let Ok(found) = model.bellman_residual(&policy) {
            check(found, exact.bellman_residual(&exact_policy).unwrap(), 1e-15);
            answered[0] += 1;
        }
        for (count, found, truth) in [
            (
                1,
                model.cost_function(&policy),
                Model::cost_function as fn(&_, &_) -> _,
            ),
            (2, model.excess_cost(&policy), Model::excess_cost),
        ] {
            let Ok(found) = found else { continue };
            let truth: deferlab::CostFunction<Real> = truth(&exact, &exact_policy).unwrap();
            let borders = found.pieces().iter().map(|piece| piece.to);
            for x in borders.flat_map(|x| [x.next_down(), x, x.next_up()]) {
                if let Ok(value) = found.at(&x) {
                    check(value, truth.at(&x.to_real().unwrap()).unwrap(), 1e-9);
                }
            }
            check(found.supremum(), truth.supremum(), 1e-9);
            answered[count] += 1;
        }
        if seed % 4 == 0
            && let Ok(bounds) = Mixture::from(model).average_cost(&[policy], 1e-3)
        {
            assert!(
                (bounds.low..=bounds.high).contains(&average.to_f64()),
                "seed {seed}"
            );
            answered[3] += 1;
        }
    }
    assert!(
        answered[0] > 75 && answered.iter().all(|count| *count > 10),
        "{answered:?}"
    );
}

#[test]
fn each_state_of_f64_gets_the_cost_of_its_own_side_of_a_border_between_two_of_them() {
    // The cost jumps at 1/3 and at 5/6, where the action crosses the border 1/4 and reaches 0.
    let model = Model::new(0.5, 1.0, 1.0).unwrap();
    let policy = Policy::builder(&model)
        .through(0.25, Affine::constant(0.0))
        .through(0.5, Affine::new(0.75, 0.0))
        .rest(Affine::new(-0.375, 0.5625))
        .unwrap();
    let cost = model.cost_function(&policy).unwrap();
    let exact = model.to_real().cost_function(&policy.to_real()).unwrap();
    for border in [1.0 / 3.0, 5.0 / 6.0, 0.25, 0.5_f64] {
        for x in [border.next_down(), border, border.next_up()] {
            let truth = exact.at(&x.to_real().unwrap()).unwrap().to_f64();
            assert!((cost.at(&x).unwrap() - truth).abs() < 1e-14, "{x}");
        }
    }
}

#[test]
fn actions_that_rounding_takes_out_of_range_are_held_to_it() {
    let model = Model::new(0.5, 1.0, 1.0).unwrap();
    // The builder lets the action of so steep a piece pass 0 and ψ by 1/8, as rounding could.
    let (width, steep) = (0.5_f64.powi(50), 1.25 * 2.0_f64.powi(50));
    for (rule, ends) in [
        (Affine::new(steep, -0.125 - steep / 2.0), ["0", "1"]),
        (Affine::new(-steep, 1.125 + steep / 2.0), ["1", "0"]),
    ] {
        for (start, end) in [0.5, 0.5 + width].into_iter().zip(ends) {
            let policy = Policy::builder(&model)
                .through(0.0, Affine::constant(start))
                .below(0.5, Affine::constant(0.0))
                .through(0.5 + width, rule.clone())
                .rest(Affine::constant(-1e-17))
                .unwrap();
            let law = model.to_real().pending_law(&policy.to_real(), 9).unwrap();
            let states: Vec<_> = law
                .atoms
                .iter()
                .map(|atom| atom.pending.to_string())
                .collect();
            assert_eq!(states[2..], [end][..usize::from(end == "1")]);
            let message = model.simulate(&policy, 1000, 1).unwrap_err().to_string();
            assert!(message.contains("piece 3 is too steep"), "{message}");
        }
    }
    let busy = Model::new(0.99999, 1.0, 0.0).unwrap();
    let policy = Policy::builder(&busy)
        .rest(Affine::new(0.999, 0.001 + 1e-15))
        .unwrap();
    assert_eq!(busy.cost_function(&policy).unwrap().pieces().len(), 1);
    assert_eq!(busy.pending_law(&policy, 1).unwrap().limit, Some(1.0));
}

#[test]
fn states_that_approach_a_cycle_are_summed_in_closed_form() {
    // With the slope 1/2 the states approach the cycle 1/3, 2/3; with −1/2, the cycle 1/5, 2/5.
    for (first, border, cycle) in [
        (("1/2", "1/2"), "1/2", ["1/3", "2/3"]),
        (("-1/2", "1/2"), "1/3", ["1/5", "2/5"]),
    ] {
        let build = |model: &Model<Real>| {
            Policy::builder(model)
                .below(real(border), Affine::new(real(first.0), real(first.1)))
                .rest(Affine::new(real("1/2"), real("0")))
                .unwrap()
        };
        let half = model("1/2", "1", "1");
        let (cost, policy) = (half.average_cost(&build(&half)).unwrap(), build(&half));
        let (mut x, mut share, mut sum) = (Real::int(0), real("1/4"), Real::int(0));
        for _ in 0..120 {
            let u = policy.at(&x).unwrap();
            sum += &share * ((1 + x - &u).squared() + 1 + &u * &u / 2);
            (x, share) = (u, share / 2);
        }
        assert_eq!(cost.low, cost.high);
        assert_rounds_to(&(cost.low - sum), "0.000000000000000000000000000000");
        let busy = model("1", "1", "1");
        let law = busy.pending_law(&build(&busy), 9).unwrap();
        let mut states: Vec<_> = law.atoms.into_iter().map(|atom| atom.pending).collect();
        states.sort();
        assert_eq!((states, law.limit), (cycle.map(real).into(), None));
    }
}

#[test]
fn a_table_of_many_steps_is_answered_in_f64() {
    let model = Model::new(0.9, 2.0, 0.5).unwrap();
    let (optimum, rows) = (model.optimum(), 2000);
    let step = |i: i32| {
        Affine::constant(
            optimum
                .deferred(&(2.0 * f64::from(i) / f64::from(rows)))
                .unwrap(),
        )
    };
    let builder = (1..rows).fold(Policy::builder(&model), |builder, i| {
        builder.below(2.0 * f64::from(i) / f64::from(rows), step(i - 1))
    });
    let policy = builder.rest(step(rows)).unwrap();
    let residual = model.bellman_residual(&policy).unwrap();
    assert!(
        0.0 < residual && residual < 4.0 / f64::from(rows),
        "{residual}"
    );
    assert!(model.nash_regret(&policy).unwrap() > 0.1);
}
