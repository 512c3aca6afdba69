//! The checks can fail: each does so when a formula, policy or number of the paper is replaced by a
//! wrong one.

use super::{lemmas_and_theorems, report};
use crate::claims::paper::{PAPER, Paper};
use crate::claims::{Method, Outcome, Verdict, catalogue};
use crate::formulas::Continuation;
use crate::model::Cut;
use crate::{Affine, Model, Policy, Real, Scalar};

fn nudged<const MILLIONTHS: i64>(value: Real) -> Real {
    value * Real::ratio(1_000_000 + MILLIONTHS, 1_000_000)
}

/// The policy with each jump moved right by `JUMP` millionths of ψ, and each deferral raised by
/// `ACTION` millionths.
fn shifted<const JUMP: i64, const ACTION: i64>(policy: Policy<Real>) -> Policy<Real> {
    let share = |millionths| policy.psi() * Real::ratio(millionths, 1_000_000);
    Policy::from_ends(policy.pieces().iter().map(|piece| {
        let at = (&piece.to + share(JUMP)).min(policy.psi().clone());
        let rule = &piece.formula;
        let lift = if *rule == Affine::zero() {
            Real::int(0)
        } else {
            share(ACTION)
        };
        (
            Cut {
                at,
                after: piece.includes_to,
            },
            Affine::new(rule.slope.clone(), &rule.intercept + lift),
        )
    }))
}

/// Versions of the paper in which something that the claim `id` asserts is wrong by `M` millionths.
fn wrong_versions<const M: i64, const MINUS: i64>(id: &str) -> Vec<Paper> {
    let theta = Paper {
        theta: |m, later| (PAPER.theta)(m, later) + nudged::<M>(m.demand().clone()) - m.demand(),
        ..PAPER
    };
    let a_bar = Paper {
        optimal_limit: |m| Continuation {
            a: nudged::<M>((PAPER.optimal_limit)(m).a),
            ..(PAPER.optimal_limit)(m)
        },
        ..PAPER
    };
    let b_bar = Paper {
        optimal_limit: |m| Continuation {
            b: nudged::<M>((PAPER.optimal_limit)(m).b),
            ..(PAPER.optimal_limit)(m)
        },
        ..PAPER
    };
    let a_tilde = Paper {
        nash_limit: |m| Affine {
            slope: nudged::<M>((PAPER.nash_limit)(m).slope),
            ..(PAPER.nash_limit)(m)
        },
        ..PAPER
    };
    let b_tilde = Paper {
        nash_limit: |m| Affine {
            intercept: nudged::<M>((PAPER.nash_limit)(m).intercept),
            ..(PAPER.nash_limit)(m)
        },
        ..PAPER
    };
    let x_infinity = Paper {
        nash_threshold: |m| {
            (PAPER.nash_threshold)(m) + nudged::<M>(m.demand().clone()) - m.demand()
        },
        ..PAPER
    };
    let always_too_early = Paper {
        always_bound: |m| nudged::<MINUS>((PAPER.always_bound)(m)),
        ..PAPER
    };
    let late_equilibrium = Paper {
        equilibrium: |m| (PAPER.equilibrium)(m).map(shifted::<M, 0>),
        ..PAPER
    };
    let b_terms = Paper {
        optimal_terms: |m, n| {
            let terms = (PAPER.optimal_terms)(m, n).into_iter();
            terms
                .map(|term| Continuation {
                    b: nudged::<M>(term.b),
                    ..term
                })
                .collect()
        },
        ..PAPER
    };
    let higher = Paper {
        stated: nudged::<M>,
        ..PAPER
    };
    let lower = Paper {
        stated: nudged::<MINUS>,
        ..PAPER
    };
    let late_optimum = Paper {
        optimal_policy: |m| (PAPER.optimal_policy)(m).map(shifted::<M, 0>),
        ..PAPER
    };
    let low_optimum = Paper {
        optimal_policy: |m| (PAPER.optimal_policy)(m).map(shifted::<0, MINUS>),
        ..PAPER
    };
    let low_equilibrium = Paper {
        equilibrium: |m| (PAPER.equilibrium)(m).map(shifted::<0, MINUS>),
        ..PAPER
    };
    match id {
        "lemma-3.1" | "average-cost" => vec![Paper {
            renewal_mean: |m| nudged::<M>((PAPER.renewal_mean)(m)),
            ..PAPER
        }],
        "lemma-3.2" => vec![
            theta,
            Paper {
                whole_threshold: |m, later| nudged::<M>((PAPER.whole_threshold)(m, later)),
                ..PAPER
            },
        ],
        "remark-3.1" | "remark-3.2" => vec![theta],
        "lemma-3.3a" | "quadratic-lemma-1a" | "quadratic-roots" => vec![a_bar],
        "lemma-3.3b"
        | "quadratic-lemma-1b"
        | "limit-identity"
        | "fictitious-equation"
        | "fictitious-policy"
        | "quadratic-riccati" => vec![b_bar],
        "prop-3.1" => vec![late_optimum, low_optimum, b_terms],
        "prop-3.2a" => vec![Paper {
            never_bound: |m| nudged::<M>((PAPER.never_bound)(m)),
            ..PAPER
        }],
        "prop-3.2b" | "theorem-3.1" => vec![always_too_early, b_bar],
        "prop-3.3" => vec![theta, b_bar],
        "lemma-4.1a" | "quadratic-lemma-3a" => vec![a_tilde],
        "lemma-4.1b" | "quadratic-lemma-3b" => vec![b_tilde],
        "lemma-4.2" | "quadratic-lemma-4" | "quadratic-theorem-2" => vec![a_tilde, b_tilde],
        "lemma-4.3" => vec![late_equilibrium, low_equilibrium, lower],
        "prop-4.1" | "lemma-x-infinity" => vec![x_infinity, b_tilde],
        "theorem-4.1" => vec![x_infinity, late_equilibrium],
        "quadratic-lemma-2" | "figure-5-lines" => vec![b_terms],
        "quadratic-theorem-1" => vec![a_bar, b_bar],
        "linear-optimum" => vec![late_optimum],
        "linear-equilibrium" | "equilibrium-condition" => vec![late_equilibrium],
        "objective" | "k-stage-limit" | "quadratic-figures" => vec![low_optimum],
        "figure-1-shapes" => vec![late_optimum, low_optimum],
        "figure-2-equilibria" => vec![b_tilde, low_equilibrium],
        "figure-3-values" => vec![low_equilibrium],
        "quadratic-steady-state" => vec![a_tilde, low_equilibrium],
        "equilibrium-complete" | "equilibrium-ties" => vec![late_equilibrium, lower],
        // The optimal policy for 1 − p defers more as p rises, which contradicts the claim.
        "deferral-falls-in-p" => vec![Paper {
            optimal_policy: |m| {
                (PAPER.optimal_policy)(&Model::new(
                    m.q(),
                    m.demand().clone(),
                    m.waiting_cost().clone(),
                )?)
            },
            ..PAPER
        }],
        "game-limit" => vec![lower],
        "deadline-monotone" => vec![higher],
        "renewal-law"
        | "renewal-sum"
        | "k-stage-recursion"
        | "k-stage-quadratic"
        | "one-stage-threshold"
        | "one-stage-caps"
        | "heuristic-range"
        | "game-first-stage"
        | "equilibrium-unique"
        | "pending-law"
        | "figure-4-border"
        | "figure-4-ends"
        | "quadratic-observable"
        | "quadratic-algorithm-1"
        | "quadratic-two-sizes"
        | "sizes-optimum"
        | "deadline-state"
        | "deadline-two"
        | "deadline-suffices"
        | "deadline-86-45"
        | "deadline-free-waiting"
        | "bursts-reduction"
        | "worst-equilibrium" => vec![higher, lower],
        _ => panic!("{id} has no wrong version to be tested with"),
    }
}

