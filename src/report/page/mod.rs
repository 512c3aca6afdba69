//! `index.html`: the whole report on one page, with no script and nothing to fetch.

mod catalogue;
mod claim;
mod opening;
mod parts;
mod typeset;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::figures::claims_shown_by;
use super::findings::Finding;
use super::results::Results;
use super::subjects::PAPER;
use super::tables::ABOUT_DIGITS;
use super::verdict::strength_of_evidence;
use parts::{finding, links, table};
use typeset::prose;

const TITLE: &str = "Service scheduling with fixed waiting costs, reproduced and checked";

/// Browsers need a font with a MATH table, and many systems have none. `font/README.md` says how
/// this one was made.
const FONT: &[u8] = include_bytes!("font/stix-two-math-subset.woff2");
const FONT_LICENCE: &str = include_str!("font/OFL.txt");

const MODEL: [&str; 2] = [
    "Time passes in slots. In each, a request of size ψ arrives with probability p. It finds x units \
     of work pending, and may defer u units of its own to the next slot, for a fee d. A slot costs \
     the square of the work done in it. A policy says what to defer at each x. The optimal policy \
     is π*, and the paper's approximation to it is π̄. The least expected cost of the rest of a run \
     of arrivals is J(x).",
    "In the paper's game each request is a selfish agent, who pays for its own share of the work. An \
     equilibrium π′ is a policy from which no agent gains by deviating, and the most that one could \
     gain is a policy's regret. The paper's equilibrium defers nothing up to a threshold x∞, and its \
     rule for ties lets an agent defer only if that is strictly cheaper. \"Our equilibrium\" is the \
     paper's where Proposition 4.1 gives one, and extends it to all other parameters.",
];

pub(super) fn render(results: &Results, findings: &[Finding]) -> String {
    let style = format!(
        "\n@font-face {{ font-family: \"Report Math\"; src: url(data:font/woff2;base64,{}); }}\n{}{}",
        STANDARD.encode(FONT),
        include_str!("style.css"),
        catalogue::filter_style()
    );
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { (TITLE) }
                link rel="icon" href="data:,";
                style { (PreEscaped(style)) }
            }
            body {
                (contents())
                main {
                    header {
                        h1 { (TITLE) }
                        p.note { "A report by " code { "deferlab" } " on " (PAPER) "." }
                    }
                    (opening::render(results))
                    section #model {
                        h2 { "The model and the evidence" }
                        @for paragraph in MODEL { p { (prose(paragraph)) } }
                        p { (finding(&strength_of_evidence(&results.claims))) }
                    }
                    section #findings {
                        h2 { "Findings beyond the paper" }
                        ul { @for item in findings { li { (finding(item)) } } }
                    }
                    section #claims { (catalogue::render(results)) }
                    section #figures { (list_of_figures(results)) }
                    section #tables {
                        h2 { "Tables" }
                        p { (prose(ABOUT_DIGITS)) }
                        @for item in &results.tables { (table(item)) }
                    }
                }
                (footer())
            }
        }
    };
    // With each block on a line of its own, the differences between two versions stay readable.
    let blocks = [
        "<article", "<details", "<div", "<dl", "<figure", "<h2", "<h3", "<li>", "<p>", "<p ", "<tr",
    ];
    blocks.iter().fold(page.into_string(), |text, tag| {
        text.replace(tag, &format!("\n{tag}"))
    }) + "\n"
}

/// The table of contents. A narrow screen has room only for the entries that are not `minor`.
fn contents() -> Markup {
    let entry = |id: &str, label: &str| html! { a href={ "#" (id) } { (label) } };
    html! {
        nav aria-label="Contents" {
            ul {
                li { (entry("verdict", "Verdict")) }
                li { (entry("errata", "Errata")) }
                li.minor { (entry("model", "Model and evidence")) }
                li { (entry("findings", "Findings")) }
                li {
                    (entry("claims", "Claims"))
                    ul.minor {
                        @for group in &catalogue::GROUPS { li { (entry(group.id, group.label)) } }
                    }
                }
                li { (entry("figures", "Figures")) }
                li { (entry("tables", "Tables")) }
            }
        }
    }
}

fn list_of_figures(results: &Results) -> Markup {
    html! {
        h2 { "Figures" }
        p {
            "Each figure is drawn with the claim that it shows. Figures 1 to 5 are the paper's, and \
             the draft figures are those of its unprinted draft. We redrew both from their captions \
             and text. The others are our own."
        }
        ul {
            @for figure in &results.figures {
                @let claims = claims_shown_by(figure.name);
                li {
                    a href={ "#" (figure.name) } { (prose(&figure.title)) }
                    @if !claims.is_empty() { ", for " (links(claims.iter().copied())) }
                }
            }
        }
    }
}

fn footer() -> Markup {
    html! {
        footer {
            p {
                (prose("`cargo run --release -- repro` writes this page, and `repro --check` tells \
                        whether it is up to date. Links to SVG, CSV and LaTeX files lead into the \
                        folder that it came in."))
            }
            details {
                summary { "The page embeds a subset of the font STIX Two Math, under this licence." }
                pre { (FONT_LICENCE) }
            }
        }
    }
}
