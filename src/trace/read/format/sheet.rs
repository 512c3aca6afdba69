//! The cells of a sheet, gathered into rows.

use std::cell::Cell as Counter;

use calamine::{Data, ExcelDateTime};
use jiff::{SignedDuration, Span, SpanRelativeTo};

use super::expansion::WORKBOOK_CELLS;
use crate::trace::read::row::{MOST_COLUMNS, MOST_ROW_BYTES, Row, Rows, UNCOMPUTED};
use crate::trace::read::time::{FROM_1904, excel_days};
use crate::trace::slot::civil;
use crate::{Error, Result};

pub(super) struct Cell {
    /// Its row and its column, from 0.
    place: (u32, u32),
    /// Dates and times are in ISO form.
    text: String,
    is_number: bool,
    is_formula: bool,
}

impl Cell {
    pub fn new(place: (u32, u32), value: Data, is_formula: bool, counts_from_1904: bool) -> Self {
        let is_number = matches!(value, Data::Int(_) | Data::Float(_));
        let text = match value {
            Data::Empty if is_formula => UNCOMPUTED.into(),
            Data::String(text) | Data::DateTimeIso(text) => text,
            Data::DateTime(moment) => date(&moment, counts_from_1904),
            Data::DurationIso(text) => {
                let span = text.parse::<Span>().ok();
                let length = span
                    .and_then(|span| span.to_duration(SpanRelativeTo::days_are_24_hours()).ok());
                length.map_or(text, clock)
            }
            other => other.to_string(),
        };
        Self {
            place,
            text,
            is_number,
            is_formula,
        }
    }
}

fn date(moment: &ExcelDateTime, counts_from_1904: bool) -> String {
    let days = moment.as_f64();
    let Some((time, start)) = excel_days(days, 0.0).zip(excel_days(0.0, 0.0)) else {
        return format!("day {days}");
    };
    // A cell that is formatted as hours alone can still hold a whole date. It is recognised by
    // being longer than any duration.
    if (0.0..1.0).contains(&days) || moment.is_duration() && (0.0..10_000.0).contains(&days) {
        return clock(SignedDuration::from_nanos_i128(time - start));
    }
    match civil(time + if counts_from_1904 { FROM_1904 } else { 0 }) {
        Some(time) if days.fract() == 0.0 => time.date().to_string(),
        Some(time) => time.to_string(),
        None => format!("day {days}"),
    }
}

/// A time of day, or a duration, in hours, minutes and seconds.
fn clock(length: SignedDuration) -> String {
    let (sign, length) = (
        if length.is_negative() { "-" } else { "" },
        length.unsigned_abs(),
    );
    let (seconds, nanoseconds) = (length.as_secs(), length.subsec_nanos());
    let text = format!(
        "{sign}{:02}:{:02}:{:02}.{nanoseconds:09}",
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    );
    text.trim_end_matches('0').trim_end_matches('.').into()
}

/// How much the cells that have been read from one workbook hold.
pub(super) struct Tally {
    pub file_bytes: u64,
    pub cell_bytes: Counter<u64>,
}

impl Tally {
    fn add(&self, bytes: usize) -> Result<()> {
        self.cell_bytes.update(|so_far| so_far + bytes as u64);
        WORKBOOK_CELLS.check(self.file_bytes, self.cell_bytes.get())
    }
}

pub(super) type Cells<'a> = Box<dyn Iterator<Item = Result<Cell>> + 'a>;

pub(super) struct Sheet<'a> {
    cells: std::iter::Fuse<Cells<'a>>,
    /// The first cell of the next row.
    held: Option<Cell>,
    tally: &'a Tally,
}

impl<'a> Sheet<'a> {
    pub fn new(cells: Cells<'a>, tally: &'a Tally) -> Self {
        Self {
            cells: cells.fuse(),
            held: None,
            tally,
        }
    }
}

impl Rows for Sheet<'_> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        row.restart(0);
        while let Some(cell) = self.held.take().map(Ok).or_else(|| self.cells.next()) {
            let cell = cell?;
            let (number, column) = (u64::from(cell.place.0) + 1, cell.place.1 as usize);
            if cell.text.trim().is_empty() {
                self.tally.add(cell.text.len())?;
                continue;
            }
            if !row.cells.is_empty() && number != row.number {
                self.held = Some(cell);
                break;
            }
            if column >= MOST_COLUMNS || column < row.cells.len() {
                return Err(Error::Log(format!(
                    "the cells of row {number} are out of order; save the workbook again"
                )));
            }
            if row.bytes() + cell.text.len() > MOST_ROW_BYTES {
                return Err(Error::Limit(format!(
                    "the cells of row {number} hold more than the limit of 1 MB; remove the long texts"
                )));
            }
            row.number = number;
            (row.cells.len()..column).for_each(|_| row.cells.push_field(""));
            row.numeric.extend(cell.is_number.then_some(column));
            row.formulas.extend(cell.is_formula.then_some(column));
            row.cells.push_field(&cell.text);
        }
        self.tally.add(row.bytes())?;
        Ok(!row.cells.is_empty())
    }
}
