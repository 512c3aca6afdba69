//! The first two screens: the verdict on the paper, the errata and the main figure.

use maud::{Markup, html};

use super::parts::{figure, finding};
use super::typeset::prose;
use crate::claims::Report;
use crate::report::corrigendum::heading;
use crate::report::errata::{FaultKind, by_kind};
use crate::report::figures::OVERVIEW;
use crate::report::results::Results;
use crate::report::verdict;

pub(super) fn render(results: &Results) -> Markup {
    html! {
        div.opening {
            div {
                section #verdict {
                    h2 { "Verdict" }
                    @for paragraph in verdict::paragraphs(results) { p { (finding(&paragraph)) } }
                }
                section #errata { (errata(&results.claims)) }
            }
            @for item in results.figures.iter().filter(|item| item.name == OVERVIEW) {
                (figure(item))
            }
        }
    }
}

fn errata(claims: &[Report]) -> Markup {
    html! {
        h2 { "Errata" }
        @for (kind, claims) in by_kind(claims) {
            h3 { (kind.heading()) }
            @if kind == FaultKind::Misprint {
                ul.in-a-row { @for claim in claims { li { (link_to_fault(claim)) "." } } }
            } @else {
                ul {
                    @for claim in claims {
                        li {
                            (link_to_fault(claim)) "."
                            @if !heading(claim).contains(claim.location) {
                                " " span.note { (prose(claim.location)) }
                            }
                        }
                    }
                }
            }
        }
        p {
            "The " a href="corrigendum.tex" { "corrigendum" }
            " works through a counterexample to each, for the authors."
        }
    }
}

fn link_to_fault(claim: &Report) -> Markup {
    html! { a href={ "#" (claim.id) } { (prose(heading(claim))) } }
}
