//! Reading logs as people have them. `docs/log-files.md` lists the forms.
//!
//! `format` turns a file into rows of cells, `columns` finds the times and the sizes among them,
//! `table` reads those, and `doubts` looks at the result. The formats serve any `Subject`, and so
//! the tables of `check` too.

mod calendar;
mod columns;
mod date;
mod doubts;
mod fault;
mod format;
mod job_steps;
mod options;
mod row;
mod size;
mod subject;
mod table;
mod time;
mod two_ways;

use std::io::Read;
use std::time::Duration;

pub(crate) use fault::Fault;
pub(crate) use format::read as read_file;
pub use options::{DateOrder, DecimalMark, ReadOptions, TimeUnit};
pub(crate) use row::{Row, Rows, Source, UNCOMPUTED, quote, unreadable};
pub(crate) use size::number;
pub(crate) use subject::{JsonReader, Likeness, Subject};
pub(crate) use two_ways::Column as TwoWays;

use super::log::Log;
use super::slot;
use crate::{Error, Result};

impl Log {
    /// Reads a log, with slots of this length. It may be delimited text, JSON, JSON Lines, the Standard
    /// Workload Format or the output of Slurm's `sacct`, each plain or under gzip; or an xlsx, xls or
    /// ods workbook. They are told apart by their content. Look at the [`warnings`](Self::warnings)
    /// before you rely on the result.
    ///
    /// # Errors
    ///
    /// If a row cannot be read; if a column, a date's order or a number is not clear; or past a limit.
    /// The error names the place, and the option that settles it by its flag on the command line.
    pub fn read(
        mut input: impl Read,
        slot_length: Duration,
        options: &ReadOptions,
    ) -> Result<Self> {
        let length = slot::checked(slot_length)?;
        format::read(&mut input, &Requests { length, options })
    }
}

/// The requests of a log, in slots of this length.
struct Requests<'a> {
    length: Duration,
    options: &'a ReadOptions,
}

impl Subject for Requests<'_> {
    type Output = Log;

    const NAME: &'static str = "log";
    const RECORD: &'static str = r#"{"time": 0, "size": 1}"#;
    const IS_NUMERIC: bool = false;

    fn sheet(&self) -> Option<&str> {
        self.options.sheet.as_deref()
    }

    fn likeness(&self, sample: &[Row]) -> Likeness {
        columns::likeness(sample, self.options)
    }

    fn refusal(&self, sample: &[Row]) -> Option<Error> {
        columns::find(sample, self.options).err()
    }

    fn consume(&self, rows: &mut dyn Rows, source: Source) -> Result<Log> {
        table::read(rows, source, self.length, self.options)
    }
}
