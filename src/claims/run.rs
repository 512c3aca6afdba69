//! Running a claim's checks, and deriving its verdict from them.

use rayon::prelude::*;

use super::algebra::Argument;
use super::catalogue::{self, NUMBERED};
use super::claim::{Check, Claim, Fault, Record, Refutation, Severity};
use super::finding::Finding;
use super::paper::Paper;
use super::report::{Coverage, Erratum, Evidence, Example, Method, Outcome, Report, Verdict};
use super::samples::{Case, Points};
use super::trial::Trial;
use crate::{Error, Model, Number, Real, Result, Scalar};

/// What one check found at each point that it is about.
type Findings<'a> = Vec<(&'a Case, Result<Finding>)>;

pub(super) struct Run<'a> {
    pub paper: &'a Paper,
    /// The reader's own parameters, which replace the sample.
    pub own: Option<&'a Case>,
    pub bits: u32,
}

impl Run<'_> {
    pub fn report(&self, claim: &Claim) -> Report {
        let mut report = before_any_check(claim);
        if self
            .own
            .is_none_or(|case| self.meets_hypothesis(claim, case))
        {
            self.judge(claim, &mut report);
        }
        report
    }

    fn trial<'a>(&'a self, case: &'a Case) -> Trial<'a> {
        Trial::new(self.paper, case, self.bits)
    }

    fn meets_hypothesis(&self, claim: &Claim, case: &Case) -> bool {
        let (p, _, d) = case.model.p_psi_d();
        let zero = Real::int(0);
        p > zero && p < Real::int(1) && d > zero && (claim.hypothesis.is_met)(&self.trial(case))
    }

    /// Runs the checks, seeks the counterexamples, and adds them and the verdict to `report`.
    fn judge(&self, claim: &Claim, report: &mut Report) {
        let example = case_of(claim.example);
        let findings: Vec<_> = claim
            .checks
            .par_iter()
            .map(|check| (check, self.findings(check, &example)))
            .filter(|(_, findings)| !findings.is_empty())
            .collect();
        let is_settled = |case: &Case| passes_exactly(&findings, case);
        let results: Vec<_> = findings
            .par_iter()
            .map(|(check, findings)| evidence(check, findings, is_settled))
            .chain(claim.algebra.par_iter().map(Argument::evidence))
            .collect();
        let (evidence, failures): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        let failure = failures.into_iter().flatten().next();
        report.evidence = evidence;

        let mut hit_a_limit = false;
        match &claim.record {
            Record::Holds(values) => {
                let shown = self.own.unwrap_or(&example);
                // The values only illustrate; a limit that stops them has stopped a check too.
                report.example = values(&self.trial(shown)).ok().map(|values| Example {
                    model: shown.model.clone(),
                    explanation: "The claim's quantities.",
                    values,
                });
                report.counterexample = failure.map(|model| Example {
                    model,
                    explanation: "A check failed at these parameters.",
                    values: Vec::new(),
                });
            }
            Record::Faulty(fault) => {
                let found = self.counterexamples(claim, fault);
                hit_a_limit = found.iter().any(Result::is_err);
                let mut found = found.into_iter().flatten();
                report.counterexample = found.next();
                report.further_counterexamples = found.collect();
            }
        }
        (report.verdict, report.as_recorded) = report.judgement(hit_a_limit, self.own.is_some());
    }

    /// Each counterexample that is found, or the limit that stopped the search for it.
    fn counterexamples(&self, claim: &Claim, fault: &Fault) -> Vec<Result<Example>> {
        let first = Refutation {
            example: claim.example,
            explanation: fault.explanation,
            refute: fault.refute,
        };
        let search = |refutation: &Refutation| {
            let at = |case: &Case| {
                Ok(
                    (refutation.refute)(&self.trial(case))?.map(|values| Example {
                        model: case.model.clone(),
                        explanation: refutation.explanation,
                        values,
                    }),
                )
            };
            let example = case_of(refutation.example);
            match at(self.own.unwrap_or(&example)) {
                Ok(None) if !fault.pointwise => at(&example),
                found => found,
            }
            .transpose()
        };
        [first]
            .iter()
            .chain(fault.others)
            .filter_map(search)
            .collect()
    }

    /// Refuses a floating-point check where rounding p would by itself break its tolerance.
    fn finding(&self, check: &Check, case: &Case) -> Result<Finding> {
        let (p, q) = (
            case.model.arrival_probability().to_f64(),
            case.model.q().to_f64(),
        );
        // A check at the claim's own example is never refused, as the claim chose a suitable p.
        let is_rounded = check.method != Method::HighPrecision && check.over != Points::Example;
        if is_rounded && (p < 1e-100 || q < 1e-5) {
            return Err(Error::Limit(
                "checks in f64 need a p from 1e-100 to 0.99999".into(),
            ));
        }
        (check.run)(&self.trial(case))
    }

    fn findings<'a>(&'a self, check: &Check, example: &'a Case) -> Findings<'a> {
        let cases: Vec<&Case> = match (check.over, self.own) {
            (Points::Example, _) => vec![example],
            (_, Some(own)) => vec![own],
            (points, None) => points.cases().collect(),
        };
        cases
            .par_iter()
            .map(|&case| (case, self.finding(check, case)))
            .filter(|(_, finding)| !matches!(finding, Ok(Finding::Skipped)))
            .collect()
    }
}

