//! When `solve` proves its bounds with a certificate.

use deferlab::certificate::Certificate;
use deferlab::{Problem, Real};

use super::answer::{Answer, Chosen};
use super::arguments::Solve;
use super::problem::tolerance_of;
use super::refusal::Refusal;
use super::values::Criterion;

/// Refuses a `--certificate` that cannot be had, before any time is spent on solving.
pub fn check_request(flags: &Solve, problem: &Problem<Real>) -> Result<(), Refusal> {
    let Some(file) = &flags.certificate else {
        return Ok(());
    };
    if flags.problem.criterion != Criterion::Optimal {
        return Err(Refusal(
            "--certificate proves bounds on the least average cost, so it needs --criterion \
             optimal; leave out --certificate or --criterion"
                .into(),
        ));
    }
    if flags.problem.plot.as_ref() == Some(file) {
        return Err(Refusal(
            "--certificate and --plot name the same file; give each its own".into(),
        ));
    }
    Ok(problem.check_certifiable()?)
}

/// A certificate for the answer, if one is asked for or costs little. Bounds from value iteration are
/// then replaced by those that it proves.
pub fn prove(answer: &mut Answer, is_asked_for: bool) -> Result<Option<Certificate>, Refusal> {
    let has_bounds = matches!(answer.policy, Chosen::Optimal(_)) && answer.tolerance.is_some();
    let (problem, tolerance) = (
        &answer.problem,
        tolerance_of(answer.settings.tolerance.as_deref()),
    );
    let certificate = match (is_asked_for, has_bounds) {
        (true, _) => Some(problem.certify(&answer.optimum, tolerance)?),
        (false, true) => problem.certify_if_cheap(&answer.optimum, tolerance),
        (false, false) => None,
    };
    if let Some(certificate) = certificate.as_ref().filter(|_| has_bounds) {
        let [low, high] = certificate.bounds();
        (answer.cost.low, answer.cost.high) = (low.parse()?, high.parse()?);
    }
    Ok(certificate)
}
