//! Text whose cells are separated by a delimiter, such as CSV.

use std::io::{Read, Take};

use csv::{ByteRecord, StringRecord, Terminator};

use super::text::{Text, check_blank_rows, decode};
use crate::trace::read::date::Written;
use crate::trace::read::row::{MOST_ROW_BYTES, Row, Rows, Source, too_long, unreadable};
use crate::trace::read::subject::{Likeness, Subject};
use crate::{Error, Result};

/// In the order in which they are preferred at a tie.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The most bytes and the most rows from which the delimiter is chosen.
const TRIAL: (usize, usize) = (1 << 18, 200);

/// Takes the delimiter under which the first rows look most like the subject. At a tie it takes the one that
/// cuts them most evenly.
pub(super) fn read<S: Subject>(text: Text, subject: &S) -> Result<S::Output> {
    let start = &text.start[..text.start.len().min(TRIAL.0)];
    let whole_lines = start
        .iter()
        .rposition(|byte| *byte == b'\n')
        .map_or(start, |end| &start[..=end]);
    let merit = |&delimiter: &u8| {
        let mut rows = Vec::new();
        // A row that cannot be read ends the trial. It is reported if this delimiter is taken.
        let _ = Delimited::new(whole_lines, delimiter).sample(&mut rows);
        rows.truncate(TRIAL.1);
        let likeness = subject.likeness(&rows);
        // A whole line can pass for a time, so times alone say little.
        (likeness.max(Likeness::Partial), evenness(&rows))
    };
    let delimiter = DELIMITERS
        .into_iter()
        .rev()
        .max_by_key(merit)
        .unwrap_or(b',');
    let source = Source {
        has_decimal_points: delimiter == b',',
        ..Source::default()
    };
    subject.consume(&mut Delimited::new(text.reader(), delimiter), source)
}

/// The most rows that have one number of cells, above 1.
fn evenness(rows: &[Row]) -> usize {
    let like = |row: &Row| {
        rows.iter()
            .filter(|other| other.cells.len() == row.cells.len())
            .count()
    };
    rows.iter()
        .filter(|row| row.cells.len() > 1)
        .map(like)
        .max()
        .unwrap_or(0)
}

struct Delimited<R> {
    /// `Take` ends a row that is too long.
    reader: csv::Reader<Take<R>>,
    delimiter: u8,
    /// Room for a row, which is swapped with the caller's.
    spare: Option<ByteRecord>,
}

impl<R: Read> Delimited<R> {
    fn new(input: R, delimiter: u8) -> Self {
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .terminator(Terminator::Any(b'\n'))
            .from_reader(input.take(0));
        Self {
            reader,
            delimiter,
            spare: None,
        }
    }

    /// Whether a record of several lines is really several rows, joined by a stray quote.
    fn swallows_rows(&self, record: &ByteRecord) -> bool {
        let is_break = |byte: &u8| *byte == b'\n';
        let cells = |line: &[u8]| -> Vec<String> {
            let cells = line.split(|byte| *byte == self.delimiter);
            cells.map(|cell| decode(cell).trim().into()).collect()
        };
        let is_whole_row =
            |line: &[u8]| cells(line).len() >= record.len() && line.iter().any(u8::is_ascii_digit);
        // Rows need not all be cut into as many cells, but each has a time and a size.
        let is_request = |line: &[u8]| {
            let cells = cells(line);
            let is_number = |cell: &&String| cell.replace(',', ".").parse::<f64>().is_ok();
            let is_date = |cell: &&String| !is_number(cell) && Written::parse(cell).is_ok();
            let numbers = cells.iter().filter(is_number).count();
            numbers > 1 || numbers == 1 && cells.iter().any(|cell| is_date(&cell))
        };
        let as_written = record.iter().collect::<Vec<_>>().join(&self.delimiter);
        let rows = as_written
            .split(is_break)
            .filter(|line| is_whole_row(line) || is_request(line));
        let mut inner_lines = record.iter().flat_map(|cell| cell.split(is_break).skip(1));
        rows.count() > 1 || inner_lines.any(is_whole_row)
    }
}

impl<R: Read> Rows for Delimited<R> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        for blank in 0.. {
            let line = self.reader.position().line();
            check_blank_rows(blank, line)?;
            self.reader.get_mut().set_limit(MOST_ROW_BYTES as u64);
            let mut record = self.spare.take().unwrap_or_default();
            let found = self.reader.read_byte_record(&mut record).map_err(|error| {
                match error.into_kind() {
                    csv::ErrorKind::Io(error) => unreadable(error),
                    other => Error::Log(format!("row {line} cannot be read: {other:?}")),
                }
            })?;
            if self.reader.get_ref().limit() == 0 {
                return Err(too_long(line));
            }
            if !found {
                return Ok(false);
            }
            let breaks = record
                .as_slice()
                .iter()
                .filter(|byte| **byte == b'\n')
                .count() as u64;
            // A record includes the end of the last line only if a quote in it is never closed.
            let is_unclosed =
                self.reader.is_done() || breaks >= self.reader.position().line() - line;
            let lines = breaks + u64::from(!is_unclosed);
            row.restart((self.reader.position().line() - lines).max(line));
            if breaks > 0 && (is_unclosed && breaks > 1 || self.swallows_rows(&record)) {
                return Err(Error::Log(format!(
                    "row {} has a quoted cell that takes in what look like further rows; close or \
                     remove its quote",
                    row.number
                )));
            }
            let cells = StringRecord::from_byte_record(record)
                .unwrap_or_else(|error| error.into_byte_record().iter().map(decode).collect());
            self.spare = Some(std::mem::replace(&mut row.cells, cells).into_byte_record());
            if row.filled().next().is_some() {
                break;
            }
        }
        Ok(true)
    }
}
