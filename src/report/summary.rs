//! The folder's README: the short version, for a git host.

use super::chart::Figure;
use super::figures::OVERVIEW;
use super::findings::Finding;
use super::markdown::prose;
use super::results::Results;
use super::subjects::PAPER;
use super::tables::ABOUT_DIGITS;
use super::verdict;
use super::{corrigendum, errata};

pub(super) fn render(results: &Results, findings: &[Finding]) -> String {
    let mut text = format!(
        "# The paper, reproduced and checked\n\n{PAPER}.\n\n`deferlab repro` writes this folder, \
         so do not edit it. For every claim with its evidence, download [index.html](index.html) \
         and open it; it needs no network and no other file. [corrigendum.tex](corrigendum.tex) is \
         a note to the authors, with a worked counterexample for each fault.\n\n## Verdict\n\n"
    );
    let evidence = verdict::strength_of_evidence(&results.claims);
    for finding in verdict::paragraphs(results).iter().chain([&evidence]) {
        text += &format!("{}\n\n", paragraph(results, finding));
    }
    let (overview, others): (Vec<_>, Vec<_>) =
        (results.figures.iter()).partition(|figure| figure.name == OVERVIEW);
    text.extend(overview.into_iter().map(picture));

    text += "## Errata\n\n";
    for (kind, claims) in errata::by_kind(&results.claims) {
        let heading = kind.heading();
        text += &format!("### {heading}\n\n| Place | Fault | Claim |\n| --- | --- | --- |\n");
        for claim in claims {
            let (place, fault) = (prose(claim.location), prose(corrigendum::heading(claim)));
            text += &format!("| {place} | {fault}. | `{}` |\n", claim.id);
        }
        text += "\n";
    }
    text += "## Beyond the paper\n\n";
    for finding in findings {
        text += &format!("- {}\n", paragraph(results, finding));
    }
    text += "\n## Figures\n\n";
    for figure in others {
        text += &format!("### {}\n\n{}", prose(&figure.title), picture(figure));
    }
    text += &format!(
        "## Tables\n\n{ABOUT_DIGITS} [all.tex](tables/all.tex) sets them all in one document.\n\n"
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

fn paragraph(results: &Results, finding: &Finding) -> String {
    let links: Vec<_> = (finding.links.iter().map(|name| link(results, name))).collect();
    let (lead, text) = (prose(&finding.lead), prose(&finding.text));
    format!("**{lead}** {text} {}", links.join(", "))
        .trim_end()
        .into()
}

fn picture(figure: &Figure) -> String {
    let (name, title, caption) = (figure.name, prose(&figure.title), prose(&figure.caption));
    format!("![{title}](figures/{name}.svg)\n\n{caption} [Data](figures/{name}.csv)\n\n")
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
