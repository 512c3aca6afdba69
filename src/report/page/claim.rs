//! One claim on the page: its statement, verdict and evidence, and how to rerun it.

use maud::{Markup, html};

use super::typeset::{formulas, prose};
use crate::claims::{Evidence, Example, Report};
use crate::report::table::error_text;

const ABOUT_THE_CORRECTION: &str = "for what holds, unless it says \"as printed\".";

pub(super) fn verdict(claim: &Report) -> Markup {
    html! { span class={ "verdict " (claim.verdict) } { (claim.verdict) } }
}

pub(super) fn article(claim: &Report, bits: u32) -> Markup {
    html! {
        article id=(claim.id) {
            h3 { code { (claim.id) } " " (verdict(claim)) }
            p.source { (prose(claim.location)) }
            p { (prose(claim.statement)) }
            (formulas(claim.formulas))
            p { b { "Hypothesis: " } (prose(claim.hypothesis)) }
            @if let Some(erratum) = &claim.erratum {
                div.erratum {
                    p { b { "The fault: " } (prose(&format!("{}.", erratum.summary))) }
                    p { b { "What holds: " } (prose(erratum.correction)) }
                    (formulas(erratum.formulas))
                }
            }
            @for example in claim.counterexample.iter().chain(&claim.further_counterexamples) {
                p {
                    b { "Counterexample: " } (prose(&format!("{}. {}", example.model, example.explanation)))
                }
                (values(example))
            }
            @if let (None, Some(example)) = (&claim.counterexample, &claim.example) {
                p { b { "Values: " } (prose(&format!("at {}.", example.model))) }
                (values(example))
            }
            p { b { "Evidence:" } @if claim.erratum.is_some() { " " (ABOUT_THE_CORRECTION) } }
            ul.evidence { @for check in &claim.evidence { (evidence(check, bits)) } }
            p {
                b { "Coq: " }
                @for name in claim.formal_proofs { code { (name) } ", " }
                @if claim.formal_proofs.is_empty() { "no theorem." } @else {
                    (prose("in `proofs/Statements.v`. Not checked for this page: `proofs/check` \
                            does that."))
                }
            }
            p { b { "Rerun: " } code.command { "cargo run --release -- verify " (claim.id) } }
        }
    }
}

fn values(example: &Example) -> Markup {
    html! {
        dl {
            @for (name, value) in &example.values {
                dt { (prose(name)) } dd { (value.to_string().replace('-', "−")) }
            }
        }
    }
}

fn evidence(check: &Evidence, bits: u32) -> Markup {
    html! {
        li {
            span.source {
                (check)
                @if let Some(error) = check.largest_error { "; largest error " (error_text(error)) }
            }
            br;
            (prose(&check.description.replace("2^−bits", &format!("2^−{bits}"))))
            @if let Some(witness) = &check.witness {
                " " b { "Witness: " } (prose(&format!("{witness}.")))
            }
            @if let Some(problem) = &check.problem { " " b { "Problem: " } (problem) }
        }
    }
}
