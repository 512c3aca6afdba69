//! How much text an xls workbook holds once each cell has its own copy of a shared string or formula.
//!
//! `calamine` makes those copies when it opens the file, so this is measured first. The workbook is a
//! stream of records, each with a kind and a length of two bytes.

use std::io::{self, Cursor, Read};

const START: u16 = 0x0809;
const END: u16 = 0x000a;
const SHEET: u16 = 0x0085;
const SHARED_STRINGS: u16 = 0x00fc;
const NAME: u16 = 0x0018;
const FORMULA: u16 = 0x0006;
const SHARED_FORMULAS: [u16; 2] = [0x04bc, 0x0221];
const CONTINUATION: u16 = 0x003c;
const SHARED_STRING_CELL: u16 = 0x00fd;

/// The bytes of the cells, or any number above `most` if they have more.
pub(super) fn measure(file: &[u8], most: u64) -> io::Result<u64> {
    let mut file = cfb::CompoundFile::open(Cursor::new(file))?;
    let mut stream = Vec::new();
    let workbook = file
        .open_stream("Workbook")
        .or_else(|_| file.open_stream("Book"))?;
    workbook.take(most + 1).read_to_end(&mut stream)?;
    let (mut sheets, mut lengths) = (Vec::new(), Vec::new());
    let mut globals = records(&stream)
        .take_while(|(kind, _)| *kind != END)
        .peekable();
    while let Some((kind, data)) = globals.next() {
        match kind {
            SHEET => sheets.extend(number(data, 0..4)),
            SHARED_STRINGS => {
                let rest =
                    std::iter::from_fn(|| globals.next_if(|(kind, _)| *kind == CONTINUATION));
                let mut strings = Strings {
                    part: data.get(8..).unwrap_or_default(),
                    rest: rest.map(|(_, data)| data),
                };
                lengths = std::iter::from_fn(|| strings.next_length()).collect();
            }
            _ => {}
        }
    }
    let longest = |kinds: &[u16]| {
        let those = records(&stream).filter(|(kind, _)| kinds.contains(kind));
        those.map(|(_, data)| data.len()).max().unwrap_or(0)
    };
    // Five bytes of a stored formula can refer to a name, and so expand to that name's length.
    let (shared_formula, growth) = (
        longest(&SHARED_FORMULAS),
        1 + longest(&[NAME, SHEET]).min(512) / 5,
    );
    let mut bytes = stream.len() as u64;
    for start in sheets {
        // A chart within a sheet has a start and an end of its own.
        let mut depth = 0;
        for (kind, data) in records(stream.get(start..).unwrap_or_default()) {
            let text = match kind {
                SHARED_STRING_CELL => {
                    number(data, 6..10).and_then(|index| lengths.get(index).copied())
                }
                FORMULA => Some((data.len() + shared_formula) * growth),
                _ => None,
            };
            bytes += (4 + data.len() + text.unwrap_or(0)) as u64;
            depth += i32::from(kind == START) - i32::from(kind == END);
            if bytes > most || kind == END && depth <= 0 {
                break;
            }
        }
    }
    Ok(bytes)
}

/// The number in these bytes of `data`, with the lowest first.
fn number(data: &[u8], place: std::ops::Range<usize>) -> Option<usize> {
    let bytes = data.get(place)?.iter().rev();
    Some(bytes.fold(0, |sum, byte| sum << 8 | usize::from(*byte)))
}

fn records(mut stream: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (kind, length) = (number(stream, 0..2)?, number(stream, 2..4)?);
        Some((kind as u16, &stream.split_off(..4 + length)?[4..]))
    })
}

/// The shared strings, which run on from one record into the next.
struct Strings<'a, I> {
    part: &'a [u8],
    rest: I,
}

impl<'a, I: Iterator<Item = &'a [u8]>> Strings<'a, I> {
    fn take(&mut self, count: usize) -> Option<usize> {
        while self.part.is_empty() {
            self.part = self.rest.next()?;
        }
        number(self.part.split_off(..count)?, 0..count)
    }

    /// Passes the next string, and gives about its length in UTF-8.
    fn next_length(&mut self) -> Option<usize> {
        let (mut left, mut flags) = (self.take(2)?, self.take(1)?);
        let styles = if flags & 8 == 0 { 0 } else { 4 * self.take(2)? };
        let mut extra = styles + if flags & 4 == 0 { 0 } else { self.take(4)? };
        let mut length = 0;
        loop {
            let width = 1 + (flags & 1);
            let here = left.min(self.part.len() / width);
            (self.part, left, length) = (
                &self.part[here * width..],
                left - here,
                length + here * width,
            );
            if left == 0 {
                break;
            }
            // The next record states again whether a letter takes one byte or two.
            self.part = self.rest.next()?;
            flags = self.take(1)?;
        }
        while extra > self.part.len() {
            extra -= self.part.len();
            self.part = self.rest.next()?;
        }
        self.part = &self.part[extra..];
        Some(length)
    }
}
