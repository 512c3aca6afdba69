//! The catalogue is complete, and verdicts follow from the checks.

mod whole_range;
mod wrong_versions;

use std::collections::HashSet;

use super::algebra::Argument;
use super::catalogue::{DRAFT_NUMBERED, NUMBERED, OURS};
use super::claim::{ANY, Check, Claim, Fault, Record, Severity};
use super::finding::Finding;
use super::paper::{PAPER, Paper};
use super::run::Run;
use super::samples::Points;
use super::{Answer, Method, Outcome, Report, Verdict, find};
use crate::symbolic::{Goal, Range, Symbol};
use crate::{EquilibriumKind, Error, Model, Regime, Scalar};

fn report(paper: &Paper, claim: &Claim) -> Report {
    Run {
        paper,
        own: None,
        bits: 384,
    }
    .report(claim)
}

/// The lemmas and theorems of the paper and the draft, and our two on the linear waiting cost.
fn lemmas_and_theorems() -> impl Iterator<Item = &'static Claim> {
    NUMBERED.into_iter().chain(DRAFT_NUMBERED).chain(
        OURS.into_iter()
            .filter(|claim| claim.id.starts_with("linear")),
    )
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
    for claim in lemmas_and_theorems() {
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
    static FAILS: [Check; 1] = [check(|_| Ok(Finding::within(1.0, 2.0, [3.0])))];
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
            others: &[],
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

#[test]
fn a_coarse_check_neither_refutes_nor_overrules_an_exact_one() {
    type Test = fn(&super::trial::Trial) -> crate::Result<Finding>;
    let passes: Test = |_| Ok(Finding::Exact(true));
    let idle: Test = |_| Ok(Finding::Skipped);
    let stops: Test = |_| Err(Error::Limit(String::new()));
    let coarse: Test = |_| Ok(Finding::within(1.0, 2.0, [0.5, -2.0]));
    let broken: Test = |_| Ok(Finding::within(1.0, 2.0, [f64::NAN, f64::INFINITY]));
    let beyond: Test = |_| Ok(Finding::within(1.0, 2.0, [-2.1, 0.5]));
    let fine: Test = |_| Ok(Finding::within(1.0, 0.1, [1.0]));
    for (exact, over, numerical, outcome, verdict) in [
        (
            passes,
            Points::Figures,
            fine,
            Outcome::Passed,
            Verdict::Holds,
        ),
        (
            passes,
            Points::Figures,
            coarse,
            Outcome::Inconclusive,
            Verdict::Holds,
        ),
        (
            passes,
            Points::Figures,
            broken,
            Outcome::Inconclusive,
            Verdict::Holds,
        ),
        (
            passes,
            Points::Figures,
            stops,
            Outcome::Inconclusive,
            Verdict::Holds,
        ),
        (
            passes,
            Points::Figures,
            beyond,
            Outcome::Failed,
            Verdict::Refuted,
        ),
        (
            passes,
            Points::Probabilities,
            coarse,
            Outcome::Undecided,
            Verdict::Undecided,
        ),
        (
            idle,
            Points::Figures,
            coarse,
            Outcome::Undecided,
            Verdict::Undecided,
        ),
        (
            stops,
            Points::Figures,
            coarse,
            Outcome::Undecided,
            Verdict::Undecided,
        ),
    ] {
        let check = |method, over, run| Check {
            method,
            over,
            text: "",
            run,
        };
        let checks = vec![
            check(Method::LinearAlgebra, over, numerical),
            check(Method::HighPrecision, Points::Figures, exact),
        ];
        let claim = Claim {
            checks: checks.leak(),
            hypothesis: ANY,
            record: Record::Holds(|_| Ok(Vec::new())),
            ..*find("lemma-3.1").unwrap()
        };
        let report = report(&PAPER, &claim);
        assert_eq!(
            (report.evidence[0].outcome, report.verdict),
            (outcome, verdict)
        );
        assert_eq!(report.as_recorded, verdict == Verdict::Holds);
        assert_eq!(
            report.evidence[0].problem.is_none(),
            outcome == Outcome::Passed
        );
    }
}
