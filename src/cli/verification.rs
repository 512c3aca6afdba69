//! The result of `verify`: the library's reports, and how its JSON lays them out.

use deferlab::Model;
use deferlab::claims::{
    self, Answer, BITS, Coverage, Evidence, Example, Method, Options, Outcome, Report, Source,
    Verdict,
};
use serde::{Serialize, Serializer};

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
    #[serde(serialize_with = "with_rounded_numbers")]
    pub claims: Vec<Report>,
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
        let claims = claims::verify(&options)?;
        Ok(Self {
            parameters: options.model.as_ref().map(Parameters::new),
            bits: options.bits,
            as_recorded: claims.iter().all(|claim| claim.as_recorded),
            coq_ran: false,
            claims,
        })
    }
}

/// The largest error of a check to two digits, if it has a finite one.
pub fn largest_error(evidence: &Evidence) -> Option<String> {
    let finite = evidence.largest_error.filter(|error| error.is_finite());
    finite.map(|error| format!("{error:.1e}"))
}

/// A report's own `Serialize` keeps its numbers exact. This JSON has decimals, and the claim's wording.
fn with_rounded_numbers<W: Serializer>(reports: &[Report], writer: W) -> Result<W::Ok, W::Error> {
    writer.collect_seq(reports.iter().map(ReportLayout::of))
}

#[derive(Serialize)]
struct ReportLayout<'a> {
    id: &'a str,
    source: Source,
    location: &'a str,
    title: &'a str,
    statement: &'a str,
    hypothesis: &'a str,
    verdict: Verdict,
    recorded_verdict: Verdict,
    as_recorded: bool,
    evidence: Vec<EvidenceLayout<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    example: Option<ExampleLayout>,
    #[serde(skip_serializing_if = "Option::is_none")]
    counterexample: Option<ExampleLayout>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    further_counterexamples: Vec<ExampleLayout>,
    #[serde(skip_serializing_if = "Option::is_none")]
    erratum: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    correction: Option<&'a str>,
    misprint: bool,
    formal_proof: Option<&'a str>,
    formal_proofs: &'a [&'a str],
}

#[derive(Serialize)]
struct EvidenceLayout<'a> {
    method: Method,
    description: &'a str,
    outcome: Outcome,
    coverage: Coverage,
    points: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    largest_error: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    problem: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    answer: Option<Answer>,
    #[serde(skip_serializing_if = "Option::is_none")]
    witness: Option<&'a str>,
}

#[derive(Serialize)]
struct ExampleLayout {
    #[serde(flatten)]
    parameters: Parameters,
    explanation: &'static str,
    values: Vec<NamedValue>,
}

#[derive(Serialize)]
struct NamedValue {
    name: &'static str,
    value: String,
}

impl<'a> ReportLayout<'a> {
    fn of(report: &'a Report) -> Self {
        let evidence = report.evidence.iter().map(|evidence| EvidenceLayout {
            method: evidence.method,
            description: evidence.description,
            outcome: evidence.outcome,
            coverage: evidence.coverage,
            points: evidence.points,
            largest_error: largest_error(evidence),
            problem: evidence.problem.as_deref(),
            answer: evidence.answer,
            witness: evidence.witness.as_deref(),
        });
        let (erratum, further) = (report.erratum.as_ref(), &report.further_counterexamples);
        Self {
            id: report.id,
            source: report.source,
            location: report.location,
            title: report.title,
            statement: report.statement,
            hypothesis: report.hypothesis,
            verdict: report.verdict,
            recorded_verdict: report.recorded_verdict,
            as_recorded: report.as_recorded,
            evidence: evidence.collect(),
            example: report.example.as_ref().map(ExampleLayout::of),
            counterexample: report.counterexample.as_ref().map(ExampleLayout::of),
            further_counterexamples: further.iter().map(ExampleLayout::of).collect(),
            erratum: erratum.map(|erratum| erratum.summary),
            correction: erratum.map(|erratum| erratum.correction),
            misprint: erratum.is_some_and(|erratum| erratum.misprint),
            formal_proof: report.formal_proofs.first().copied(),
            formal_proofs: report.formal_proofs,
        }
    }
}

impl ExampleLayout {
    fn of(example: &Example) -> Self {
        let values = example.values.iter().map(|(name, value)| NamedValue {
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
