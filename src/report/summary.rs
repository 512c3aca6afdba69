//! The folder's README: the short version, for a git host.

use super::findings::{DIGITS, Finding, tally};
use super::markdown::prose;
use super::results::Results;
use super::subjects::PAPER;

pub(super) fn render(results: &Results, findings: &[Finding]) -> String {
    let mut text = format!(
        "# The paper, reproduced and checked\n\n{PAPER}.\n\n`deferlab repro` writes this folder, \
         so do not edit it. For every claim with its evidence, download [index.html](index.html) \
         and open it; it needs no network and no other file.\n\n## Findings\n\n{}\n\n",
        prose(&tally(&results.claims))
    );
    for finding in findings {
        let links: Vec<_> = finding
            .links
            .iter()
            .map(|name| link(results, name))
            .collect();
        let item = format!(
            "- **{}** {} {}",
            prose(&finding.lead),
            prose(&finding.text),
            links.join(", ")
        );
        text += item.trim_end();
        text += "\n";
    }
    text += "\n## Figures\n";
    for figure in &results.figures {
        let (name, title) = (figure.name, prose(&figure.title));
        text += &format!(
            "\n### {title}\n\n![{title}](figures/{name}.svg)\n\n{} [Data](figures/{name}.csv)\n",
            prose(&figure.caption)
        );
    }
    text += &format!(
        "\n## Tables\n\n{DIGITS} [all.tex](tables/all.tex) sets them all in one document.\n\n"
    );
    for table in &results.tables {
        let name = table.name;
        text += &format!(
            "- [{}](tables/{name}.md) ([CSV](tables/{name}.csv), [LaTeX](tables/{name}.tex))\n",
            prose(table.title)
        );
    }
    text
}

/// A link to a figure or a table, or else a claim's id.
fn link(results: &Results, name: &str) -> String {
    if results.figures.iter().any(|figure| figure.name == name) {
        format!("[{name}](figures/{name}.svg)")
    } else if results.tables.iter().any(|table| table.name == name) {
        format!("[{name}](tables/{name}.md)")
    } else {
        format!("`{name}`")
    }
}
