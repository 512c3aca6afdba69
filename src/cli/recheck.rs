//! `recheck`: checking a certificate, and saying what it proves.

use deferlab::certificate::Certificate;
use serde::Serialize;

use super::arguments::Recheck;
use super::refusal::Refusal;
use super::text::Page;

#[derive(Serialize)]
pub struct Verdict {
    pub valid: bool,
    problem: String,
    /// What the file claims, whether or not it proves it.
    average_cost_bounds: [String; 2],
    pieces: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<Failure>,
}

#[derive(Serialize)]
struct Failure {
    state: State,
    reason: String,
}

#[derive(Serialize)]
struct State {
    pending: String,
    after_request: bool,
    recent: Vec<usize>,
}

pub fn recheck(flags: &Recheck) -> Result<Verdict, Refusal> {
    let certificate = Certificate::read(&flags.file)?;
    let failure = certificate.check().err().map(|flaw| Failure {
        state: State {
            pending: flaw.pending(),
            after_request: flaw.after_request(),
            recent: flaw.recent().to_vec(),
        },
        reason: flaw.to_string(),
    });
    Ok(Verdict {
        valid: failure.is_none(),
        problem: certificate.problem_in_words(),
        average_cost_bounds: certificate.bounds(),
        pieces: certificate.pieces(),
        failure,
    })
}

pub fn render(verdict: &Verdict) -> String {
    let (mut page, [low, high]) = (Page::default(), &verdict.average_cost_bounds);
    let claim = format!("the least average cost of a slot is from {low} to {high}");
    let (headline, label, detail) = match &verdict.failure {
        None => (
            format!("The certificate is valid. It proves that {claim}."),
            "Proved:  ",
            format!(
                "No schedule that meets the deadlines has a long-run average cost below the lower \
                 bound, in whatever order it serves the requests. The policy in the file meets the \
                 deadlines, and costs at most the upper bound. The two Bellman inequalities that \
                 prove this were checked at every state, in exact fractions, on {} pieces.",
                verdict.pieces
            ),
        ),
        Some(failure) => (
            format!("The certificate is not valid. It does not prove that {claim}."),
            "Failure: ",
            failure.reason.clone(),
        ),
    };
    page.paragraph("", &headline);
    page.line("");
    page.paragraph("Problem: ", &verdict.problem);
    page.line("");
    page.paragraph(label, &detail);
    page.finish()
}
