//! Reading logs as people have them. `docs/log-files.md` lists the forms.

mod column;
mod date;
mod header;
mod options;
mod row;
mod size;
mod table;
mod text;
mod time;
mod workbook;

use std::io::{Cursor, Read};
use std::time::Duration;

pub use options::{DateOrder, DecimalMark, ReadOptions, TimeUnit};

use super::log::Log;
use super::slot;
use crate::{Error, Result};
use row::{Row, quote, unreadable};
use workbook::Workbook;

impl Log {
    /// Reads CSV, TSV or xlsx, which it tells apart by their content, with slots of this length.
    ///
    /// # Errors
    ///
    /// If a row cannot be read, or a column, a date's order or a number is not clear. The error names
    /// the place, and the option that settles it by its flag on the command line.
    pub fn read(
        mut input: impl Read,
        slot_length: Duration,
        options: &ReadOptions,
    ) -> Result<Self> {
        let length = slot::checked(slot_length)?;
        let mut first = Vec::new();
        (&mut input)
            .take(4)
            .read_to_end(&mut first)
            .map_err(unreadable)?;
        let input = Cursor::new(first.clone()).chain(input);
        let fit =
            |sample: &[Row]| header::find(sample, options).is_ok_and(|layout| layout.fits(sample));
        let refuse = |why: &str| Err(Error::Log(why.into()));
        match first[..] {
            [b'P', b'K', 3, 4] => {
                let mut workbook = Workbook::open(input)?;
                let sheet = workbook.choose(options.sheet.as_deref(), fit)?;
                let mut log = table::read(workbook.rows(&sheet)?, length, options, false)?;
                log.notes.push(format!("The sheet is {}.", quote(&sheet)));
                Ok(log)
            }
            [0xd0, 0xcf, 0x11, 0xe0] => refuse(
                "this is an old or a locked workbook; save it as \
                xlsx without a password, or as CSV",
            ),
            [0x1f, 0x8b, ..] => refuse(
                "this file is compressed; unpack it, or pipe it in through \
                zcat",
            ),
            _ if options.sheet.is_some() => refuse("this is not a workbook; leave out --sheet"),
            _ => {
                let text = text::open(&first, input, fit)?;
                let parted_by_commas = text.delimiter == b',';
                table::read(text, length, options, parted_by_commas)
            }
        }
    }
}
