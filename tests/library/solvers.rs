//! Reference values, borders, ties and limits of the solvers.
//!
//! The 20-place values were computed apart from this crate.

use crate::{assert_rounds_to, model, real};
use deferlab::{Affine, EquilibriumKind, Error, Model, Number, Policy, Real, Regime, Scalar};

fn epochs(policy: &Policy<Real>) -> Vec<Real> {
    policy.pieces()[1..]
        .iter()
        .map(|piece| piece.from.clone())
        .collect()
}

#[test]
fn optimal_policies_match_the_reference() {
    let references: [(_, &[_], _); 3] = [
        ("0.5", &[], "1.91421356237309504880"),
        ("0.7", &["0.44048300560074866289"], "2.80000000000000000000"),
        (
            "0.85",
            &[
                "1.11421356237309504880",
                "1.60998007960222664393",
                "1.96157326213485611406",
            ],
            "3.40000000000000000000",
        ),
    ];
    for (p, jumps, cost) in references {
        let optimum = model(p, "2", "1").optimum();
        let found = epochs(&optimum.policy().unwrap());
        assert_eq!(found.len(), jumps.len());
        found
            .iter()
            .zip(jumps)
            .for_each(|(found, jump)| assert_rounds_to(found, jump));
        assert_rounds_to(&optimum.average_cost(), cost);
    }
}

#[test]
fn equilibria_match_the_reference() {
    for (p, slope, intercept, cost) in [
        (
            "0.5",
            "0.26794919243112270647",
            "0.92820323027550917411",
            "1.94414740474667271642",
        ),
        (
            "0.85",
            "0.28436759481746464068",
            "0.86252962073014143730",
            "3.93853655428029354021",
        ),
    ] {
        let equilibrium = model(p, "2", "1").equilibrium();
        let policy = equilibrium.policy().unwrap();
        let [piece] = policy.pieces() else {
            panic!("{policy:?}")
        };
        assert_rounds_to(&piece.formula.slope, slope);
        assert_rounds_to(&piece.formula.intercept, intercept);
        assert_rounds_to(&equilibrium.average_cost(), cost);
    }
}

#[test]
fn regime_borders_are_decided_exactly() {
    use Regime::*;
    for (border, regimes) in [
        ("2/3", [AlwaysDefer, EventuallyForever, EventuallyForever]),
        ("3/2", [EventuallyForever, Accumulating, FinitePlans]),
        ("25/8", [FinitePlans, NeverDefer, NeverDefer]),
    ] {
        let found = [-1, 0, 1].map(|side| {
            let d = real(border) + side * real("1e-200");
            Model::new(real("3/4"), real("2"), d)
                .unwrap()
                .optimum()
                .regime()
        });
        assert_eq!(found, regimes);
    }
}

#[test]
fn on_the_border_an_empty_system_alone_serves_in_full() {
    let model = model("3/4", "2", "2/3");
    let policy = model.optimum().policy().unwrap();
    let [point, rest] = policy.pieces() else {
        panic!("{policy:?}")
    };
    assert!(point.to == Real::int(0) && point.includes_to && !rest.includes_from);
    assert_eq!(rest.formula, Affine::new(real("2/3"), real("2/3")));
    assert_eq!(model.optimum().average_cost(), real("3"));
    assert_eq!(model.approximate_policy(), policy);
}

#[test]
fn an_epoch_belongs_to_the_smaller_action() {
    let optimum = model("0.85", "2", "1").optimum();
    let epoch = Real::int(2).sqrt() - real("0.3");
    assert_eq!(optimum.deferred(&epoch).unwrap(), Real::int(0));
    assert!(optimum.deferred(&(epoch + real("1e-500"))).unwrap() > real("0.7"));
}

