//! What the formats need to know of the thing that a file should hold.

use std::io::BufRead;

use super::row::{Row, Rows, Source};
use crate::{Error, Result};

/// How much some rows look like the subject, from the least. It chooses among delimiters, sheets and
/// lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    None,
    /// One of its two main columns is clear, such as the times of a log.
    Partial,
    /// Both are, and so many of them have a fitting name.
    Whole(u8),
}

/// Reads a whole file of JSON.
pub(crate) type JsonReader<S> = fn(&S, &mut dyn BufRead) -> Result<<S as Subject>::Output>;

/// A kind of content, such as a request log, and how to make it of rows.
pub(crate) trait Subject {
    type Output;

    /// What errors call it.
    const NAME: &'static str;
    /// One of its rows in JSON.
    const RECORD: &'static str;
    /// Whether it is a table of numbers. Spaces alone may then part its cells, a list in JSON is one
    /// cell, and the Standard Workload Format is not considered.
    const IS_NUMERIC: bool;

    /// The sheet of a workbook, or the key in JSON, that the user names.
    fn sheet(&self) -> Option<&str>;

    fn likeness(&self, sample: &[Row]) -> Likeness;

    /// Why rows that start so cannot be read.
    fn refusal(&self, sample: &[Row]) -> Option<Error>;

    fn consume(&self, rows: &mut dyn Rows, source: Source) -> Result<Self::Output>;

    /// Its own reader for JSON that starts so, if that is no list of records.
    fn json_reader(&self, _start: &[u8]) -> Option<JsonReader<Self>> {
        None
    }
}
