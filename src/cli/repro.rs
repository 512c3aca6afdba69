//! `repro`: writing the report, or comparing a folder with it.

use deferlab::report;
use serde::Serialize;

use super::arguments::Repro;
use super::refusal::Refusal;
use super::text::Page;

/// The most stale files named in the text. The JSON has them all.
const MOST_NAMED: usize = 20;

/// The result. This is its JSON.
#[derive(Serialize)]
pub struct Outcome {
    folder: String,
    written: bool,
    files: Vec<String>,
    bytes: usize,
    pub stale: Vec<Stale>,
    pub surprises: Vec<String>,
}

#[derive(Serialize)]
pub struct Stale {
    file: String,
    problem: String,
}

pub fn repro(request: &Repro) -> Result<Outcome, Refusal> {
    let report = report::reproduce()?;
    let stale = if request.check {
        report.compare(&request.out)?
    } else {
        report.write(&request.out)?;
        Vec::new()
    };
    let stale = stale.into_iter().map(|(file, problem)| Stale {
        file,
        problem: problem.to_string(),
    });
    Ok(Outcome {
        folder: request.out.display().to_string(),
        written: !request.check,
        files: report.files().map(|(name, _)| name.into()).collect(),
        bytes: report.files().map(|(_, text)| text.len()).sum(),
        stale: stale.collect(),
        surprises: report.surprises().to_vec(),
    })
}

pub fn render(outcome: &Outcome) -> String {
    let mut page = Page::default();
    let (folder, files) = (&outcome.folder, outcome.files.len());
    if outcome.written {
        page.line(format!(
            "Wrote {files} files ({} kB) to {folder}. Open index.html there. \
             The file corrigendum.tex is a note to the authors.",
            outcome.bytes.div_ceil(1000)
        ));
    } else if outcome.stale.is_empty() {
        page.line(format!("All {files} files in {folder} are up to date."));
    } else {
        page.line(format!(
            "{folder} is stale. Run the command without --check to write it again."
        ));
        let named = outcome.stale.iter().take(MOST_NAMED);
        page.table(named.map(|stale| [stale.problem.clone(), stale.file.clone()]));
        if outcome.stale.len() > MOST_NAMED {
            page.line(format!("  and {} more", outcome.stale.len() - MOST_NAMED));
        }
    }
    if !outcome.surprises.is_empty() {
        page.paragraph(
            "A check failed or stayed undecided in: ",
            &outcome.surprises.join(", "),
        );
    }
    page.finish()
}
