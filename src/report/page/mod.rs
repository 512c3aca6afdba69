//! `index.html`: the whole report on one page, with no script and nothing to fetch.

mod claim;
mod typeset;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::chart::Figure;
use super::findings::{DIGITS, Finding, tally};
use super::results::Results;
use super::subjects::PAPER;
use super::table::{Cell, MOST_UNWRAPPED, Table};
use crate::claims::Source;
use typeset::prose;

const TITLE: &str = "Service scheduling with fixed waiting costs, reproduced and checked";

/// Browsers need a font with a MATH table, and many systems have none. `font/README.md` says how
/// this one was made.
const FONT: &[u8] = include_bytes!("font/stix-two-math-subset.woff2");
const FONT_LICENCE: &str = include_str!("font/OFL.txt");

pub(super) fn render(results: &Results, findings: &[Finding]) -> String {
    let style = format!(
        "\n@font-face {{ font-family: \"Report Math\"; src: url(data:font/woff2;base64,{}); }}\n{}",
        STANDARD.encode(FONT),
        include_str!("style.css")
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
                header {
                    h1 { (TITLE) }
                    p { "A report by " code { "deferlab" } " on " (PAPER) "." }
                    p { (prose(MODEL)) }
                }
                nav {
                    @for part in ["Findings", "Claims", "Figures", "Tables"] {
                        a href={ "#" (part.to_lowercase()) } { (part) } " "
                    }
                }
                main {
                    section #findings { (opening(results, findings)) }
                    section #claims { (claims(results)) }
                    section #figures {
                        h2 { "Figures" }
                        p {
                            "The first five are the paper's, redrawn from its captions and text. \
                             The next are our own, and the last four are those of its unprinted \
                             draft."
                        }
                        @for item in &results.figures { (figure(item)) }
                    }
                    section #tables {
                        h2 { "Tables" }
                        p { (DIGITS) }
                        @for item in &results.tables { (table(item)) }
                    }
                }
                footer {
                    p {
                        (prose("`cargo run --release -- repro` writes this page, and `repro \
                                --check` tells whether it is up to date. Links to SVG, CSV and \
                                LaTeX files lead into the folder that it came in."))
                    }
                    details {
                        summary { "The page embeds a subset of the font STIX Two Math, under this \
                            licence." } pre {
                            (FONT_LICENCE)
                        }
                    }
                }
            }
        }
    };
    // A block a line keeps the differences between two versions readable.
    let blocks = [
        "<article", "<div", "<dl", "<figure", "<h2", "<h3", "<li>", "<p>", "<p ", "<tr",
    ];
    blocks.iter().fold(page.into_string(), |text, tag| {
        text.replace(tag, &format!("\n{tag}"))
    }) + "\n"
}

const MODEL: &str = "In each slot a request of size ψ arrives with probability p. It finds x \
                     units pending, and may defer u of its own to the next slot for a fee d. A \
                     slot costs the square of its load. The optimal policy is π*, the paper's \
                     approximation to it is π̄, and π′ is an equilibrium of selfish agents. The \
                     least expected cost of the rest of a run of arrivals is J(x).";

fn opening(results: &Results, findings: &[Finding]) -> Markup {
    html! {
        h2 { "Findings" }
        p { (prose(&tally(&results.claims))) }
        ul {
            @for finding in findings {
                li {
                    b { (prose(&finding.lead)) } " " (prose(&finding.text))
                    @for name in &finding.links { " " (link(name)) }
                }
            }
        }
    }
}

fn link(name: &str) -> Markup {
    html! { a href={ "#" (name) } { code { (name) } } }
}

fn claims(results: &Results) -> Markup {
    html! {
        h2 { "Claims" }
        p {
            "The numbered statements come first, then what the prose asserts. All are in our \
             words. The largest error of a check is in the unit of its tolerance."
        }
        @for section in results.claims.chunk_by(|a, b| a.source == b.source) {
            p { b { (heading(section[0].source)) } }
            ul.overview {
                @for item in section {
                    li { (link(item.id)) (claim::verdict(item)) span { (prose(item.title)) } }
                }
            }
        }
        @for item in &results.claims { (claim::article(item, results.bits)) }
    }
}

fn heading(source: Source) -> &'static str {
    match source {
        Source::Paper => "The paper",
        Source::Draft => "Draft text on the quadratic waiting cost, which the paper does not print",
        Source::Ours => "Our own results",
    }
}

/// Links to the files of a figure or a table.
fn files(stem: &str, forms: &[(&str, &str)]) -> Markup {
    html! {
        span.source { @for (label, kind) in forms { " " a href={ (stem) "." (kind) } { (label) } } }
    }
}

fn figure(figure: &Figure) -> Markup {
    let forms = [("SVG", "svg"), ("CSV", "csv")];
    html! {
        figure id=(figure.name) {
            h3 { (prose(&figure.title)) }
            div.panels { @for drawing in figure.panel_drawings() { (drawing) } }
            figcaption {
                (prose(&figure.caption)) (files(&format!("figures/{}", figure.name), &forms))
            }
        }
    }
}

fn table(table: &Table) -> Markup {
    let forms = [("CSV", "csv"), ("Markdown", "md"), ("LaTeX", "tex")];
    html! {
        figure id=(table.name) {
            h3 { (prose(table.title)) }
            div.scroll tabindex="0" role="region" aria-label=(table.title) {
                table {
                    thead {
                        tr {
                            @for (index, (_, heading)) in table.columns.iter().enumerate() {
                                th.number[table.is_numeric(index)] scope="col" { (prose(heading)) }
                            }
                        }
                    }
                    tbody { @for row in &table.rows { tr { @for item in row { (cell(item)) } } } }
                }
            }
            figcaption {
                (prose(&table.caption)) (files(&format!("tables/{}", table.name), &forms))
            }
        }
    }
}

fn cell(cell: &Cell) -> Markup {
    html! {
        @match cell {
            Cell::Number(text) => td.number { (text.replace('-', "−")) },
            Cell::Text(text) => td.long[text.chars().count() > MOST_UNWRAPPED] { (prose(text)) },
            Cell::Names(names) => td { @for name in names { code.line { (name) } } },
            Cell::Claim(id) => td { (link(id)) },
        }
    }
}
