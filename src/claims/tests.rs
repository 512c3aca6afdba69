//! The checks bite: with a wrong formula, policy or threshold in the paper, they fail.

use std::collections::HashSet;

use super::algebra::Argument;
use super::catalogue::{DRAFT_NUMBERED, NUMBERED, OURS};
use super::claim::{ANY, Check, Claim, Fault, Finding, Record, Severity};
use super::paper::{PAPER, Paper};
use super::run::Run;
use super::samples::Points;
use super::{Answer, Method, Outcome, Report, Verdict, find};
use crate::formulas::Continuation;
use crate::model::Cut;
use crate::symbolic::{Goal, Range, Symbol};
use crate::{Affine, EquilibriumKind, Error, Model, Policy, Real, Regime, Scalar};

fn report(paper: &Paper, claim: &Claim) -> Report {
    Run {
        paper,
        own: None,
        bits: 384,
    }
    .report(claim)
}

/// The lemmas and theorems of the paper and the draft, and our two on the linear waiting cost.
fn tested_by_mutants() -> impl Iterator<Item = &'static Claim> {
    NUMBERED.into_iter().chain(DRAFT_NUMBERED).chain(
        OURS.into_iter()
            .filter(|claim| claim.id.starts_with("linear")),
    )
}

fn nudged<const MILLIONTHS: i64>(value: Real) -> Real {
    value * Real::ratio(1_000_000 + MILLIONTHS, 1_000_000)
}

/// The policy with each jump moved right, and each action raised, by that share of ψ.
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

