//! One claim on the page: its statement, verdict, figures and evidence, and how to rerun it.

use maud::{Markup, html};

use super::parts::{figure, fold, links};
use super::typeset::{formulas, prose};
use crate::claims::{Evidence, Example, Report};
use crate::report::figures::claims_shown_by;
use crate::report::results::Results;
use crate::report::table::error_text;
use crate::report::words::capitalised;

pub(super) fn article(claim: &Report, results: &Results) -> Markup {
    // A figure is drawn with the first claim that it shows. The others link to it.
    let (drawn, linked): (Vec<_>, Vec<_>) = (results.figures.iter())
        .filter(|figure| claims_shown_by(figure.name).contains(&claim.id))
        .partition(|figure| claims_shown_by(figure.name)[0] == claim.id);
    let summary = html! {
        code { (claim.id) } " " span.verdict { (claim.verdict) } " "
        span.title {
            (prose(&capitalised(claim.title)))
            @match drawn.len() {
                0 => {},
                1 => { " " span.note { "with a figure" } },
                count => { " " span.note { "with " (count) " figures" } },
            }
        }
    };
    let content = html! {
        (statement(claim))
        @for item in &drawn { (figure(item)) }
        @if !linked.is_empty() {
            p { b { "Figure: " } (links(linked.iter().map(|figure| figure.name))) }
        }
        (examples(claim))
        (evidence(claim, results.bits))
    };
    html! {
        article class=(claim.verdict) {
            p.linked { "The filter would hide this claim. It is shown because a link led here." }
            (fold(claim.id, summary, content))
        }
    }
}

fn statement(claim: &Report) -> Markup {
    html! {
        p.note { (prose(claim.location)) }
        @if !claim.as_recorded {
            p.erratum {
                b { "This run did not come out as recorded. " }
                "The verdict on record is \"" (claim.recorded_verdict) "\". Read the evidence \
                 below before you rely on either."
            }
        }
        p { (prose(claim.statement)) }
        (formulas(claim.formulas))
        p { b { "Hypothesis: " } (prose(claim.hypothesis)) }
        @if let Some(erratum) = &claim.erratum {
            div.erratum {
                p { b { "The fault: " } (prose(&format!("{}.", capitalised(erratum.summary)))) }
                p { b { "What holds: " } (prose(erratum.correction)) }
                (formulas(erratum.formulas))
            }
        }
    }
}

fn examples(claim: &Report) -> Markup {
    html! {
        @for example in claim.counterexample.iter().chain(&claim.further_counterexamples) {
            p {
                b { "Counterexample: " }
                (prose(&format!("{}. {}", example.model, example.explanation)))
            }
            (values(example))
        }
        @if let (None, Some(example)) = (&claim.counterexample, &claim.example) {
            p { b { "Values: " } (prose(&format!("at {}.", example.model))) }
            (values(example))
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

fn evidence(claim: &Report, bits: u32) -> Markup {
    html! {
        p {
            b { "Evidence from this run:" }
            @if claim.erratum.is_some() {
                " A check is about the correction, unless it says \"as printed\"."
            }
        }
        ul { @for item in &claim.evidence { (check(item, bits)) } }
        @if !claim.formal_proofs.is_empty() {
            p {
                b { "Proof in Coq: " }
                @for name in claim.formal_proofs { code { (name) } ", " }
                "in " code { "proofs/Statements.v" } "."
            }
        }
        p { b { "Rerun: " } code.command { "cargo run --release -- verify " (claim.id) } }
    }
}

fn check(check: &Evidence, bits: u32) -> Markup {
    html! {
        li {
            span.note {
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