#[test]
fn jumps_accumulate_on_one_border_and_states_stay_exact_there() {
    let model = model("3/4", "2", "3/2");
    let optimum = model.optimum();
    let listed = |resolution| {
        optimum
            .clone()
            .with_resolution(real(resolution))
            .unwrap()
            .policy()
            .unwrap()
    };
    let (coarse, fine) = (listed("1e-3"), listed("1e-30"));
    // The distance to ψ halves from each jump to the next.
    assert_eq!((coarse.pieces().len(), fine.pieces().len()), (11, 101));
    let x = real("2") - real("1e-25");
    assert_eq!(optimum.deferred(&x).unwrap(), fine.at(&x).unwrap());
    assert!(optimum.deferred(&x).unwrap() < coarse.at(&x).unwrap());
    assert_eq!(optimum.deferred(&real("2")).unwrap(), real("2"));
    assert!(optimum.clone().with_resolution(real("0")).is_err());

    let float = model.to_f64();
    assert!(
        float
            .bellman_residual(&float.optimum().policy().unwrap())
            .unwrap()
            < 1e-13
    );
}

#[test]
fn p_one_is_a_limit() {
    let busy = model("1", "2", "0.1");
    let optimum = busy.optimum();
    let expected: Vec<_> = (1..=5)
        .map(|n| Real::ratio(n * (n + 1), 10).sqrt())
        .collect();
    assert_eq!(epochs(&optimum.policy().unwrap()), expected);
    assert_eq!(
        (optimum.average_cost(), busy.equilibrium().average_cost()),
        (real("4"), real("4.1"))
    );
    assert!(matches!(optimum.cost(&real("1")), Err(Error::Undefined(_))));
    // Two deferrals spread the extra unit over three slots.
    assert_eq!(
        optimum.relative_cost(&real("1")).unwrap(),
        real("1/3") + 4 + real("0.2")
    );
    assert_eq!(
        busy.bellman_residual(&optimum.policy().unwrap()).unwrap(),
        Real::int(0)
    );
    assert!(matches!(
        busy.excess_cost(&busy.approximate_policy()),
        Err(Error::Undefined(_))
    ));

    let law = busy.equilibrium().pending_law(5).unwrap();
    assert_eq!(
        (law.atoms.len(), &law.atoms[0].probability),
        (1, &Real::int(1))
    );
    assert_eq!(Some(&law.atoms[0].pending), law.limit.as_ref());
}

#[test]
fn p_zero_and_a_free_wait_are_limits() {
    let idle = model("0", "2", "3");
    assert_eq!(
        (idle.optimum().average_cost(), idle.price_of_anarchy()),
        (Real::int(0), Real::int(1))
    );
    assert_eq!(
        epochs(&idle.optimum().policy().unwrap()),
        [Real::int(6).sqrt() - 2]
    );
    let free = model("3/4", "2", "0");
    assert_eq!(free.optimum().average_cost(), real("5/2"));
    assert_eq!(
        model("1", "2", "0")
            .optimum()
            .deferred(&real("0.3"))
            .unwrap(),
        real("0.3")
    );
}

#[test]
fn any_state_is_answered_when_the_pieces_are_too_many_to_list() {
    let optimum = model("1", "1", "1e-60").optimum();
    assert!(matches!(optimum.policy(), Err(Error::Limit(_))));
    // The best plan at 1 has 1e30 − 1 deferrals, and so serves an extra 1e-30 now.
    assert_eq!(optimum.deferred(&real("1")).unwrap(), 1 - real("1e-30"));
}

#[test]
fn f64_is_stable_at_the_extremes() {
    let close =
        |found: f64, exact: Real, scale: f64| (found - exact.to_f64()).abs() <= 1e-13 * scale;
    for p in [
        0.0,
        1e-300,
        1e-12,
        0.5,
        1.0 - 1e-12,
        1.0 - f64::EPSILON / 2.0,
        1.0,
    ] {
        for psi in [1e-100, 1.0, 1e100] {
            for d in [0.0, 1e-100, 1e-13, 1e-9, 0.2, 0.85, 1e100] {
                let float = Model::new(p, psi, d).unwrap();
                let exact = float.to_real();
                let x = psi * 0.9;
                let state = x.to_real().unwrap();
                let (fast, slow) = (float.optimum(), exact.optimum());
                assert!(
                    close(
                        fast.deferred(&x).unwrap(),
                        slow.deferred(&state).unwrap(),
                        psi
                    ),
                    "{float:?}"
                );
                assert!(
                    close(
                        fast.relative_cost(&x).unwrap(),
                        slow.relative_cost(&state).unwrap(),
                        psi * psi
                    ),
                    "{float:?}"
                );
                assert!(
                    close(
                        fast.average_cost(),
                        slow.average_cost(),
                        (p * psi * psi).max(1e-290)
                    ),
                    "{float:?}"
                );
                assert!(
                    close(float.price_of_anarchy(), exact.price_of_anarchy(), 1.0),
                    "{float:?}"
                );
                let selfish = exact.equilibrium().policy().unwrap().at(&state).unwrap();
                assert!(
                    close(
                        float.equilibrium().policy().unwrap().at(&x).unwrap(),
                        selfish,
                        psi
                    ),
                    "{float:?}"
                );
            }
        }
    }
}

