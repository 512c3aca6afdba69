//! Reading the numbers of a policy's table.

use super::header::{self, Header, is_comment};
use super::options::TableOptions;
use crate::check::rows::{Columns, MAX_ROWS, too_many_rows};
use crate::check::table::{Content, Table};
use crate::number::{Number, Real};
use crate::trace::DecimalMark;
use crate::trace::read::{Fault, Row, Rows, Source, TwoWays, UNCOMPUTED, number, quote};
use crate::{Error, Result};

/// No deadline looks back over more slots than this, so a longer list is cut to its end.
const LONGEST_LIST: usize = 16;

fn value(text: &str, mark: DecimalMark) -> std::result::Result<f64, Fault> {
    let fraction = || {
        (text.contains('/') && text.len() < 60)
            .then(|| text.parse::<Real>().ok())
            .flatten()
    };
    match number(text, mark).or_else(|| Some(fraction()?.to_f64())) {
        Some(value) if value.is_finite() => Ok(value),
        _ if text.is_empty() => Err(Fault::Row("is empty; give it a number, or remove the row")),
        _ if text == UNCOMPUTED => Err(Fault::Row(
            "is a formula with no stored value; open the workbook in a spreadsheet program, and save it again",
        )),
        _ => Err(Fault::Row(
            "is not a finite number; mend it, or remove the row",
        )),
    }
}

/// The last numbers of a list such as `2 0 2` or `[2, 0, 2]`.
fn list(text: &str, mark: DecimalMark) -> Option<Vec<f64>> {
    let has_commas = mark == DecimalMark::Point || text.starts_with('[') && text.contains('.');
    let parts = |c: char| c.is_whitespace() || ";|[]()".contains(c) || c == ',' && has_commas;
    let mark = if has_commas { DecimalMark::Point } else { mark };
    let items = text
        .split(parts)
        .map(|item| item.trim_matches([',', '"', '\'']))
        .filter(|item| !item.is_empty());
    let mut values: Vec<f64> = items
        .rev()
        .take(LONGEST_LIST)
        .map(|item| value(item, mark).ok())
        .collect::<Option<_>>()?;
    values.reverse();
    Some(values)
}

struct Reading<'a> {
    header: &'a Header,
    marks: [DecimalMark; 2],
    numbers: Vec<u64>,
    /// The state, the action and any demand of each row in turn. One decimal mark holds for them all.
    values: TwoWays<f64>,
    /// Each list of recent demands, and whether the file holds it as a number.
    recent: Vec<(Box<str>, bool)>,
}

impl Reading<'_> {
    fn add(&mut self, row: &Row) -> Result<()> {
        let (header, number) = (self.header, row.number);
        if is_comment(row) {
            return Ok(());
        }
        if self.numbers.len() == MAX_ROWS {
            return Err(too_many_rows());
        }
        if let Some(fault) = row.fault {
            return Err(Error::Log(format!("row {number} {}", fault.text())));
        }
        if row.width() > header.width {
            return Err(Error::Log(format!(
                "row {number} has more cells than the table has columns; if its numbers have decimal \
                 commas, put quotes round them or part them by semicolons"
            )));
        }
        let columns = [
            (Some(header.pending), "state"),
            (Some(header.deferred), "action"),
            (header.demand, "demand"),
        ];
        for (column, what) in columns
            .into_iter()
            .filter_map(|(column, what)| Some((column?, what)))
        {
            let text = row.cell(column);
            let cell = match row.numeric.contains(&column) {
                true => [value(text, DecimalMark::Point); 2],
                false => self.marks.map(|mark| value(text, mark)),
            };
            if let Err(unreadable) = self.values.admit(&cell) {
                let shown = if text.is_empty() || text == UNCOMPUTED {
                    String::new()
                } else {
                    format!(" {}", quote(text))
                };
                return Err(Error::Log(match unreadable.unlike {
                    Some((other, text)) => format!(
                        "the {what}{shown} in row {number} has another decimal mark than {} in row \
                         {other}; use one mark throughout",
                        quote(&text)
                    ),
                    None => format!(
                        "the {what}{shown} in row {number} {}",
                        unreadable.fault.text()
                    ),
                }));
            }
            self.values.push(cell, number, text);
        }
        self.recent.extend(header.recent.map(|column| {
            let text = row.cell(column);
            let end = text.ceil_char_boundary(text.len().saturating_sub(40 * LONGEST_LIST));
            (text[end..].into(), row.numeric.contains(&column))
        }));
        self.numbers.push(number);
        Ok(())
    }

    fn finish(self, source: &Source) -> Result<Columns> {
        let read = self.values.finish();
        if let Some((row, text)) = read
            .disputed
            .filter(|(_, text)| !(source.has_decimal_points && text.contains('.')))
        {
            return Err(Error::Log(format!(
                "it is not clear whether {} in row {row} has a decimal mark or groups thousands; give \
                 --decimal point or --decimal comma",
                quote(&text)
            )));
        }
        if self.numbers.is_empty() {
            return Err(Error::Log(
                "the table has a header but no rows; add one for each state".into(),
            ));
        }
        let width = 2 + usize::from(self.header.demand.is_some());
        let column = |index: usize| {
            read.values
                .iter()
                .skip(index)
                .step_by(width)
                .copied()
                .collect()
        };
        let lists = self.recent.iter().zip(&self.numbers).map(|((text, is_number), row)| {
            list(text, if *is_number { DecimalMark::Point } else { self.marks[read.way] }).ok_or_else(|| {
                Error::Log(format!(
                    "the recent demands {} in row {row} are not a list of numbers; write them as in '2 0 2'",
                    quote(text)
                ))
            })
        });
        Ok(Columns {
            pending: column(0),
            deferred: column(1),
            demands: self.header.demand.map(|_| column(2)),
            recent: self.header.recent.map(|_| lists.collect()).transpose()?,
            numbers: self.numbers,
        })
    }
}

pub(super) fn read(rows: &mut dyn Rows, source: Source, options: &TableOptions) -> Result<Table> {
    let mut sample = Vec::new();
    rows.sample(&mut sample)?;
    let header = header::find(&sample, options)?;
    let mut reading = Reading {
        header: &header,
        marks: options
            .decimal
            .map_or([DecimalMark::Point, DecimalMark::Comma], |mark| [mark; 2]),
        numbers: Vec::new(),
        values: TwoWays::new(),
        recent: Vec::new(),
    };
    sample[header.first..]
        .iter()
        .try_for_each(|row| reading.add(row))?;
    let mut row = Row::default();
    while rows.read(&mut row)? {
        reading.add(&row)?;
    }
    let content = Content::Rows(reading.finish(&source)?);
    let notes = source.notes.into_iter().chain(header.note).collect();
    Ok(Table {
        content,
        notes,
        warnings: source.warnings,
    })
}