/// For each numbered claim, papers that are wrong by `M` millionths in something it asserts.
fn mutants<const M: i64, const MINUS: i64>(id: &str) -> Vec<Paper> {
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
    match id {
        "lemma-3.1" => vec![Paper {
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
        "lemma-3.3a" | "quadratic-lemma-1a" => vec![a_bar],
        "lemma-3.3b" | "quadratic-lemma-1b" => vec![b_bar],
        "prop-3.1" => vec![
            Paper {
                optimal_policy: |m| (PAPER.optimal_policy)(m).map(shifted::<M, 0>),
                ..PAPER
            },
            Paper {
                optimal_policy: |m| (PAPER.optimal_policy)(m).map(shifted::<0, MINUS>),
                ..PAPER
            },
            b_terms,
        ],
        "prop-3.2a" => vec![Paper {
            never_bound: |m| nudged::<M>((PAPER.never_bound)(m)),
            ..PAPER
        }],
        "prop-3.2b" | "theorem-3.1" => vec![always_too_early, b_bar],
        "prop-3.3" => vec![theta, b_bar],
        "lemma-4.1a" | "quadratic-lemma-3a" => vec![a_tilde],
        "lemma-4.1b" | "quadratic-lemma-3b" => vec![b_tilde],
        "lemma-4.2" | "quadratic-lemma-4" | "quadratic-theorem-2" => vec![a_tilde, b_tilde],
        "lemma-4.3" => vec![
            late_equilibrium,
            Paper {
                equilibrium: |m| (PAPER.equilibrium)(m).map(shifted::<0, MINUS>),
                ..PAPER
            },
        ],
        "prop-4.1" | "lemma-x-infinity" => vec![x_infinity, b_tilde],
        "theorem-4.1" => vec![x_infinity, late_equilibrium],
        "quadratic-lemma-2" => vec![b_terms],
        "quadratic-theorem-1" => vec![a_bar, b_bar],
        "linear-optimum" => vec![Paper {
            optimal_policy: |m| (PAPER.optimal_policy)(m).map(shifted::<M, 0>),
            ..PAPER
        }],
        "linear-equilibrium" => vec![late_equilibrium],
        _ => panic!("{id} has no wrong version to be tested with"),
    }
}

#[test]
fn an_error_of_a_millionth_fails_each_numbered_claim() {
    for claim in tested_by_mutants() {
        for (index, paper) in mutants::<1, -1>(claim.id).iter().enumerate() {
            let report = report(paper, claim);
            let failed = report
                .evidence
                .iter()
                .any(|evidence| evidence.outcome == Outcome::Failed);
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

#[test]
fn every_check_of_a_numbered_claim_can_fail() {
    for claim in tested_by_mutants() {
        let reports: Vec<_> = mutants::<100_000, -100_000>(claim.id)
            .iter()
            .map(|paper| report(paper, claim))
            .collect();
        for check in claim.checks {
            let mut evidence = reports.iter().flat_map(|report| &report.evidence);
            let failed =
                evidence.any(|e| e.description == check.text && e.outcome == Outcome::Failed);
            assert!(
                failed,
                "{}: an error of a tenth passed \"{}\"",
                claim.id, check.text
            );
        }
    }
}

#[test]
fn each_numbered_claim_has_two_methods_and_every_check_runs() {
    for claim in super::catalogue::all() {
        assert_eq!(
            report(&PAPER, claim).evidence.len(),
            claim.checks.len() + claim.algebra.len(),
            "{}",
            claim.id
        );
    }
    for claim in tested_by_mutants() {
        assert!(
            claim
                .checks
                .iter()
                .map(|check| check.method)
                .collect::<HashSet<_>>()
                .len()
                >= 2,
            "{}",
            claim.id
        );
    }
}

#[test]
fn every_argument_gets_the_answer_on_record() {
    for claim in super::catalogue::all() {
        for argument in claim.algebra {
            let (evidence, _) = argument.evidence();
            assert_eq!(evidence.problem, None, "{}", claim.id);
            assert!(!(argument.goals)().1.is_empty(), "{}", claim.id);
        }
        if matches!(&claim.record, Record::Faulty(fault) if fault.severity == Severity::Misprint) {
            let answers: Vec<_> = claim
                .algebra
                .iter()
                .map(|argument| argument.expected)
                .collect();
            assert_eq!(answers, [Answer::Refuted, Answer::Proved], "{}", claim.id);
        }
    }
}

#[test]
fn a_symbolic_answer_decides_the_verdict() {
    fn below(bound: fn(&Symbol) -> Symbol) -> (Model<Symbol>, Vec<Goal>) {
        let p = Symbol::variable("p", Range::between(0, 1));
        (
            Model::unchecked(p.clone(), 1.into(), 1.into()),
            vec![Goal::less(&p, bound(&p))],
        )
    }
    static ARGUMENTS: [Argument; 4] = [
        Argument::proof("", || below(|_| 1.into())),
        Argument::proof("", || below(|p| 1 - p)),
        Argument::proof("", || below(|p| p.clone().sqrt())),
        Argument::refutation("", || below(|_| 1.into())),
    ];
    let verdicts = [
        Verdict::Holds,
        Verdict::Refuted,
        Verdict::Undecided,
        Verdict::Undecided,
    ];
    for (algebra, verdict) in ARGUMENTS.chunks(1).zip(verdicts) {
        let report = report(
            &PAPER,
            &Claim {
                algebra,
                hypothesis: ANY,
                record: Record::Holds(|_| Ok(Vec::new())),
                ..*find("limit-identity").unwrap()
            },
        );
        assert_eq!(
            (report.verdict, report.as_recorded),
            (verdict, verdict == Verdict::Holds)
        );
        let at = report
            .counterexample
            .map(|example| example.model.to_string());
        assert_eq!(
            at.as_deref(),
            (verdict == Verdict::Refuted).then_some("p = 0.5, ψ = 1, d = 1")
        );
    }
}

#[test]
fn the_sample_reaches_every_regime_and_every_kind_of_equilibrium() {
    let regimes: HashSet<Regime> = Points::Optimal
        .cases()
        .map(|case| case.model.optimum().regime())
        .collect();
    let kinds: HashSet<EquilibriumKind> = Points::Game
        .cases()
        .map(|case| case.model.equilibrium().kind())
        .collect();
    assert_eq!((regimes.len(), kinds.len()), (5, 5));
}

#[test]
fn value_iteration_finds_the_three_jumps_at_p_085_and_bounds_its_error() {
    let case = Points::Figures.cases().last().unwrap();
    let grid = case.grid().unwrap();
    let jumps = grid.jumps(8.0 * grid.step()).unwrap();
    assert_eq!(jumps.len(), 3);
    for (found, epoch) in jumps
        .iter()
        .zip([1.114_213_562, 1.609_980_080, 1.961_573_262])
    {
        assert!((found - epoch).abs() < 1e-5, "{found} for {epoch}");
    }
    for case in Points::Optimal.cases() {
        let grid = case.grid().unwrap();
        assert!(grid.error_bound < 1e-6 * grid.cost(0.0), "{}", case.model);
    }
}

#[test]
fn verdicts_follow_from_the_checks_and_not_from_the_record() {
    const fn check(run: fn(&super::trial::Trial) -> crate::Result<Finding>) -> Check {
        Check {
            method: Method::HighPrecision,
            over: Points::Example,
            text: "",
            run,
        }
    }
    static PASSES: [Check; 1] = [check(|_| Ok(Finding::Exact(true)))];
    static FAILS: [Check; 1] = [check(|_| Ok(Finding::within(1.0, [f64::NAN])))];
    static STOPS: [Check; 1] = [check(|_| Err(Error::Limit(String::new())))];
    static IDLE: [Check; 1] = [check(|_| Ok(Finding::Skipped))];
    let holds = || Record::Holds(|_| Ok(Vec::new()));
    let slip = |refute| {
        Record::Faulty(Fault {
            severity: Severity::Slip,
            summary: "",
            correction: "",
            formulas: &[],
            refute,
            explanation: "",
            pointwise: true,
        })
    };
    let cases: [(Record, &'static [Check], _); 8] = [
        (holds(), &PASSES, (Verdict::Holds, true)),
        (holds(), &FAILS, (Verdict::Refuted, false)),
        (holds(), &STOPS, (Verdict::Undecided, false)),
        (holds(), &IDLE, (Verdict::Undecided, false)),
        (
            slip(|_| Ok(Some(Vec::new()))),
            &PASSES,
            (Verdict::Corrected, true),
        ),
        (
            slip(|_| Ok(Some(Vec::new()))),
            &FAILS,
            (Verdict::Refuted, false),
        ),
        (slip(|_| Ok(None)), &PASSES, (Verdict::Holds, false)),
        (
            slip(|_| Err(Error::Limit(String::new()))),
            &PASSES,
            (Verdict::Undecided, false),
        ),
    ];
    for (record, checks, expected) in cases {
        let report = report(
            &PAPER,
            &Claim {
                record,
                checks,
                hypothesis: ANY,
                algebra: &[],
                ..*find("lemma-3.1").unwrap()
            },
        );
        assert_eq!((report.verdict, report.as_recorded), expected);
    }
}