#[test]
fn f64_stays_optimal_within_rounding_of_the_accumulating_border() {
    for p in [0.01, 0.3, 0.75, 0.9, 0.99, 0.9999] {
        let border = (1.0 - p) * (1.0 + f64::sqrt(1.0 - p));
        for ulps in [-1000, -30, -3, -1, 0, 1, 3, 30, 1000] {
            let model =
                Model::new(p, 1.0, border * (1.0 + f64::from(ulps) * f64::EPSILON)).unwrap();
            let (policy, exact) = (model.optimum().policy().unwrap(), model.to_real().optimum());
            for x in [0.5, 0.999, 1.0] {
                let error = policy.at(&x).unwrap()
                    - exact.deferred(&x.to_real().unwrap()).unwrap().to_f64();
                assert!(error.abs() < 1e-7, "{model} at {x}: {error}");
            }
        }
    }
}

#[test]
fn the_corner_equilibrium_defers_at_its_threshold() {
    let model = model("1/2", "2", "27/8");
    let equilibrium = model.equilibrium();
    assert!(
        equilibrium.kind() == EquilibriumKind::Corner && equilibrium.never_defer_is_equilibrium()
    );
    let step = |builder: deferlab::PolicyBuilder<Real>| {
        builder.rest(Affine::constant(real("3/2"))).unwrap()
    };
    let nothing = || Affine::constant(Real::int(0));
    assert_eq!(
        equilibrium.policy().unwrap(),
        step(Policy::builder(&model).below(real("3/2"), nothing()))
    );
    // With the tie the other way, deferring 3/2 lands on a successor who serves in full.
    let open = step(Policy::builder(&model).through(real("3/2"), nothing()));
    assert_eq!(model.nash_regret(&open).unwrap(), real("9/8"));
}

#[test]
fn an_equilibrium_of_many_pieces_has_no_regret_and_past_the_limit_keeps_its_cost() {
    let many = model("1e-6", "3", "8");
    let policy = many.equilibrium().policy().unwrap().to_f64();
    assert!(policy.pieces().len() > 50 && many.to_f64().nash_regret(&policy).unwrap() < 1e-13);
    let too_many = model("1e-300", "3", "8").equilibrium();
    assert!(matches!(too_many.policy(), Err(Error::Limit(_))));
    assert_eq!(too_many.average_cost(), real("9e-300"));
}

#[test]
fn stages_start_from_the_two_slot_problem_and_reach_the_optimal_policy() {
    let first = model("1/2", "2", "9/2").stage(0).unwrap();
    assert_eq!(epochs(&first.policy), [real("1")]);
    assert_eq!(first.cost.at(&real("2")).unwrap(), real("25/2"));

    let model = model("0.85", "2", "1");
    let (late, optimal) = (model.stage(200).unwrap(), model.optimum());
    let found = epochs(&late.policy);
    assert_eq!(found.len(), 3);
    assert_rounds_to(&found[2], "1.961573262135");
    assert_rounds_to(
        &(optimal.cost(&real("1")).unwrap() - late.cost.at(&real("1")).unwrap()),
        "0.000000000000",
    );
    assert!(crate::model("1e-300", "2", "3").stage(200).is_err());
    assert_eq!(model.to_f64().stage(200).unwrap().policy.pieces().len(), 4);
    assert!(matches!(
        model.stage(201),
        Err(Error::OutOfRange { name: "stages", .. })
    ));
}

