//! The pieces that several sections of the page use: links, folds, figures and tables.

use maud::{Markup, html};

use super::typeset::prose;
use crate::report::chart::Figure;
use crate::report::findings::Finding;
use crate::report::table::{Cell, MOST_UNWRAPPED, Table};

/// A link to a claim, a figure or a table, which shows its name.
pub(super) fn link(name: &str) -> Markup {
    html! { a href={ "#" (name) } { code { (name) } } }
}

pub(super) fn links<'a>(names: impl IntoIterator<Item = &'a str>) -> Markup {
    html! {
        @for (index, name) in names.into_iter().enumerate() { @if index > 0 { ", " } (link(name)) }
    }
}

pub(super) fn finding(finding: &Finding) -> Markup {
    html! {
        b { (prose(&finding.lead)) } " " (prose(&finding.text))
        " " (links(finding.links.iter().copied()))
    }
}

/// Something that folds open. A browser opens a fold when a link leads to what it hides, and not
/// when it leads to the fold itself. So the `id` is inside, and the style moves it up to the summary.
pub(super) fn fold(id: &str, summary: Markup, content: Markup) -> Markup {
    html! {
        details.fold {
            summary { (summary) }
            div.content { span.anchor id=(id) {} (content) }
        }
    }
}

/// Links to the files of a figure or a table.
fn files(stem: &str, forms: &[(&str, &str)]) -> Markup {
    html! {
        span.files { @for (label, kind) in forms { " " a href={ (stem) "." (kind) } { (label) } } }
    }
}

pub(super) fn figure(figure: &Figure) -> Markup {
    let forms = [("SVG", "svg"), ("CSV", "csv")];
    html! {
        figure id=(figure.name) {
            div.panels { @for drawing in figure.panel_drawings() { (drawing) } }
            figcaption {
                b { (prose(&figure.title)) "." } " " (prose(&figure.caption))
                (files(&format!("figures/{}", figure.name), &forms))
            }
        }
    }
}

pub(super) fn table(table: &Table) -> Markup {
    let forms = [("CSV", "csv"), ("Markdown", "md"), ("LaTeX", "tex")];
    let content = html! {
        p { (prose(&table.caption)) (files(&format!("tables/{}", table.name), &forms)) }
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
    };
    fold(table.name, html! { span { (prose(table.title)) } }, content)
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
