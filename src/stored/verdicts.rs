//! Stored reports on claims.
//!
//! Only what a run found is stored. The claim's own wording and its erratum come from the catalogue, so
//! no file can change what the paper is said to claim.

use serde::{Deserialize, Serialize};

use super::document::{Stored, require, with_serde};
use super::numbers::{Reader, Writer};
use super::problems::ModelForm;
use super::wording::kept;
use crate::claims::{
    Answer, Coverage, Evidence, Example, Method, Outcome, Report, Verdict, unchecked_report,
};
use crate::{Error, Model, Real, Result};

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct ReportForm {
    id: String,
    verdict: Verdict,
    recorded_verdict: Verdict,
    as_recorded: bool,
    evidence: Vec<EvidenceForm>,
    example: Option<ExampleForm>,
    counterexamples: Vec<ExampleForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct EvidenceForm {
    method: Method,
    description: String,
    outcome: Outcome,
    coverage: Coverage,
    points: usize,
    largest_error: Option<String>,
    problem: Option<String>,
    answer: Option<Answer>,
    witness: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct ExampleForm {
    model: ModelForm,
    explanation: String,
    values: Vec<(String, String)>,
}

impl Stored for Report {
    const TYPE: &str = "report";
    type Number = Real;
    type Form = ReportForm;

    fn write(&self, to: &mut Writer) -> Result<ReportForm> {
        let mut write = |example| ExampleForm::of(example, to);
        let counterexamples = self
            .counterexample
            .iter()
            .chain(&self.further_counterexamples);
        Ok(ReportForm {
            id: self.id.into(),
            verdict: self.verdict,
            recorded_verdict: self.recorded_verdict,
            as_recorded: self.as_recorded,
            evidence: self.evidence.iter().map(EvidenceForm::of).collect(),
            example: self.example.as_ref().map(&mut write).transpose()?,
            counterexamples: counterexamples.map(write).collect::<Result<_>>()?,
        })
    }

    fn read(form: &ReportForm, from: &mut Reader) -> Result<Self> {
        let mut report = unchecked_report(&form.id)?;
        let fault = format!(
            "the verdict on record for {} is {}",
            report.id, report.recorded_verdict
        );
        require(form.recorded_verdict == report.recorded_verdict, &fault)?;
        (report.verdict, report.as_recorded) = (form.verdict, form.as_recorded);
        for (number, evidence) in (1..).zip(&form.evidence) {
            let in_evidence = |why| Error::Parse(format!("in evidence {number}, {why}"));
            report.evidence.push(evidence.read().map_err(in_evidence)?);
        }
        report.example = form
            .example
            .as_ref()
            .map(|example| example.read(from))
            .transpose()?;
        let mut counterexamples = form
            .counterexamples
            .iter()
            .map(|example| example.read(from));
        report.counterexample = counterexamples.next().transpose()?;
        report.further_counterexamples = counterexamples.collect::<Result<_>>()?;
        check_verdict(&report).map(|()| report)
    }
}

with_serde!(Report);

/// Checks that a run with this evidence and these examples gives the report's verdict.
fn check_verdict(report: &Report) -> Result<()> {
    let is_faulty = report.erratum.is_some();
    if report.verdict == Verdict::NotApplicable {
        let has_findings = !report.evidence.is_empty()
            || report.example.is_some()
            || report.counterexample.is_some();
        let fault =
            "a claim that is not applicable has no evidence or examples, and is as recorded";
        return require(!has_findings && report.as_recorded, fault);
    }
    let examples_fit = match is_faulty {
        true => report.example.is_none(),
        false => {
            report.counterexample.is_some() == report.has_failed_at_a_point()
                && report.further_counterexamples.is_empty()
        }
    };
    require(examples_fit, "its examples do not fit its evidence")?;
    // A report does not say whether a search for a counterexample hit a limit, nor whether the parameters
    // were the reader's own.
    let runs = [(false, false), (false, true), (is_faulty, false)];
    let mut judgements = runs
        .iter()
        .map(|&(hit_a_limit, own)| report.judgement(hit_a_limit, own));
    let fault = "its verdict, or whether that is as recorded, does not follow from its evidence";
    require(
        judgements.any(|found| found == (report.verdict, report.as_recorded)),
        fault,
    )
}

impl EvidenceForm {
    fn of(evidence: &Evidence) -> Self {
        Self {
            method: evidence.method,
            description: evidence.description.into(),
            outcome: evidence.outcome,
            coverage: evidence.coverage,
            points: evidence.points,
            largest_error: evidence.largest_error.map(|error| format!("{error:?}")),
            problem: evidence.problem.clone(),
            answer: evidence.answer,
            witness: evidence.witness.clone(),
        }
    }

    fn read(&self) -> Result<Evidence> {
        self.check()?;
        // An error may be infinite.
        let largest_error = self
            .largest_error
            .as_ref()
            .map(|text| text.parse().unwrap_or(f64::NAN));
        let is_size = largest_error.is_none_or(|error| error >= 0.0);
        require(is_size, "the largest error must be a number from 0 up")?;
        Ok(Evidence {
            method: self.method,
            description: kept(&self.description)?,
            outcome: self.outcome,
            coverage: self.coverage,
            points: self.points,
            largest_error,
            problem: self.problem.clone(),
            answer: self.answer,
            witness: self.witness.clone(),
        })
    }

    fn check(&self) -> Result<()> {
        let answers = |answer| self.answer == Some(answer);
        require(
            self.problem.is_none() == (self.outcome == Outcome::Passed),
            "a check names a problem if and only if it did not pass",
        )?;
        require(
            (self.coverage == Coverage::AllParameters) == answers(Answer::Proved),
            "a check covers all parameters if and only if it is a proof",
        )?;
        require(
            self.answer.is_some() == (self.method == Method::Symbolic)
                && self.witness.is_some() == answers(Answer::Refuted),
            "only a symbolic check has an answer, and only a refutation has a witness",
        )?;
        if self.answer.is_none() {
            return require(
                self.points > 0,
                "a numerical check runs at one point or more",
            );
        }
        require(
            self.points == usize::from(answers(Answer::Refuted))
                && self.largest_error.is_none()
                && self.outcome != Outcome::Inconclusive
                && (self.outcome == Outcome::Undecided) == answers(Answer::Unknown),
            "the outcome, the points or the error do not fit the answer of a symbolic check",
        )
    }
}

impl ExampleForm {
    fn of(example: &Example, to: &mut Writer) -> Result<Self> {
        let model = example.model.write(to)?;
        let values = example.values.iter();
        let values = values.map(|(name, value)| Ok(((*name).into(), to.number(value)?)));
        Ok(Self {
            model,
            explanation: example.explanation.into(),
            values: values.collect::<Result<_>>()?,
        })
    }

    fn read(&self, from: &mut Reader) -> Result<Example> {
        let model = Model::read(&self.model, from)?;
        let values = self.values.iter();
        let values = values.map(|(name, value)| Ok((kept(name)?, from.number(value)?)));
        Ok(Example {
            model,
            explanation: kept(&self.explanation)?,
            values: values.collect::<Result<_>>()?,
        })
    }
}
