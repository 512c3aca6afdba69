//! The result of `verify`, with every number as text. This is its JSON.

use deferlab::Model;
use deferlab::claims::{self, BITS, Options, Report};
use serde::Serialize;

use super::arguments::Verify;
use super::parameters::Parameters;
use super::refusal::Refusal;
use super::values::count;

#[derive(Serialize)]
pub struct Verification {
    /// The reader's own parameters, if any.
    pub parameters: Option<Parameters>,
    pub bits: u32,
    pub as_recorded: bool,
    /// Always false: the theorems are named here, and `proofs/check` checks them.
    pub coq_ran: bool,
    pub claims: Vec<Claim>,
}

#[derive(Serialize)]
pub struct Claim {
    pub id: &'static str,
    pub source: String,
    pub location: &'static str,
    pub title: &'static str,
    pub statement: &'static str,
    pub hypothesis: &'static str,
    pub verdict: String,
    pub recorded_verdict: String,
    pub as_recorded: bool,
    pub evidence: Vec<Evidence>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub example: Option<Example>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub counterexample: Option<Example>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub further_counterexamples: Vec<Example>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub erratum: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub correction: Option<&'static str>,
    pub misprint: bool,
    pub formal_proof: Option<&'static str>,
    pub formal_proofs: &'static [&'static str],
}

#[derive(Serialize)]
pub struct Evidence {
    pub method: String,
    pub description: &'static str,
    pub outcome: String,
    pub coverage: String,
    pub points: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub largest_error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub problem: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub answer: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub witness: Option<String>,
    /// The method, reach and outcome, for people.
    #[serde(skip)]
    pub summary: String,
}

#[derive(Serialize)]
pub struct Example {
    #[serde(flatten)]
    pub parameters: Parameters,
    pub explanation: &'static str,
    pub values: Vec<Value>,
}

#[derive(Serialize)]
pub struct Value {
    pub name: &'static str,
    pub value: String,
}

impl Verification {
    pub fn new(request: &Verify) -> Result<Self, Refusal> {
        let mut options = Options::default();
        options.ids.clone_from(&request.ids);
        if let (Some(p), Some(psi), Some(d)) = (&request.p, &request.psi, &request.d) {
            options.model = Some(Model::parse(p, psi, d)?);
        }
        if let Some(bits) = &request.bits {
            options.bits = count("bits", bits, BITS)?;
        }
        let claims: Vec<Claim> = claims::verify(&options)?
            .into_iter()
            .map(Claim::from)
            .collect();
        Ok(Self {
            parameters: options.model.as_ref().map(Parameters::new),
            bits: options.bits,
            as_recorded: claims.iter().all(|claim| claim.as_recorded),
            coq_ran: false,
            claims,
        })
    }
}

impl From<Report> for Claim {
    fn from(report: Report) -> Self {
        let evidence = report.evidence.into_iter().map(|evidence| Evidence {
            summary: evidence.to_string(),
            method: evidence.method.to_string(),
            description: evidence.description,
            outcome: evidence.outcome.to_string(),
            coverage: evidence.coverage.to_string(),
            points: evidence.points,
            largest_error: evidence
                .largest_error
                .filter(|error| error.is_finite())
                .map(|error| format!("{error:.1e}")),
            problem: evidence.problem,
            answer: evidence.answer.map(|answer| answer.to_string()),
            witness: evidence.witness,
        });
        Self {
            id: report.id,
            source: report.source.to_string(),
            location: report.location,
            title: report.title,
            statement: report.statement,
            hypothesis: report.hypothesis,
            verdict: report.verdict.to_string(),
            recorded_verdict: report.recorded_verdict.to_string(),
            as_recorded: report.as_recorded,
            evidence: evidence.collect(),
            example: report.example.map(Example::from),
            counterexample: report.counterexample.map(Example::from),
            further_counterexamples: report
                .further_counterexamples
                .into_iter()
                .map(Example::from)
                .collect(),
            erratum: report.erratum.as_ref().map(|erratum| erratum.summary),
            correction: report.erratum.as_ref().map(|erratum| erratum.correction),
            formal_proof: report.formal_proofs.first().copied(),
            formal_proofs: report.formal_proofs,
            misprint: report.erratum.is_some_and(|erratum| erratum.misprint),
        }
    }
}

impl From<claims::Example> for Example {
    fn from(example: claims::Example) -> Self {
        let values = example.values.into_iter().map(|(name, value)| Value {
            name,
            value: value.to_string(),
        });
        Self {
            parameters: Parameters::new(&example.model),
            explanation: example.explanation,
            values: values.collect(),
        }
    }
}
