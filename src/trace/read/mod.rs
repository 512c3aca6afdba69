//! Reading logs as people have them. `docs/log-files.md` lists the forms.
//!
//! `format` turns a file into rows of cells, `columns` finds the times and the sizes among them,
//! `table` reads those, and `doubts` looks at the result.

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
mod table;
mod time;
mod two_ways;

use std::io::Read;
use std::time::Duration;

pub use options::{DateOrder, DecimalMark, ReadOptions, TimeUnit};

use super::log::Log;
use super::slot;
use crate::Result;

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
        format::read(&mut input, options, &|rows, source| {
            table::read(rows, source, length, options)
        })
    }
}
