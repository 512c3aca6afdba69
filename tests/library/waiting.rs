//! The linear and the quadratic waiting cost, with one size.

use crate::{assert_rounds_to, model, real};
use deferlab::{EquilibriumKind, Model, Number, Real, Regime, Scalar, Waiting};

fn linear(p: &str, psi: &str, d: &str) -> Model<Real> {
    model(p, psi, d).with_waiting(Waiting::Linear)
}

#[test]
fn the_quadratic_cost_matches_the_reference() {
    let model = model("0.5", "2", "1").with_waiting(Waiting::Quadratic);
    let (optimum, equilibrium) = (model.optimum(), model.equilibrium());
    for (policy, cost, expected) in [
        (
            optimum.policy(),
            optimum.average_cost(),
            [
                "0.35424868893540940950",
                "0.43050087404306039367",
                "1.73841681234051006561",
            ],
        ),
        (
            equilibrium.policy(),
            equilibrium.average_cost(),
            [
                "0.17157287525380990240",
                "0.56301792813632588161",
                "1.75115924062245745515",
            ],
        ),
    ] {
        let policy = policy.unwrap();
        let [piece] = policy.pieces() else { panic!() };
        assert_rounds_to(&piece.formula.slope, expected[0]);
        assert_rounds_to(&piece.formula.intercept, expected[1]);
        assert_rounds_to(&cost, expected[2]);
    }
}

#[test]
fn the_borders_of_the_linear_cost_are_decided_exactly() {
    use {EquilibriumKind as Kind, Regime::*};
    let tiny = real("1e-120");
    let at = |d: Real| {
        Model::new(real("0.5"), real("2"), d)
            .unwrap()
            .with_waiting(Waiting::Linear)
    };
    let around = |d: &str| [real(d) - &tiny, real(d), real(d) + &tiny].map(at);
    assert_eq!(
        around("2").map(|m| m.optimum().regime()),
        [AlwaysDefer, AlwaysDefer, FinitePlans]
    );
    assert_eq!(
        around("6").map(|m| m.optimum().regime()),
        [FinitePlans, NeverDefer, NeverDefer]
    );
    assert_eq!(
        around("3").map(|m| m.equilibrium().kind()),
        [Kind::AlwaysDefer, Kind::Threshold, Kind::Cascade]
    );
    assert_eq!(
        around("5").map(|m| m.equilibrium().kind()),
        [Kind::Cascade, Kind::NeverDefer, Kind::NeverDefer]
    );
    let [_, _, near] = around("3");
    assert!(
        near.equilibrium()
            .policy()
            .unwrap_err()
            .to_string()
            .contains("too many pieces")
    );
    assert_eq!(near.equilibrium().average_cost(), real("2"));
}

#[test]
fn with_a_request_in_every_slot_the_linear_kinks_are_triangular_numbers() {
    let policy = linear("1", "2", "1/4").optimum().policy().unwrap();
    let kinks: Vec<_> = policy.pieces()[1..]
        .iter()
        .map(|piece| &piece.from * 8)
        .collect();
    assert_eq!(kinks, [1, 3, 6, 10, 15].map(Real::int));
}

#[test]
fn the_ends_of_the_ranges_are_solved_under_every_waiting_cost() {
    for waiting in [Waiting::Linear, Waiting::Quadratic] {
        for (p, d) in ["0", "1"]
            .into_iter()
            .flat_map(|p| ["0", "0.3", "4.5", "9"].map(|d| (p, d)))
        {
            let model = model(p, "2", d).with_waiting(waiting);
            let (optimal, selfish) = (
                model.optimum().policy().unwrap(),
                model.equilibrium().policy().unwrap(),
            );
            assert_eq!(
                model.nash_regret(&selfish).unwrap(),
                Real::int(0),
                "{model}"
            );
            assert_eq!(
                model.average_cost(&optimal).unwrap().high,
                model.optimum().average_cost(),
                "{model}"
            );
            if p == "0" {
                assert_eq!(
                    model.bellman_residual(&optimal).unwrap(),
                    Real::int(0),
                    "{model}"
                );
                assert!(
                    optimal.pieces().len() <= 2 && selfish.pieces().len() <= 2,
                    "{model}"
                );
            }
        }
    }
}

#[test]
fn any_state_is_answered_when_the_linear_plans_are_too_many_to_list() {
    let exact = linear("1", "1", "1e-60");
    assert!(exact.optimum().policy().is_err());
    // The plan of n deferrals is best near x = dn²/4, and serves x/n + dn/4 = √(dx) more than ψ.
    assert_rounds_to(
        &((1 - exact.optimum().deferred(&real("1")).unwrap()) * real("1e30")),
        "1.00000",
    );
    for p in ["0.999999", "0.999999999999"] {
        let float = linear(p, "1", "1e-5").to_f64();
        let (found, truth) = (
            float.optimum().relative_cost(&0.7).unwrap(),
            float
                .to_real()
                .optimum()
                .relative_cost(&0.7.to_real().unwrap())
                .unwrap(),
        );
        assert!((found / truth.to_f64() - 1.0).abs() < 1e-13, "{p}");
    }
}

#[test]
fn the_sequence_has_its_limit_at_p_one_unless_it_grows_without_bound() {
    use deferlab::formulas::{optimal_sequence, optimal_sequence_limit};
    assert!(optimal_sequence_limit(&linear("1", "2", "1")).is_err());
    for (p, d, waiting) in [
        ("1", "0", Waiting::Linear),
        ("1", "0", Waiting::Quadratic),
        ("1", "1", Waiting::Quadratic),
        ("1", "1", Waiting::Fixed),
        ("0.5", "1", Waiting::Linear),
    ] {
        let model = model(p, "2", d).with_waiting(waiting);
        let (limit, late) = (
            optimal_sequence_limit(&model).unwrap(),
            optimal_sequence(&model.to_f64()).nth(10_000).unwrap(),
        );
        assert!(
            (late.a - limit.a.to_f64()).abs() + (late.b - limit.b.to_f64()).abs() < 1e-3,
            "{model}"
        );
    }
}

#[test]
fn under_the_linear_cost_the_sequence_starts_from_a_next_request_that_serves_in_full() {
    // Deferring u then costs d·u + (1 − p)u² + p((ψ + u)² − ψ²) = u² + (d + 2pψ)u.
    let first = deferlab::formulas::optimal_sequence(&linear("0.25", "2", "3"))
        .next()
        .unwrap();
    assert_eq!((first.a, first.b), (real("1"), real("4")));
}
