//! The paper's figures and tables, a page that presents every verdict, a corrigendum, and plots of
//! any policy.
//!
//! ```no_run
//! let report = deferlab::report::reproduce()?;
//! report.write("paper-repro".as_ref())?;
//! # Ok::<(), deferlab::Error>(())
//! ```

mod chart;
mod corrigendum;
mod deadlines;
mod errata;
mod figures;
mod findings;
mod folder;
mod grade_plot;
#[cfg(feature = "replay")]
mod loads;
mod markdown;
mod notation;
mod page;
mod plot;
mod results;
mod strategy_plot;
mod subjects;
mod summary;
mod table;
mod tables;
mod verdict;
mod words;

use std::path::Path;

pub use folder::Staleness;
pub use grade_plot::{plot_grade, plot_regret};
#[cfg(feature = "replay")]
pub use loads::plot_loads;
pub use plot::{Plot, plot_policies, plot_policy};
pub use strategy_plot::plot_strategy;

use crate::Result;
use folder::Files;
use results::Results;

/// The files of the report, in memory; see [`reproduce`].
#[derive(Clone, Debug)]
pub struct Reproduction {
    files: Files,
    surprises: Vec<String>,
}

/// Checks every claim and computes every figure and table, on all cores. It takes a few seconds,
/// and gives the same bytes each time.
///
/// # Errors
///
/// If a computation reaches a limit. A check that fails is no error: the report says so, and
/// [`Reproduction::surprises`] names it.
pub fn reproduce() -> Result<Reproduction> {
    let results = Results::compute()?;
    let findings = findings::all(&results)?;
    let mut files = vec![
        ("index.html".into(), page::render(&results, &findings)),
        ("README.md".into(), summary::render(&results, &findings)),
        ("corrigendum.tex".into(), results.corrigendum.clone()),
        (
            "tables/all.tex".into(),
            table::latex_document(&results.tables),
        ),
    ];
    for figure in &results.figures {
        let forms = [("svg", figure.svg()), ("csv", figure.csv())];
        files.extend(forms.map(|(kind, text)| (format!("figures/{}.{kind}", figure.name), text)));
    }
    for table in &results.tables {
        let forms = [
            ("csv", table.csv()),
            ("md", table.markdown()),
            ("tex", table.latex()),
        ];
        files.extend(forms.map(|(kind, text)| (format!("tables/{}.{kind}", table.name), text)));
    }
    Ok(Reproduction {
        files: Files::new(files),
        surprises: results.surprises,
    })
}

impl Reproduction {
    /// Each file's name within the folder, and its contents.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter()
    }

    /// The claims and printed numbers whose verdict in this run is not the one on record, and any
    /// worked example of the corrigendum whose arithmetic fails.
    pub fn surprises(&self) -> &[String] {
        &self.surprises
    }

    /// Writes the files into `folder`, which is made if need be.
    ///
    /// Nothing is replaced until all the new contents are on disk. Files that no report wrote are
    /// left alone. One that an earlier report wrote, and this one lacks, is deleted if it is
    /// unchanged.
    ///
    /// # Errors
    ///
    /// If the folder cannot be written, or a file that no report wrote is in the way.
    pub fn write(&self, folder: &Path) -> Result<()> {
        self.files.write(folder)
    }

    /// What [`write`](Self::write) would change in `folder`: nothing, if it is up to date.
    ///
    /// # Errors
    ///
    /// If a file is there but cannot be read.
    pub fn compare(&self, folder: &Path) -> Result<Vec<(String, Staleness)>> {
        self.files.compare(folder)
    }
}
