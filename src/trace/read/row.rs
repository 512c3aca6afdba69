//! Rows of cells, whatever file they come from.

use csv::StringRecord;

use crate::{Error, Result};

/// The header is sought in this many rows that are not blank.
pub(super) const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Default)]
pub(super) struct Row {
    /// Its line in a text file, or its number in a sheet, from 1.
    pub number: u64,
    pub cells: StringRecord,
    /// The cells that a workbook holds as numbers, and whose decimal mark is therefore a point.
    pub numeric: Vec<usize>,
}

impl Row {
    /// A cell without stray spaces; empty if the row is too short.
    pub fn cell(&self, index: usize) -> &str {
        let stray =
            |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = self
            .cells
            .get(index)
            .unwrap_or_default()
            .trim_matches(stray);
        // After a space, CSV's quotes are part of the cell. A spreadsheet may write ="…".
        let quoted = text
            .strip_prefix('=')
            .unwrap_or(text)
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        quoted.map_or(text, str::trim)
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.cells.len())
            .rfind(|&index| !self.cell(index).is_empty())
            .map_or(0, |last| last + 1)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        (0..self.cells.len())
            .map(|index| self.cell(index))
            .filter(|cell| !cell.is_empty())
    }
}

pub(super) trait Rows {
    /// Reads the next row that is not blank into `row`, and says whether there was one.
    fn read(&mut self, row: &mut Row) -> Result<bool>;

    /// Puts the first rows in `rows`, up to any that cannot be read.
    fn sample(&mut self, rows: &mut Vec<Row>) -> Result<()> {
        let mut row = Row::default();
        while rows.len() < SAMPLE_ROWS && self.read(&mut row)? {
            rows.push(row.clone());
        }
        Ok(())
    }
}

/// A file's own text, cut short and made safe to print.
pub(super) fn quote(text: &str) -> String {
    const MOST: usize = 60;
    let shown: String = text
        .chars()
        .take(MOST)
        .map(|c| if c.is_control() { '\u{fffd}' } else { c })
        .collect();
    format!(
        "'{shown}{}'",
        if text.chars().nth(MOST).is_some() {
            "…"
        } else {
            ""
        }
    )
}

pub(super) fn unreadable(error: impl std::fmt::Display) -> Error {
    Error::File(format!("cannot read the log: {error}"))
}
