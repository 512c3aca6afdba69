//! Rows of cells, whatever file they come from.

use std::io;

use csv::StringRecord;

use super::fault::Fault;
use super::options::TimeUnit;
use crate::{Error, Result};

/// The columns are judged by the first rows that are not blank: so many, or fewer if they are large.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 2 << 20;

/// The most bytes in a row.
pub(super) const MOST_ROW_BYTES: usize = 1 << 20;

/// The most cells in a row, which is also Excel's limit.
pub(super) const MOST_COLUMNS: usize = 16_384;

/// The text that stands for a workbook's formula whose value was not stored.
pub(crate) const UNCOMPUTED: &str = "=…";

#[derive(Clone, Default)]
pub(crate) struct Row {
    /// Its line in a text file, its number in a sheet, or its place in a JSON list, from 1.
    pub number: u64,
    pub cells: StringRecord,
    /// The cells that the file holds as numbers, and whose decimal mark is therefore a point.
    pub numeric: Vec<usize>,
    /// The cells whose values come from formulas.
    pub formulas: Vec<usize>,
    /// Whether the format itself says that this is the header.
    pub is_header: bool,
    /// Why it could not be cut into cells.
    pub fault: Option<Fault>,
}

/// What a format says about its rows.
#[derive(Default)]
pub(crate) struct Source {
    /// Whether a lone point in a size can only be a decimal point, as it is if commas part the cells.
    pub has_decimal_points: bool,
    /// Whether it is a workbook that counts days from 1904.
    pub counts_from_1904: bool,
    /// What its times count, and the columns to take if the user names none.
    pub unit: Option<TimeUnit>,
    pub time: Option<&'static str>,
    pub size: Option<&'static str>,
    /// Sentences for the user.
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Row {
    /// A header that a format supplies.
    pub fn header<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> Self {
        Self {
            cells: names.into_iter().collect(),
            is_header: true,
            ..Self::default()
        }
    }

    /// Empties it, to be the row with this number.
    pub fn restart(&mut self, number: u64) {
        self.cells.clear();
        self.numeric.clear();
        self.formulas.clear();
        (self.number, self.is_header, self.fault) = (number, false, None);
    }

    /// About the memory that its cells take.
    pub fn bytes(&self) -> usize {
        self.cells.as_slice().len() + self.cells.len()
    }

    /// A cell without stray spaces; empty if the row is too short.
    pub fn cell(&self, index: usize) -> &str {
        let stray =
            |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = self.cells.get(index).unwrap_or_default();
        if let [first, .., last] | [first @ last] = text.as_bytes()
            && first.is_ascii_alphanumeric()
            && last.is_ascii_alphanumeric()
        {
            return text;
        }
        let text = text.trim_matches(stray);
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

pub(crate) trait Rows {
    /// Reads the next row that is not blank into `row`, and says whether there was one.
    fn read(&mut self, row: &mut Row) -> Result<bool>;

    /// Puts the first rows in `rows`, up to any that cannot be read.
    fn sample(&mut self, rows: &mut Vec<Row>) -> Result<()> {
        let mut row = Row::default();
        let mut bytes = 0;
        while rows.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES && self.read(&mut row)? {
            bytes += row.bytes();
            rows.push(row.clone());
        }
        Ok(())
    }
}

/// Rows that were read ahead or made up, and then the rest.
pub(super) struct Resumed<R> {
    pub first: std::vec::IntoIter<Row>,
    pub rest: R,
}

impl<R: Rows> Rows for Resumed<R> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        match self.first.next() {
            Some(next) => *row = next,
            None => return self.rest.read(row),
        }
        Ok(true)
    }
}

/// A file's own text, cut to so many characters and made safe to print.
pub(super) fn printable(text: &str, most: usize) -> String {
    let safe = |c: char| if c.is_control() { '\u{fffd}' } else { c };
    let more = text.chars().nth(most).map(|_| '…');
    text.chars().take(most).map(safe).chain(more).collect()
}

/// The same, short and in quotes.
pub(crate) fn quote(text: &str) -> String {
    format!("'{}'", printable(text, 60))
}

/// A flag with a value from the file, as it can be pasted into a shell. `None` if it cannot be.
pub(super) fn flag(name: &str, value: &str) -> Option<String> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_+.".contains(c);
    let is_awkward = |c: char| c.is_control() || c == '\'' || c.is_whitespace() && c != ' ';
    if value.is_empty() || value.len() > 80 || value.starts_with('-') || value.contains(is_awkward)
    {
        None
    } else if value.chars().all(is_plain) {
        Some(format!("{name} {value}"))
    } else {
        Some(format!("{name} '{value}'"))
    }
}

/// The error of a failed read. A reader of ours may have put its own inside.
pub(crate) fn unreadable(error: io::Error) -> Error {
    error
        .downcast()
        .unwrap_or_else(|error| Error::File(format!("cannot read the file: {error}")))
}

pub(super) fn too_long(row: u64) -> Error {
    Error::Log(format!(
        "row {row} is longer than the limit of 1 MB; look for a quote that is not closed, or remove \
         the long text"
    ))
}
