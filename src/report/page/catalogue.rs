//! The list of all claims, and its filter by verdict, which is radio buttons and style alone.

use maud::{Markup, html};

use super::claim;
use crate::claims::{Report, Source, Verdict};
use crate::report::results::Results;

const VERDICTS: [Verdict; 4] = [
    Verdict::Holds,
    Verdict::Corrected,
    Verdict::Refuted,
    Verdict::Undecided,
];

pub(super) struct Group {
    pub id: &'static str,
    /// Its name in the table of contents.
    pub label: &'static str,
    heading: &'static str,
    includes: fn(&Report) -> bool,
}

pub(super) const GROUPS: [Group; 4] = [
    Group {
        id: "numbered-claims",
        label: "Numbered",
        heading: "The paper's numbered statements",
        includes: |claim| claim.source == Source::Paper && claim.numbered,
    },
    Group {
        id: "other-claims",
        label: "In the text",
        heading: "What the paper's text asserts",
        includes: |claim| claim.source == Source::Paper && !claim.numbered,
    },
    Group {
        id: "draft-claims",
        label: "Unprinted draft",
        heading: "The draft on a quadratic waiting cost, which the paper does not print",
        includes: |claim| claim.source == Source::Draft,
    },
    Group {
        id: "own-claims",
        label: "Our own",
        heading: "Our own results",
        includes: |claim| claim.source == Source::Ours,
    },
];

pub(super) fn render(results: &Results) -> Markup {
    let count = |verdict| (results.claims.iter().filter(|c| c.verdict == verdict)).count();
    let offered = VERDICTS.into_iter().filter(|&verdict| count(verdict) > 0);
    html! {
        h2 { "Claims" }
        p {
            "These are the paper's claims, its draft's and our own. Each is in our words, and \
             opens to its statement, figures and evidence. A claim \
             is " i { "corrected" } " if it is false as printed but has only a slip or a misprint, \
             and " i { "refuted" } " if its idea is wrong. The largest error of a check is \
             measured in the same way as its tolerance."
        }
        fieldset.filter {
            legend { "Show the claims with the verdict" }
            (choice("any", results.claims.len(), true))
            @for verdict in offered { (choice(&verdict.to_string(), count(verdict), false)) }
        }
        @for group in &GROUPS {
            @let claims: Vec<_> = results.claims.iter().filter(|c| (group.includes)(c)).collect();
            section id=(group.id) {
                h3 { (group.heading) }
                @for verdict in VERDICTS {
                    @if claims.iter().all(|claim| claim.verdict != verdict) {
                        p class={ "none " (verdict) } { "None here has that verdict." }
                    }
                }
                @for item in claims { (claim::article(item, results)) }
            }
        }
    }
}

fn choice(name: &str, count: usize, is_checked: bool) -> Markup {
    html! {
        label {
            input type="radio" name="verdict" id={ "show-" (name) } checked[is_checked];
            (name) " (" (count) ")"
        }
    }
}

/// The rules of the filter. They leave a printed page whole, and they never hide the claim that a
/// link has led to.
pub(super) fn filter_style() -> String {
    let rules = VERDICTS.map(|verdict| {
        let chosen = format!("#claims:has(#show-{verdict}:checked)");
        format!(
            "  {chosen} article:not(.{verdict}, :has(:target)) {{ display: none; }}\n  \
             {chosen} :is(.none.{verdict}, article:not(.{verdict}) .linked) {{ display: block; }}\n"
        )
    });
    format!("@media screen {{\n{}}}\n", rules.concat())
}
