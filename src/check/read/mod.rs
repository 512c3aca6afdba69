//! Reading a policy from a file, through the formats of the logs' reader.

mod cells;
mod header;
mod json;
mod options;

use std::io::Read;

pub use options::TableOptions;

use super::table::Table;
use crate::trace::read::{JsonReader, Likeness, Row, Rows, Source, Subject, read_file};
use crate::{Error, Result};

impl Table {
    /// Reads a table, or the JSON of `deferlab solve`. A table may be delimited text, numbers with
    /// spaces between them, JSON or JSON Lines, each plain or under gzip; or an xlsx, xls or ods
    /// workbook. `docs/check.md` lists the names of its columns.
    ///
    /// ```
    /// use deferlab::check::{Table, TableOptions};
    ///
    /// let table = Table::read("x;u\n0;0,5\n2;1\n".as_bytes(), &TableOptions::default())?;
    /// assert_eq!(table.rows(), 2);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the columns are not clear, a cell is no number, or the file is past a limit. The error names
    /// the row as it stands in the file, and an option by its flag on the command line.
    pub fn read(mut input: impl Read, options: &TableOptions) -> Result<Self> {
        read_file(&mut input, &PolicyFile(options))
    }
}

struct PolicyFile<'a>(&'a TableOptions);

impl Subject for PolicyFile<'_> {
    type Output = Table;

    const NAME: &'static str = "policy";
    const RECORD: &'static str = r#"{"pending": 0, "deferred": 0.5}"#;
    const IS_NUMERIC: bool = true;

    fn sheet(&self) -> Option<&str> {
        self.0.sheet.as_deref()
    }

    fn likeness(&self, sample: &[Row]) -> Likeness {
        header::find(sample, self.0).map_or(Likeness::None, |header| Likeness::Whole(header.named))
    }

    fn refusal(&self, sample: &[Row]) -> Option<Error> {
        header::find(sample, self.0).err()
    }

    fn consume(&self, rows: &mut dyn Rows, source: Source) -> Result<Table> {
        cells::read(rows, source, self.0)
    }

    fn json_reader(&self, start: &[u8]) -> Option<JsonReader<Self>> {
        if json::is_solution(start) {
            Some(|_, input| json::read_solution(input))
        } else if json::has_columns(start, self.0) {
            Some(|file, input| json::read_columns(input, file.0))
        } else {
            None
        }
    }
}
