//! `verify`: verdicts on the claims.

use deferlab::Model;
use deferlab::claims::{self, BITS, Evidence, Example, Options, Report};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::call::run;
use crate::numbers::{Digits, count};

#[pyfunction]
pub fn verify(
    py: Python<'_>,
    ids: Vec<String>,
    model: Option<[String; 3]>,
    bits: Option<String>,
    digits: Option<String>,
) -> PyResult<String> {
    run(py, move || {
        let (mut options, digits) = (Options::default(), Digits::read(digits.as_deref())?);
        if let Some([p, psi, d]) = &model {
            options.model = Some(Model::parse(p, psi, d)?);
        }
        if let Some(bits) = &bits {
            let range = u64::from(*BITS.start())..=u64::from(*BITS.end());
            options.bits = count("bits", bits, range)? as u32;
        }
        options.ids = ids;
        let reports = claims::verify(&options)?;
        let claims = reports.iter().map(|report| claim(report, digits));
        Ok(claims.collect::<Value>().to_string())
    })
}

fn claim(report: &Report, digits: Digits) -> Value {
    let example = |example: &Example| {
        let values = example.values.iter();
        let values = values.map(|(name, value)| json!([name, digits.number(value)]));
        json!({
            "p": digits.number(example.model.arrival_probability()),
            "psi": digits.number(example.model.demand()),
            "d": digits.number(example.model.waiting_cost()),
            "explanation": example.explanation,
            "values": values.collect::<Value>(),
        })
    };
    let against = report.counterexample.iter();
    let against = against.chain(&report.further_counterexamples);
    json!({
        "id": report.id,
        "source": report.source.to_string(),
        "location": report.location,
        "title": report.title,
        "statement": report.statement,
        "hypothesis": report.hypothesis,
        "verdict": report.verdict.to_string(),
        "recorded_verdict": report.recorded_verdict.to_string(),
        "as_recorded": report.as_recorded,
        "evidence": report.evidence.iter().map(evidence).collect::<Value>(),
        "example": report.example.as_ref().map(example),
        "counterexamples": against.map(example).collect::<Value>(),
        "erratum": report.erratum.as_ref().map(|erratum| erratum.summary),
        "correction": report.erratum.as_ref().map(|erratum| erratum.correction),
        "formal_proofs": report.formal_proofs,
    })
}

fn evidence(evidence: &Evidence) -> Value {
    json!({
        "method": evidence.method.to_string(),
        "description": evidence.description,
        "outcome": evidence.outcome.to_string(),
        "coverage": evidence.coverage.to_string(),
        "points": evidence.points,
        "problem": evidence.problem,
        "summary": evidence.to_string(),
    })
}
