//! Text in any of the usual encodings, with any line ends.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::trace::read::row::{MOST_ROW_BYTES, too_long, unreadable};
use crate::{Error, Result};

/// The most blank rows that may follow one another. A spreadsheet's export can end with a million.
const MOST_BLANK_ROWS: u64 = 2_000_000;

/// A file with UTF-16 turned into UTF-8, and one line feed at the end of every line.
pub(super) struct Text<'a> {
    /// Its first bytes: all of them, or more than the longest row.
    pub start: Vec<u8>,
    rest: Box<dyn Read + 'a>,
}

impl<'a> Text<'a> {
    /// Opens `input`, which starts with `first`.
    pub fn open(first: &[u8], input: impl Read + 'a) -> Result<Self> {
        let unmarked = match first {
            [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, ..] => Some(UTF_16BE),
            _ => None,
        };
        let input = DecodeReaderBytesBuilder::new()
            .encoding(unmarked)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(input);
        let (mut rest, mut start) = (LineFeeds { input, last: b'\n' }, Vec::new());
        let mut first_rows = (&mut rest).take(MOST_ROW_BYTES as u64 + 1);
        first_rows.read_to_end(&mut start).map_err(unreadable)?;
        if start.iter().take(4096).filter(|byte| **byte == 0).count() > 4 {
            return Err(Error::Log(
                "this is not text in UTF-8, UTF-16 or Windows-1252; save it as CSV or xlsx".into(),
            ));
        }
        Ok(Self {
            start,
            rest: Box::new(rest),
        })
    }

    /// All of it, from the start.
    pub fn reader(self) -> impl BufRead + 'a {
        BufReader::with_capacity(1 << 16, Cursor::new(self.start).chain(self.rest))
    }
}

/// Bytes as UTF-8 if they are that, and otherwise as Windows-1252.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(
        |_| WINDOWS_1252.decode_without_bom_handling(bytes).0,
        Cow::from,
    )
}

/// Refuses `count` blank rows in a row, ending at `row`, if that is past the limit.
pub(super) fn check_blank_rows(count: u64, row: u64) -> Result<()> {
    if count <= MOST_BLANK_ROWS {
        return Ok(());
    }
    Err(Error::Limit(format!(
        "before row {row} there are more blank rows than the limit of {MOST_BLANK_ROWS}; remove them"
    )))
}

/// The lines of a text that are not blank.
pub(super) struct Lines<R> {
    input: R,
    line: Vec<u8>,
    number: u64,
}

impl<R: BufRead> Lines<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            line: Vec::new(),
            number: 0,
        }
    }

    /// The next line's number, and the line without white space at its end.
    pub fn advance(&mut self) -> Result<Option<(u64, Cow<'_, str>)>> {
        for blank in 0.. {
            check_blank_rows(blank, self.number)?;
            self.line.clear();
            self.number += 1;
            let mut longest = (&mut self.input).take(MOST_ROW_BYTES as u64 + 1);
            match longest
                .read_until(b'\n', &mut self.line)
                .map_err(unreadable)?
            {
                0 => return Ok(None),
                length if length > MOST_ROW_BYTES => return Err(too_long(self.number)),
                _ if !self.line.trim_ascii_end().is_empty() => break,
                _ => {}
            }
        }
        Ok(Some((self.number, decode(self.line.trim_ascii_end()))))
    }
}

/// Ends every line with one line feed, the last included.
struct LineFeeds<R> {
    input: R,
    last: u8,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut kept = 0;
        while kept == 0 && !buffer.is_empty() {
            let count = self.input.read(buffer)?;
            if count == 0 {
                buffer[0] = b'\n';
                let last = std::mem::replace(&mut self.last, b'\n');
                return Ok(usize::from(!b"\r\n".contains(&last)));
            }
            if self.last != b'\r' && !buffer[..count].contains(&b'\r') {
                self.last = buffer[count - 1];
                return Ok(count);
            }
            for index in 0..count {
                let byte = buffer[index];
                if (std::mem::replace(&mut self.last, byte), byte) != (b'\r', b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
            }
        }
        Ok(kept)
    }
}
