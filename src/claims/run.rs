//! Running a claim's checks, and deriving its verdict from them.

use rayon::prelude::*;

use super::algebra::Argument;
use super::catalogue::{self, NUMBERED};
use super::claim::{Check, Claim, Finding, Record, Severity};
use super::paper::Paper;
use super::report::{Coverage, Erratum, Evidence, Example, Method, Outcome, Report, Verdict};
use super::samples::{Case, Points};
use super::trial::Trial;
use crate::{Error, Model, Number, Real, Result, Scalar};

pub(super) struct Run<'a> {
    pub paper: &'a Paper,
    /// The reader's own parameters, which replace the sample.
    pub own: Option<&'a Case>,
    pub bits: u32,
}

impl Run<'_> {
    pub fn report(&self, claim: &Claim) -> Report {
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
        let mut report = Report {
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
            erratum,
            formal_proofs: claim.theorems,
            formulas: claim.formulas,
            functions: claim.functions,
            numbered: NUMBERED.iter().any(|numbered| numbered.id == claim.id),
        };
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
        let (p, _, d) = case.model.letters();
        let zero = Real::int(0);
        p > zero && p < Real::int(1) && d > zero && (claim.hypothesis.is_met)(&self.trial(case))
    }

    /// | Checks | Counterexample to the printed claim | Verdict |
    /// | --- | --- | --- |
    /// | one fails, and the claim has no known fault | that point | refuted |
    /// | one fails, so the correction is wrong too | found | refuted |
    /// | all pass | found | as the fault says: corrected or refuted |
    /// | all pass | none | holds |
    /// | anything else | | undecided |
    fn judge(&self, claim: &Claim, report: &mut Report) {
        let [p, psi, d] = claim.example;
        let example =
            Case::new(Model::parse(p, psi, d).expect("a claim's example is a valid model"));
        let results: Vec<_> = claim
            .checks
            .par_iter()
            .filter_map(|check| self.evidence(check, &example))
            .chain(claim.algebra.par_iter().map(Argument::evidence))
            .collect();
        let (evidence, failures): (Vec<_>, Vec<_>) = results.into_iter().unzip();
        let failure = failures.into_iter().flatten().next();
        let failed = failure.is_some();
        let mut passed =
            !evidence.is_empty() && evidence.iter().all(|e| e.outcome == Outcome::Passed);

        let shown = self.own.unwrap_or(&example);
        let at = |case: &Case, explanation, values| Example {
            model: case.model.clone(),
            explanation,
            values,
        };
        match &claim.record {
            Record::Holds(values) => {
                // The values only illustrate; a limit that stops them has stopped a check too.
                let values = values(&self.trial(shown)).ok();
                report.example = values.map(|values| at(shown, "The claim's quantities.", values));
                let explanation = "A check failed at these parameters.";
                report.counterexample = failure.map(|model| Example {
                    model,
                    explanation,
                    values: Vec::new(),
                });
            }
            Record::Faulty(fault) => {
                let refute = |case| {
                    Ok((fault.refute)(&self.trial(case))?.map(|v| at(case, fault.explanation, v)))
                };
                let found: Result<Option<Example>> = match refute(shown) {
                    Ok(None) if !fault.pointwise => refute(&example),
                    found => found,
                };
                passed &= found.is_ok();
                report.counterexample = found.ok().flatten();
            }
        }
        report.verdict = match report.counterexample {
            Some(_) if failed => Verdict::Refuted,
            Some(_) if passed => report.recorded_verdict,
            None if passed => Verdict::Holds,
            _ => Verdict::Undecided,
        };
        report.as_recorded =
            passed && (report.verdict == report.recorded_verdict || self.own.is_some());
        report.evidence = evidence;
    }

    /// Refuses a floating-point check where rounding p would by itself break its tolerance.
    fn finding(&self, check: &Check, case: &Case) -> Result<Finding> {
        let (p, q) = (
            case.model.arrival_probability().to_f64(),
            case.model.q().to_f64(),
        );
        // A claim chooses its own example, so that needs no guard.
        let is_rounded = check.method != Method::HighPrecision && check.over != Points::Example;
        if is_rounded && (p < 1e-100 || q < 1e-5) {
            return Err(Error::Limit(
                "checks in f64 need a p from 1e-100 to 0.99999".into(),
            ));
        }
        (check.run)(&self.trial(case))
    }

    /// The evidence of one check and the first point at which it fails; `None` if no point suits it.
    fn evidence(&self, check: &Check, example: &Case) -> Option<(Evidence, Option<Model<Real>>)> {
        let cases: Vec<&Case> = match (check.over, self.own) {
            (Points::Example, _) => vec![example],
            (_, Some(own)) => vec![own],
            (points, None) => points.cases().collect(),
        };
        let mut findings: Vec<_> = cases
            .par_iter()
            .map(|&case| (case, self.finding(check, case)))
            .collect();
        findings.retain(|(_, finding)| !matches!(finding, Ok(Finding::Skipped)));
        if findings.is_empty() {
            return None;
        }
        let failure = findings
            .iter()
            .find(|(_, finding)| finding.as_ref().is_ok_and(|f| f.fails()));
        let failure = failure.map(|(case, _)| case.model.clone());
        let limit = findings
            .iter()
            .find_map(|(case, finding)| Some((case, finding.as_ref().err()?)));
        let (outcome, problem) = match (&failure, limit) {
            (Some(model), _) => (Outcome::Failed, Some(format!("it fails at {model}"))),
            (None, Some((case, error))) => (
                Outcome::Undecided,
                Some(format!("at {}: {error}", case.model)),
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
        Some((evidence, failure))
    }
}