#[test]
fn the_approximate_policy_loses_only_from_a_backlog() {
    let model = model("3/4", "2", "2");
    let excess = model.excess_cost(&model.approximate_policy()).unwrap();
    // From x = 1 it defers for ever, at J′(1) = 73/3. Serving in full costs 9 + 12.
    assert_eq!(excess.at(&real("1")).unwrap(), real("10/3"));
    assert_eq!(excess.at(&real("0.7")).unwrap(), Real::int(0));
    // Just past θ = √3 − 1 it has given up the whole of pJ′(0) − pJ(0).
    assert_eq!(excess.supremum(), real("4"));
}

#[test]
fn bad_parameters_and_states_are_refused_by_name() {
    for (p, psi, d, expected) in [
        (-0.1, 2.0, 1.0, "p"),
        (f64::NAN, 2.0, 1.0, "p"),
        (0.5, 0.0, 1.0, "psi"),
        (0.5, f64::INFINITY, 1.0, "psi"),
        (0.5, 2.0, -1.0, "d"),
        (0.5, 2.0, f64::NAN, "d"),
        (0.5, 2.0, 1e-101, "d"),
    ] {
        assert!(
            matches!(Model::new(p, psi, d), Err(Error::OutOfRange { name, .. }) if name == expected)
        );
    }
    let optimum = Model::new(0.85, 2.0, 1.0).unwrap().optimum();
    for x in [-1e-300, 2.1, f64::NAN] {
        assert!(optimum.deferred(&x).is_err() && optimum.cost(&x).is_err());
        assert!(
            optimum.policy().unwrap().at(&x).is_err()
                && optimum.cost_function().unwrap().at(&x).is_err()
        );
    }
}

#[test]
fn a_rounded_equilibrium_keeps_each_action_on_its_side_of_a_jump() {
    for percent in 1..100 {
        let p = f64::from(percent) / 100.0;
        let rule = deferlab::formulas::nash_limit(&Model::new(p, 1.0, 1.0).unwrap());
        let border = (rule.intercept / (1.0 - rule.slope)).powi(2) / (2.0 * rule.slope);
        for above in [-2e-16, 0.0, 2e-16, 1e-3, 0.01, 0.03, 0.05] {
            let model = Model::new(p, 1.0, border + above).unwrap();
            let policy = model.equilibrium().policy().unwrap();
            assert!(model.nash_regret(&policy).unwrap() < 1e-13, "{model}");
            for piece in policy
                .pieces()
                .iter()
                .filter(|piece| piece.formula.slope > 0.0)
            {
                let x = if piece.includes_from {
                    piece.from
                } else {
                    piece.from.next_up()
                };
                // Only the first agents of a cascade defer to a successor who serves in full.
                let starts_cascade = model.equilibrium().kind() == EquilibriumKind::Cascade
                    && *piece == policy.pieces()[1];
                assert!(
                    policy.at(&policy.at(&x).unwrap()).unwrap() > 0.0 || starts_cascade,
                    "{model} at {x}"
                );
            }
        }
    }
}

#[test]
fn each_shape_has_its_own_name_and_description() {
    use deferlab::Waiting::{Fixed, Linear};
    for (waiting, d, [regime, optimal, kind, selfish]) in [
        (
            Fixed,
            "0.5",
            [
                "always-defer",
                "Proposition 3.2(b)",
                "always-defer",
                "(Proposition 4.1)",
            ],
        ),
        (
            Fixed,
            "1.5",
            ["accumulating", "infinitely many", "threshold", "calls x∞"],
        ),
        (
            Fixed,
            "3",
            [
                "finite-plans",
                "a limited number",
                "corner",
                "that threshold itself",
            ],
        ),
        (
            Fixed,
            "9",
            [
                "never-defer",
                "Proposition 3.2(a)",
                "never-defer",
                "pending. Proposition 4.1 does not",
            ],
        ),
        (
            Linear,
            "0.5",
            [
                "always-defer",
                "One formula",
                "always-defer",
                "gives the amount.",
            ],
        ),
        (
            Linear,
            "2.5",
            [
                "finite-plans",
                "a limited number",
                "threshold",
                "one formula then",
            ],
        ),
        (
            Linear,
            "3",
            [
                "finite-plans",
                "a limited number",
                "cascade",
                "next request defers nothing",
            ],
        ),
        (
            Linear,
            "9",
            [
                "never-defer",
                "finds pending.",
                "never-defer",
                "No request defers",
            ],
        ),
    ] {
        let model = model("3/4", "2", d).with_waiting(waiting);
        let (optimum, equilibrium) = (model.optimum(), model.equilibrium());
        assert_eq!(
            [optimum.regime().name(), equilibrium.kind().name()],
            [regime, kind],
            "{model}"
        );
        assert!(
            optimum.description().contains(optimal) && equilibrium.description().contains(selfish),
            "{model}"
        );
    }
}

