//! The sheets of an xlsx workbook, read cell by cell.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx, XlsxError};

use super::row::{Row, Rows, quote, unreadable};
use super::time::{DAY, excel_days};
use crate::trace::slot::civil;
use crate::{Error, Result};

/// A workbook is held in memory, with its text unpacked.
const MOST_BYTES: u64 = 100 << 20;

/// Excel's own limit.
const MOST_COLUMNS: u32 = 16_384;

pub(super) struct Workbook(Xlsx<Cursor<Vec<u8>>>);

fn damaged(error: XlsxError) -> Error {
    Error::Log(format!(
        "this is not a readable xlsx workbook ({error}); save the log as xlsx or \
                        CSV"
    ))
}

impl Workbook {
    pub fn open(input: impl Read) -> Result<Self> {
        let mut bytes = Vec::new();
        input
            .take(MOST_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        if bytes.len() as u64 > MOST_BYTES {
            return Err(Error::Limit(
                "a workbook may have at most 100 MB; save the log as CSV".into(),
            ));
        }
        Ok(Self(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?))
    }

    /// The sheet that is `wanted`, or else the only one whose first rows `fit`.
    pub fn choose(&mut self, wanted: Option<&str>, fit: impl Fn(&[Row]) -> bool) -> Result<String> {
        let sheets = self
            .0
            .sheets_metadata()
            .iter()
            .filter(|sheet| sheet.typ == SheetType::WorkSheet);
        let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
        let mut found = Vec::new();
        for name in &names {
            match wanted {
                Some(wanted) if name.trim().to_lowercase() == wanted.trim().to_lowercase() => {
                    found.push((name, true))
                }
                Some(_) => {}
                None => {
                    let mut sample = Vec::new();
                    self.rows(name)?.sample(&mut sample)?;
                    found.extend((!sample.is_empty()).then(|| (name, fit(&sample))));
                }
            }
        }
        if found.iter().any(|(_, fits)| *fits) {
            found.retain(|(_, fits)| *fits);
        }
        match found[..] {
            [(name, _)] => Ok(name.clone()),
            _ => Err(Error::Log(format!(
                "it is not clear which sheet holds the log; name one with --sheet. The sheets \
                 are: {}",
                names
                    .iter()
                    .map(|name| quote(name))
                    .collect::<Vec<_>>()
                    .join(", ")
            ))),
        }
    }

    pub fn rows(&mut self, sheet: &str) -> Result<impl Rows> {
        let mut cells = self.0.worksheet_cells_reader(sheet).map_err(damaged)?;
        let next = move || {
            let cell = cells.next_cell().map_err(damaged)?;
            Ok(cell.map(|cell| {
                let ((row, column), (text, numeric)) =
                    (cell.get_position(), content(cell.get_value()));
                Cell {
                    row,
                    column,
                    text,
                    numeric,
                }
            }))
        };
        Ok(Sheet {
            next,
            held: None,
            ended: false,
        })
    }
}

struct Cell {
    row: u32,
    column: u32,
    text: String,
    numeric: bool,
}

/// A cell as text, with dates and times in ISO form, and whether it is a number.
fn content(value: &DataRef) -> (String, bool) {
    let text = match value {
        DataRef::Int(number) => return (number.to_string(), true),
        DataRef::Float(number) => return (number.to_string(), true),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::SharedString(text) => (*text).into(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::Empty => String::new(),
        DataRef::DateTime(moment) => {
            // A workbook counts days from 1900 or from 1904, and calamine knows which.
            let (days, (year, ..)) = (moment.as_f64(), moment.to_ymd_hms_milli());
            let from_1900 = excel_days(days, 0.0);
            let late = from_1900
                .and_then(civil)
                .is_some_and(|time| i32::from(year) - i32::from(time.year()) > 2);
            match from_1900.and_then(|time| civil(time + if late { 1462 * DAY } else { 0 })) {
                Some(time) if (0.0..1.0).contains(&days) => time.time().to_string(),
                Some(time) if days.fract() == 0.0 => time.date().to_string(),
                Some(time) => time.to_string(),
                None => format!("day {days}"),
            }
        }
    };
    (text, false)
}

struct Sheet<F> {
    next: F,
    /// The first cell of the next row.
    held: Option<Cell>,
    ended: bool,
}

impl<F: FnMut() -> Result<Option<Cell>>> Rows for Sheet<F> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        row.cells.clear();
        row.numeric.clear();
        while !self.ended {
            let Some(cell) = self
                .held
                .take()
                .map_or_else(&mut self.next, |cell| Ok(Some(cell)))?
            else {
                self.ended = true;
                break;
            };
            let number = u64::from(cell.row) + 1;
            if cell.text.trim().is_empty() {
                continue;
            }
            if !row.cells.is_empty() && number != row.number {
                self.held = Some(cell);
                break;
            }
            if cell.column >= MOST_COLUMNS || (cell.column as usize) < row.cells.len() {
                return Err(Error::Log(format!(
                    "the cells of row {number} are out of order; save \
                    the workbook again"
                )));
            }
            row.number = number;
            (row.cells.len()..cell.column as usize).for_each(|_| row.cells.push_field(""));
            row.numeric.extend(cell.numeric.then_some(row.cells.len()));
            row.cells.push_field(&cell.text);
        }
        Ok(!row.cells.is_empty())
    }
}