/// The report on a claim when no check has run.
pub(super) fn before_any_check(claim: &Claim) -> Report {
    let (recorded_verdict, erratum) = match &claim.record {
        Record::Holds(_) => (Verdict::Holds, None),
        Record::Faulty(fault) => {
            let verdict = if fault.severity == Severity::Substance {
                Verdict::Refuted
            } else {
                Verdict::Corrected
            };
            let misprint = fault.severity == Severity::Misprint;
            (
                verdict,
                Some(Erratum {
                    summary: fault.summary,
                    correction: fault.correction,
                    formulas: fault.formulas,
                    misprint,
                }),
            )
        }
    };
    Report {
        id: claim.id,
        source: catalogue::source(claim),
        location: claim.location,
        title: claim.title,
        statement: claim.statement,
        hypothesis: claim.hypothesis.text,
        verdict: Verdict::NotApplicable,
        recorded_verdict,
        as_recorded: true,
        evidence: Vec::new(),
        example: None,
        counterexample: None,
        further_counterexamples: Vec::new(),
        erratum,
        formal_proofs: claim.theorems,
        formulas: claim.formulas,
        functions: claim.functions,
        numbered: NUMBERED.iter().any(|numbered| numbered.id == claim.id),
    }
}

fn case_of([p, psi, d]: [&str; 3]) -> Case {
    Case::new(Model::parse(p, psi, d).expect("a claim's example is a valid model"))
}

/// Whether some exact check ran at `case`, and each that did passed there.
fn passes_exactly(all: &[(&Check, Findings)], case: &Case) -> bool {
    let mut exact = all
        .iter()
        .filter(|(check, _)| check.method == Method::HighPrecision)
        .flat_map(|(_, findings)| findings)
        .filter(|(at, _)| std::ptr::eq(*at, case))
        .peekable();
    exact.peek().is_some() && exact.all(|(_, finding)| matches!(finding, Ok(Finding::Exact(true))))
}

/// The evidence of one check, and the first point at which it fails.
fn evidence(
    check: &Check,
    findings: &Findings,
    is_settled: impl Fn(&Case) -> bool,
) -> (Evidence, Option<Model<Real>>) {
    let failure = findings
        .iter()
        .find(|(_, finding)| finding.as_ref().is_ok_and(|f| f.fails()))
        .map(|(case, _)| case.model.clone());
    let doubts = findings.iter().filter_map(|(case, finding)| {
        let doubt = match finding {
            Ok(finding) => finding.doubt()?,
            Err(limit) => limit.to_string(),
        };
        Some((is_settled(case), format!("at {}: {doubt}", case.model)))
    });
    let (outcome, problem) = match (&failure, doubts.min_by_key(|(settled, _)| *settled)) {
        (Some(model), _) => (Outcome::Failed, Some(format!("it fails at {model}"))),
        (None, Some((false, doubt))) => (Outcome::Undecided, Some(doubt)),
        (None, Some((true, doubt))) => (
            Outcome::Inconclusive,
            Some(format!(
                "{doubt}. The exact check passes there, and decides"
            )),
        ),
        (None, None) => (Outcome::Passed, None),
    };
    let errors = findings.iter().filter_map(|(_, finding)| match finding {
        Ok(Finding::Measured { error, .. }) => Some(*error),
        _ => None,
    });
    let evidence = Evidence {
        method: check.method,
        description: check.text,
        outcome,
        coverage: Coverage::SampledPoints,
        points: findings.len(),
        largest_error: errors.reduce(f64::max),
        problem,
        answer: None,
        witness: None,
    };
    (evidence, failure)
}