#[test]
fn ties_between_kinds_of_equilibrium_go_as_the_table_says() {
    use EquilibriumKind::*;
    // At p = 0, x∞ = x₀ = √(8d) − 2ψ, which is ψ at d = 9ψ²/8. At p = 1/8, t = x₀ = 15ψ/16.
    for (p, psi, border, kinds) in [
        ("0", "2", "9/2", [Threshold, NeverDefer, NeverDefer]),
        ("1/2", "2", "4", [Corner, NeverDefer, NeverDefer]),
        ("1/8", "16", "2025/8", [Corner, Cascade, Cascade]),
    ] {
        let kind = |side| {
            Model::new(real(p), real(psi), real(border) + side * real("1e-50"))
                .unwrap()
                .equilibrium()
                .kind()
        };
        assert_eq!([-1, 0, 1].map(kind), kinds, "{p}");
    }
}

#[test]
fn the_approximation_stops_deferring_only_beyond_its_border() {
    let action = |d| {
        model("3/4", "2", d)
            .approximate_policy()
            .at(&real("2"))
            .unwrap()
    };
    assert_eq!(["25/8", "3.1251"].map(action), [real("2"), real("0")]);
}

#[test]
fn limits_lie_exactly_where_they_are_stated() {
    // At p = 1 and ψ = 1, plan n starts at √(dn(n + 1)).
    let count = |n: i64| {
        Model::new(real("1"), real("1"), Real::ratio(1, n * n))
            .unwrap()
            .optimum()
            .piece_count()
    };
    assert!(count(100_000) == Ok(100_000) && count(100_001).is_err());
    assert!(
        model("3/4", "2", "3/2")
            .optimum()
            .with_resolution(real("1"))
            .is_err()
    );

    let refusal = |p| model(p, "2", "3").stage(201).unwrap_err().to_string();
    assert!(refusal("1/2").ends_with("to 200") && refusal("1e-300").ends_with("this many digits"));

    // The limit on the equilibrium's pieces does not depend on the unit.
    for (psi, d) in [("3", "8.00000000001"), ("3000", "8000000.00001")] {
        assert!(
            model("1e-300", psi, d)
                .equilibrium()
                .policy()
                .unwrap_err()
                .to_string()
                .contains("8/9")
        );
    }
}

#[test]
fn in_f64_a_small_loss_on_average_is_not_taken_for_rounding() {
    let model = Model::new(0.5, 1e-10, 0.0).unwrap();
    let excess = model
        .excess_cost(&Policy::never_defer(&model))
        .unwrap()
        .at(&0.0)
        .unwrap();
    assert!((excess / 1e-20 - (2.0 - 2_f64.sqrt())).abs() < 1e-14);
}

#[test]
fn the_games_sequence_starts_from_a_successor_who_defers_nothing() {
    // Against that one, an agent's cost (ψ − u)(ψ − u + x) + u(u + pψ) is least at (x + (2 − p)ψ)/4.
    let model = model("0.5", "2", "1");
    let rules: Vec<_> = deferlab::formulas::nash_sequence(&model).take(2).collect();
    assert_eq!(
        rules,
        [
            Affine::constant(real("0")),
            Affine::new(real("1/4"), real("3/4"))
        ]
    );
}
