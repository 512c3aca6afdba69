//! Delimited text, in any of the usual encodings and with any line ends.

use std::io::{self, Cursor, Read};

use csv::{ByteRecord, Terminator};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::row::{Row, Rows, unreadable};
use crate::{Error, Result};

/// In the order in which they are preferred at a tie.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// The most bytes in a row, and the bytes from which the delimiter is found.
const MOST_ROW_BYTES: usize = 1 << 20;
const SAMPLE_BYTES: u64 = 1 << 18;

pub(super) struct Text<R> {
    reader: csv::Reader<Lines<R>>,
    record: ByteRecord,
    pub delimiter: u8,
}

/// Opens `input`, which starts with `first`. Of the delimiters, in order of how evenly they cut the
/// first rows, it takes the first for which those rows `fit`.
pub(super) fn open<'a>(
    first: &[u8],
    input: impl Read + 'a,
    fit: impl Fn(&[Row]) -> bool,
) -> Result<Text<impl Read + 'a>> {
    let unmarked = match first {
        [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, ..] => Some(UTF_16BE),
        _ => None,
    };
    let mut decoded = DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(input);
    let mut start = Vec::new();
    (&mut decoded)
        .take(SAMPLE_BYTES)
        .read_to_end(&mut start)
        .map_err(unreadable)?;
    if start.iter().take(4096).filter(|byte| **byte == 0).count() > 4 {
        return Err(Error::Log(
            "this is not text in UTF-8, UTF-16 or Windows-1252; save the log as \
                               CSV or xlsx"
                .into(),
        ));
    }
    let whole_lines = match start.iter().rposition(|byte| b"\r\n".contains(byte)) {
        Some(end) if start.len() as u64 == SAMPLE_BYTES => &start[..end],
        _ => &start,
    };
    let mut trials = DELIMITERS.map(|delimiter| {
        let mut rows = Vec::new();
        // A row that cannot be read ends the trial. It is reported if this delimiter is taken.
        let _ = Text::new(whole_lines, delimiter).sample(&mut rows);
        (delimiter, rows)
    });
    trials.sort_by_key(|(_, rows)| std::cmp::Reverse(evenness(rows)));
    let delimiter = trials
        .iter()
        .find(|(_, rows)| fit(rows))
        .unwrap_or(&trials[0])
        .0;
    Ok(Text::new(Cursor::new(start).chain(decoded), delimiter))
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

impl<R: Read> Text<R> {
    fn new(input: R, delimiter: u8) -> Self {
        let lines = Lines {
            input,
            last: b'\n',
            room: MOST_ROW_BYTES,
        };
        let reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter)
            .terminator(Terminator::Any(b'\n'))
            .from_reader(lines);
        Self {
            reader,
            record: ByteRecord::new(),
            delimiter,
        }
    }
}

impl<R: Read> Rows for Text<R> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        loop {
            let line = self.reader.position().line();
            self.reader.get_mut().room = MOST_ROW_BYTES;
            match self.reader.read_byte_record(&mut self.record) {
                Ok(false) => return Ok(false),
                Ok(true) => {}
                Err(_) if self.reader.get_ref().room == 0 => {
                    return Err(Error::Log(format!(
                        "row {line} is longer than the limit of 1 MB; \
                        look for a quote that is not closed"
                    )));
                }
                Err(error) => return Err(unreadable(error)),
            }
            let breaks = self
                .record
                .as_slice()
                .iter()
                .filter(|byte| **byte == b'\n')
                .count() as u64;
            row.number = (self.reader.position().line() - 1 - breaks).max(line);
            // A stray quote would take in the rows after it without a word.
            let is_a_row = |line: &[u8]| {
                line.iter().filter(|byte| **byte == self.delimiter).count() + 1 >= self.record.len()
                    && line.iter().any(u8::is_ascii_digit)
            };
            if breaks > 0
                && self
                    .record
                    .iter()
                    .any(|cell| cell.split(|byte| *byte == b'\n').skip(1).any(is_a_row))
            {
                return Err(Error::Log(format!(
                    "row {} has a quoted cell that takes in what look \
                    like further rows; close or remove its quote",
                    row.number
                )));
            }
            row.cells.clear();
            for cell in &self.record {
                match std::str::from_utf8(cell) {
                    Ok(text) => row.cells.push_field(text),
                    Err(_) => row
                        .cells
                        .push_field(&WINDOWS_1252.decode_without_bom_handling(cell).0),
                }
            }
            if row.width() > 0 {
                return Ok(true);
            }
        }
    }
}

/// Ends every line with one line feed, the last included, and stops when `room` is used up.
struct Lines<R> {
    input: R,
    last: u8,
    room: usize,
}

impl<R: Read> Read for Lines<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.room == 0 {
            return Err(io::ErrorKind::InvalidData.into());
        }
        let mut kept = 0;
        while kept == 0 && !buffer.is_empty() {
            let count = self.input.read(buffer)?;
            if count == 0 {
                buffer[0] = b'\n';
                return Ok(usize::from(
                    !b"\r\n".contains(&std::mem::replace(&mut self.last, b'\n')),
                ));
            }
            for index in 0..count {
                let byte = buffer[index];
                if (std::mem::replace(&mut self.last, byte), byte) != (b'\r', b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
        }
        self.room = self.room.saturating_sub(kept);
        Ok(kept)
    }
}