#[test]
fn an_error_of_a_millionth_fails_each_lemma_and_theorem() {
    for claim in lemmas_and_theorems() {
        for (index, paper) in wrong_versions::<1, -1>(claim.id).iter().enumerate() {
            let report = report(paper, claim);
            let failed = report.evidence.iter().any(|e| e.outcome == Outcome::Failed);
            assert!(
                failed && !report.as_recorded,
                "{} missed wrong version {index}",
                claim.id
            );
            assert!(
                !matches!(report.verdict, Verdict::Holds | Verdict::Corrected),
                "{}",
                claim.id
            );
        }
    }
}

/// This runs over the catalogue, so a new claim fails it until it has a wrong version.
#[test]
fn an_error_of_a_tenth_is_noticed_by_every_check_of_every_claim() {
    let mut missed = Vec::new();
    for claim in catalogue::all() {
        let papers = wrong_versions::<100_000, -100_000>(claim.id);
        let reports: Vec<_> = papers.iter().map(|paper| report(paper, claim)).collect();
        assert!(!claim.checks.is_empty(), "{}", claim.id);
        for (index, report) in reports.iter().enumerate() {
            if report.as_recorded || matches!(report.verdict, Verdict::Holds | Verdict::Corrected) {
                missed.push(format!("{} passes with wrong version {index}", claim.id));
            }
        }
        for check in claim.checks {
            let evidence = reports.iter().flat_map(|report| &report.evidence);
            let own: Vec<_> = evidence.filter(|e| e.description == check.text).collect();
            let failed = own.iter().any(|e| e.outcome == Outcome::Failed);
            let doubted = own.iter().any(|e| {
                e.problem
                    .as_ref()
                    .is_some_and(|text| text.contains("misses"))
            });
            let only_supports =
                check.method == Method::Simulation || check.text.contains("cannot refute");
            if failed == only_supports || !(failed || doubted) {
                missed.push(format!("{}: \"{}\" gave {own:?}", claim.id, check.text));
            }
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}
