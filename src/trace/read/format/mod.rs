//! Telling the kinds of file apart, and turning each into rows of cells.

mod aligned;
mod delimited;
mod expansion;
mod gzip;
mod json;
mod json_records;
mod json_scanner;
mod ods_size;
mod sheet;
mod text;
mod workbook;
mod xls_size;
mod xlsx_size;

use std::io::{Cursor, Read};

use super::row::unreadable;
use super::subject::Subject;
use crate::{Error, Result};
use text::Text;

const GZIP: &[u8] = b"\x1f\x8b";

/// The files that are known by their first bytes and not read, each with what to do about it.
const UNREAD: [(&[u8], &str); 7] = [
    (
        b"PAR1",
        "this is a Parquet file; convert it to CSV, for example with python -c \"import pandas; \
         pandas.read_parquet('data.parquet').to_csv('data.csv', index=False)\"",
    ),
    (
        b"ARROW1\0",
        "this is an Arrow or Feather file; convert it to CSV, for example with pandas",
    ),
    (
        b"SQLite format 3\0",
        "this is an SQLite database; export its table as CSV",
    ),
    (
        GZIP,
        "this file is compressed twice; unpack it once with gunzip",
    ),
    (
        b"BZh91AY",
        "this file is compressed with bzip2; pipe it in through bzcat",
    ),
    (
        b"\xfd7zXZ",
        "this file is compressed with xz; pipe it in through xzcat",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "this file is compressed with zstd; pipe it in through zstdcat",
    ),
];

/// Where a tar archive has its mark.
const TAR_MARK: std::ops::Range<usize> = 257..262;

/// Gives the rows in `input` to the `subject`.
pub(crate) fn read<S: Subject>(input: &mut dyn Read, subject: &S) -> Result<S::Output> {
    let (first, mut input) = peek(input)?;
    if first.starts_with(GZIP) {
        read_text(&mut gzip::unpack(input), subject)
    } else if workbook::is_one(&first) {
        workbook::read(&mut input, subject)
    } else {
        read_text(&mut input, subject)
    }
}

/// The first bytes of `input`, and all of it.
fn peek(input: &mut dyn Read) -> Result<(Vec<u8>, impl Read)> {
    let mut first = Vec::new();
    let mut start = (&mut *input).take(TAR_MARK.end as u64);
    start.read_to_end(&mut first).map_err(unreadable)?;
    Ok((first.clone(), Cursor::new(first).chain(input)))
}

fn read_text<S: Subject>(input: &mut dyn Read, subject: &S) -> Result<S::Output> {
    let (first, mut input) = peek(input)?;
    let refuse = |why: &str| Err(Error::Log(why.into()));
    let is_binary = first
        .iter()
        .any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace() || !byte.is_ascii());
    if let Some((_, why)) = UNREAD
        .iter()
        .find(|(mark, _)| is_binary && first.starts_with(mark))
    {
        return refuse(why);
    }
    if is_binary && first.get(TAR_MARK) == Some(b"ustar") {
        return refuse("this is a tar archive; take the file out of it, for example with tar -xOf");
    }
    if workbook::is_one(&first) {
        return refuse("this is a compressed workbook or archive; unpack it with gunzip");
    }
    let text = Text::open(&first, &mut input)?;
    if json::is_it(&text.start) {
        match subject.json_reader(&text.start) {
            Some(read) => read(subject, &mut text.reader()),
            None => json::read(text, subject),
        }
    } else if subject.sheet().is_some() {
        refuse("this is neither a workbook nor JSON; leave out --sheet")
    } else if let Some(form) = aligned::Form::of(&text.start, S::IS_NUMERIC) {
        form.read(text, subject)
    } else {
        let line = json::line_after_other_text(&text.start);
        delimited::read(text, subject).map_err(|error| match line {
            Some(line) => Error::Log(format!(
                "this looks like JSON from line {line} on; remove the text around it"
            )),
            None => error,
        })
    }
}
