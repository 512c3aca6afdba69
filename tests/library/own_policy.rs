//! A user's own policies, with values worked out by hand.

use crate::{assert_rounds_to, model, real};
use deferlab::{Affine, Error, Model, Policy, Real, Scalar};

fn line(slope: &str, intercept: &str) -> Affine<Real> {
    Affine::new(real(slope), real(intercept))
}

#[test]
fn never_deferring_has_the_residual_and_regret_of_one_deviation_at_psi() {
    let model = model("1/2", "2", "1");
    let never = Policy::never_defer(&model);
    let cost = model.average_cost(&never).unwrap();
    assert_eq!((cost.low, cost.high), (real("2"), real("2")));
    // (2 − p)²ψ²/2 − d, and (3 − p)²ψ²/8 − d.
    assert_eq!(model.bellman_residual(&never).unwrap(), real("7/2"));
    assert_eq!(model.nash_regret(&never).unwrap(), real("17/8"));
    // J(0) is 8 against the optimal 2 + 4√2.
    assert_eq!(
        model.excess_cost(&never).unwrap().at(&real("0")).unwrap(),
        6 - 4 * Real::int(2).sqrt()
    );
}

#[test]
fn a_policy_that_cycles_has_a_finite_law() {
    // The states run 0, 2, 1, 1/2, 1, 1/2, …
    let build = |model: &Model<Real>| {
        let start = Policy::builder(model).through(real("0"), line("0", "2"));
        start
            .below(real("1"), line("0", "1"))
            .rest(line("1/2", "0"))
            .unwrap()
    };
    let half = model("1/2", "2", "1");
    let law = half.pending_law(&build(&half), 10).unwrap();
    let atoms: Vec<_> = law
        .atoms
        .iter()
        .map(|atom| format!("{:.4} {:.4}", atom.pending, atom.probability))
        .collect();
    assert_eq!(atoms, ["0 0.5", "2 0.25", "1 0.1667", "0.5 0.08333"]);
    assert_eq!((law.remaining_probability, law.limit), (Real::int(0), None));
    assert_eq!(
        half.pending_law(&build(&half), 2)
            .unwrap()
            .remaining_probability,
        real("1/4")
    );
    // At p = 1 the loads alternate between 5/2 and 3/2.
    let busy = model("1", "2", "1");
    assert_eq!(busy.average_cost(&build(&busy)).unwrap().high, real("21/4"));
}

#[test]
fn a_falling_rule_is_summed_in_closed_form() {
    let model = model("1/2", "2", "1");
    let policy = Policy::builder(&model).rest(line("-1/2", "1")).unwrap();
    let cost = model.average_cost(&policy).unwrap();
    let (mut x, mut share, mut sum) = (Real::int(0), real("1/4"), Real::int(0));
    for _ in 0..120 {
        let u = policy.at(&x).unwrap();
        sum += &share * ((2 + x - &u).squared() + 1 + &u * &u / 2);
        (x, share) = (u, share / 2);
    }
    assert_eq!(cost.low, cost.high);
    assert_rounds_to(&(cost.low - sum), "0.000000000000000000000000000000");
    // At x = 2 it defers nothing, so it pays no fee there.
    let function = model.cost_function(&policy).unwrap();
    assert_eq!(
        function.at(&real("2")).unwrap(),
        16 + function.at(&real("0")).unwrap() / 2
    );
}

#[test]
fn a_policy_that_wanders_gets_bounds_or_an_error() {
    let tent = |model: &Model<f64>| {
        Policy::builder(model)
            .below(0.5, Affine::new(1.7, 0.1))
            .rest(Affine::new(-1.7, 1.8))
            .unwrap()
    };
    let model = Model::new(0.9, 1.0, 1.0).unwrap();
    assert!(matches!(
        model.bellman_residual(&tent(&model)),
        Err(Error::Limit(_))
    ));
    let busy = Model::new(1.0, 1.0, 1.0).unwrap();
    assert!(matches!(
        busy.average_cost(&tent(&busy)),
        Err(Error::Limit(_))
    ));

    let exact = crate::model("1/2", "1", "1");
    let policy = Policy::builder(&exact)
        .below(real("1/2"), line("1.7", "0.1"))
        .rest(line("-1.7", "1.8"))
        .unwrap();
    let cost = exact.average_cost(&policy).unwrap();
    assert!(cost.low < cost.high && cost.high - cost.low < real("1e-29"));
}

#[test]
fn faulty_pieces_are_refused_by_number() {
    let model = Model::new(0.5, 2.0, 1.0).unwrap();
    let (start, zero) = (|| Policy::builder(&model), || Affine::constant(0.0));
    for (attempt, words) in [
        (
            start()
                .through(1.0, zero())
                .through(0.5, zero())
                .rest(zero()),
            "piece 2 is empty",
        ),
        (start().below(0.0, zero()).rest(zero()), "piece 1 is empty"),
        (
            start().through(2.0, zero()).rest(zero()),
            "piece 2 is empty",
        ),
        (
            start().through(3.0, zero()).rest(zero()),
            "piece 1 is empty or passes psi",
        ),
        (
            start().through(f64::NAN, zero()).rest(zero()),
            "piece 1 has a number that is not finite",
        ),
        (
            start().through(1.0, zero()).rest(Affine::new(1.0, 0.5)),
            "piece 2 defers less than 0 or more than psi",
        ),
        (
            start().rest(Affine::new(1.0, -1e-9)),
            "piece 1 defers less than 0",
        ),
    ] {
        let message = attempt.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let foreign = Policy::never_defer(&Model::new(0.5, 3.0, 1.0).unwrap());
    assert!(matches!(
        model.average_cost(&foreign),
        Err(Error::InvalidPolicy(_))
    ));
    assert!(model.bellman_residual(&foreign).is_err() && model.nash_regret(&foreign).is_err());
}

#[test]
fn a_piece_one_rounding_step_wide_is_evaluated_by_its_own_rule() {
    // On the never-defer border, deferring at ψ ties with serving in full.
    let model = Model::new(0.74, 4.2, 14.002632).unwrap();
    let start = Policy::builder(&model).through(4.2_f64.next_down(), Affine::constant(0.0));
    let policy = start.rest(Affine::new(0.5, 0.546)).unwrap();
    assert!(model.bellman_residual(&policy).unwrap() < 1e-12);
}
