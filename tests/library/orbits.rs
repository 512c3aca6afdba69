//! The closed forms for a policy's cost and law, against following the policy step by step.

use deferlab::{Affine, MAX_PIECES, Model, Policy, Real, Scalar};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::{assert_rounds_to, model, real};

/// Three pieces on [0, 1], each of which rises or falls by at most its width, between eighths.
fn small_policy(model: &Model<Real>, seed: u64) -> Policy<Real> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut below = |count: i64| i64::from(random.next_u32()) % count;
    loop {
        let mut rule = || Affine::new(Real::ratio(below(7) - 3, 4), Real::ratio(below(13), 8));
        let [first, second, third] = [rule(), rule(), rule()];
        let mut builder = Policy::builder(model);
        for (start, rule) in [(0, first), (4, second)] {
            let end = Real::ratio(start + below(4), 8);
            builder = match below(2) {
                0 => builder.below(end, rule),
                _ => builder.through(end, rule),
            };
        }
        if let Ok(policy) = builder.rest(third) {
            return policy;
        }
    }
}

/// The first states of a run of arrivals.
fn run(policy: &Policy<Real>, count: usize) -> Vec<Real> {
    let states = std::iter::successors(Some(Real::int(0)), |x| policy.at(x).ok());
    states.take(count).collect()
}

/// The cost of a request that finds `x` and defers `u`, at p = 1/2, ψ = 1 and d = 1.
fn cost(x: &Real, u: &Real) -> Real {
    (1 + x - u).squared() + i32::from(*u > Real::int(0)) + u * u / 2
}

#[test]
fn contracting_policies_have_exact_costs_and_laws_that_match_their_runs() {
    let (half, busy) = (model("1/2", "1", "1"), model("1", "1", "1"));
    for seed in 0..250 {
        let policy = small_policy(&half, seed);
        let states = run(&policy, 90);
        let sum = states.windows(2).rfold(Real::int(0), |later, pair| {
            cost(&pair[0], &pair[1]) + later / 2
        });
        let average = half.average_cost(&policy).unwrap();
        assert_eq!(average.low, average.high, "seed {seed}");
        assert_rounds_to(&(average.low - sum / 4), "0.000000000000000000000000");

        let law = half.pending_law(&policy, 12).unwrap();
        let mut distinct: Vec<&Real> = Vec::new();
        for state in &states[..12] {
            distinct.extend(Some(state).filter(|state| !distinct.contains(state)));
        }
        assert!(
            law.atoms
                .iter()
                .map(|atom| &atom.pending)
                .eq(distinct.iter().copied()),
            "seed {seed}"
        );
        if !states[..12].contains(&states[12]) {
            assert_eq!(law.remaining_probability, real("1/4096"), "seed {seed}");
        }

        // At p = 1 the law is on the cycle that the states approach, with each of its points once.
        let cycle = busy.pending_law(&policy, 99).unwrap().atoms;
        let is_near = |a: &Real, b: &Real| (a - b).squared() < real("1e-16");
        let period = (1..)
            .find(|k| is_near(&states[89], &states[89 - k]))
            .unwrap();
        assert_eq!(cycle.len(), period, "seed {seed}");
        assert!(cycle.iter().any(|atom| is_near(&atom.pending, &states[89])));
    }
}

#[test]
fn the_cost_function_of_a_policy_solves_its_own_equation() {
    let half = model("1/2", "1", "1");
    for seed in 0..60 {
        let policy = small_policy(&half, seed);
        let Ok(function) = half.cost_function(&policy) else {
            continue;
        };
        for x in (0..=16).map(|i| Real::ratio(i, 16)) {
            let u = policy.at(&x).unwrap();
            let later = function.at(&u).unwrap() / 2;
            assert_eq!(
                function.at(&x).unwrap(),
                cost(&x, &u) + later,
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_long_rotation_gets_bounds_that_hold_its_cost() {
    // The states go round 128 points, and are followed until their share is below 2⁻¹⁰⁰.
    let half = model("1/2", "3", "5");
    let policy = Policy::builder(&half)
        .below(real("381/128"), Affine::new(real("1"), real("3/128")))
        .rest(Affine::constant(real("0")))
        .unwrap();
    let bounds = half.average_cost(&policy).unwrap();
    let dearest_slot = real("41");
    assert_eq!(
        &bounds.high - &bounds.low,
        (0..102).fold(dearest_slot, |rest, _| rest / 2)
    );
    let exact = half.cost_function(&policy).unwrap().at(&real("0")).unwrap() / 4;
    assert!(bounds.low < exact && exact < bounds.high);
}

#[test]
fn a_steep_piece_may_touch_its_fixed_point_at_an_end() {
    let half = model("1/2", "1", "1");
    for (from, to) in [("1/4", "1/2"), ("1/2", "3/4")] {
        let policy = Policy::builder(&half)
            .below(real(from), Affine::constant(real("0")))
            .through(real(to), Affine::new(real("-2"), real("3/2")))
            .rest(Affine::constant(real("0")))
            .unwrap();
        assert!(half.bellman_residual(&policy).unwrap() > Real::int(0));
    }
}

#[test]
fn a_small_jump_of_the_cost_at_zero_is_kept_at_any_scale() {
    for psi in [1e-30, 1.0, 1e30] {
        let model = Model::new(0.5, psi, 0.0).unwrap();
        let policy = Policy::builder(&model)
            .through(0.0, Affine::constant(0.0))
            .rest(Affine::constant(psi / 1000.0))
            .unwrap();
        assert_eq!(model.cost_function(&policy).unwrap().pieces().len(), 2);
    }
}

#[test]
fn lists_may_reach_their_limit_and_leave_out_impossible_states() {
    let model = Model::new(0.0, 1.0, 1.0).unwrap();
    let policy = Policy::builder(&model).rest(Affine::constant(0.5)).unwrap();
    assert_eq!(
        model.pending_law(&policy, MAX_PIECES).unwrap().atoms.len(),
        1
    );
    assert!(model.pending_law(&policy, MAX_PIECES + 1).is_err());
    let with_pieces = |count: usize| {
        let ends = (1..count).map(|i| i as f64 / count as f64);
        let builder = ends.fold(Policy::builder(&model), |builder, end| {
            builder.below(end, Affine::constant(0.0))
        });
        builder.rest(Affine::constant(0.0))
    };
    assert!(with_pieces(MAX_PIECES).is_ok() && with_pieces(MAX_PIECES + 1).is_err());
    let linear = model.with_waiting(deferlab::Waiting::Linear);
    assert_eq!(
        linear.to_string(),
        "p = 0, ψ = 1, d = 1, linear waiting cost"
    );
}
