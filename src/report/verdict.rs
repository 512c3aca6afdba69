//! The verdict on the paper, with which the page and the README open. It is that of this run.

use super::errata::{by_kind, failed_main_results, standing_main_results, stands};
use super::findings::Finding;
use super::results::Results;
use super::words::{counted, list};
use crate::claims::{Report, Source};

pub(super) fn paragraphs(results: &Results) -> Vec<Finding> {
    let claims = &results.claims;
    let mut paragraphs = Vec::new();
    if !results.surprises.is_empty() {
        paragraphs.push(Finding::new(
            "Some checks did not come out as recorded.",
            format!(
                "Look at {} before you rely on this report.",
                list(&results.surprises)
            ),
        ));
    }
    paragraphs.extend([main_results(claims), tally(claims)]);
    paragraphs
}

fn main_results(claims: &[Report]) -> Finding {
    let failed = failed_main_results(claims);
    if !failed.is_empty() {
        return Finding::new(
            "Not all the main results passed.",
            "These did not hold in this run:",
        )
        .linking(failed);
    }
    let mut text = format!(
        "These are {}.",
        standing_main_results(claims).join(", and ")
    );
    text += " Theorem 4.1 holds for one equilibrium, not for all, and only if an indifferent agent \
             may defer.";
    Finding::new("The main results stand.", text)
}

/// How many of the claims that the paper prints hold, and how many have each kind of fault.
fn tally(claims: &[Report]) -> Finding {
    let printed = || claims.iter().filter(|claim| claim.source == Source::Paper);
    let holding = printed().filter(|claim| stands(claim)).count();
    let unexpected = printed().filter(|claim| !claim.as_recorded).count();
    let faults = by_kind(claims).map(|(kind, claims)| counted(claims.len(), kind.noun()));
    let others =
        list(faults.chain((unexpected > 0).then(|| counted(unexpected, "unexpected result"))));
    let mut sentences = Vec::new();
    if !others.is_empty() {
        sentences.push(format!("The rest are {others}."));
    }
    if printed().all(|claim| claim.as_recorded && !claim.formal_proofs.is_empty()) {
        sentences.push("A proof in Coq backs each verdict.".into());
    }
    Finding::new(
        format!(
            "{holding} of the paper's {} hold as printed.",
            counted(printed().count(), "claim")
        ),
        sentences.join(" "),
    )
}

/// How far the verdicts can be trusted.
pub(super) fn strength_of_evidence(claims: &[Report]) -> Finding {
    let proved = claims.iter().filter(|c| !c.formal_proofs.is_empty());
    let lead = match proved.count() {
        count if count == claims.len() => "Every claim has a theorem in Coq.".into(),
        count => format!("{count} of {} claims have a theorem in Coq.", claims.len()),
    };
    Finding::new(
        lead,
        "It proves the claim, or refutes it and proves its correction. `proofs/check` checks those \
         proofs. The run that wrote this report is separate evidence: it computed each \
         counterexample exactly, and tested each claim that holds at sampled parameters.",
    )
}
