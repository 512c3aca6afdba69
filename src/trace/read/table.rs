//! Turning the rows below the header into requests. No row is dropped: each is read, or is an error.

use std::time::Duration;

use super::column::{Column, Place, Read, Unreadable};
use super::header::{self, Layout};
use super::options::{DecimalMark, ReadOptions, TimeUnit};
use super::row::{Row, Rows, quote};
use super::size;
use super::time::{Form, Times};
use crate::trace::log::{Log, MAX_REQUESTS, too_many};
use crate::{Error, Result};

/// Reads a log. If commas part its cells, a lone point in a size can only be a decimal point.
pub(super) fn read(
    mut rows: impl Rows,
    slot: Duration,
    options: &ReadOptions,
    parted_by_commas: bool,
) -> Result<Log> {
    let mut sample = Vec::new();
    rows.sample(&mut sample)?;
    let layout = header::find(&sample, options)?;
    let mut table = Table {
        times: Times::new(
            options.date_order,
            options.time_unit.or_else(|| named_unit(&layout)),
        ),
        slots: Column::new(),
        sizes: Column::new(),
        count: 0,
        length: slot.as_nanos() as i128,
        marks: options
            .decimal
            .map_or([DecimalMark::Point, DecimalMark::Comma], |mark| [mark; 2]),
        has_comma: false,
        layout,
    };
    sample[table.layout.first..]
        .iter()
        .try_for_each(|row| table.add(row))?;
    let mut row = Row::default();
    while rows.read(&mut row)? {
        table.add(&row)?;
    }
    table.finish(slot, parted_by_commas)
}

/// The unit that the name of the column of times gives, as in `time_ms`.
fn named_unit(layout: &Layout) -> Option<TimeUnit> {
    let words = header::words(layout.header.as_ref()?.cell(layout.time[0]));
    words.iter().find_map(|word| match word.as_str() {
        "s" | "sec" | "secs" | "seconds" => Some(TimeUnit::Seconds),
        "ms" | "millis" | "milliseconds" => Some(TimeUnit::Milliseconds),
        "µs" | "micros" | "microseconds" => Some(TimeUnit::Microseconds),
        "ns" | "nanos" | "nanoseconds" => Some(TimeUnit::Nanoseconds),
        _ => None,
    })
}

struct Table {
    layout: Layout,
    times: Times,
    slots: Column<i64>,
    sizes: Column<f64>,
    count: usize,
    /// Of a slot, in nanoseconds.
    length: i128,
    marks: [DecimalMark; 2],
    /// Whether any size has a comma in it.
    has_comma: bool,
}

impl Table {
    fn add(&mut self, row: &Row) -> Result<()> {
        self.count += 1;
        if self.count > MAX_REQUESTS {
            return Err(too_many());
        }
        if !self.layout.holds(row) {
            return Err(Error::Log(format!(
                "row {} has more cells than the header; put quotes \
                round a value that holds the delimiter, such as a decimal comma",
                row.number
            )));
        }
        let joined;
        let text = match self.layout.time[..] {
            [date, clock] => {
                // With either part missing, the time is not known.
                let parts = [row.cell(date), row.cell(clock)];
                joined = if parts.contains(&"") {
                    String::new()
                } else {
                    parts.join(" ")
                };
                &joined
            }
            _ => row.cell(self.layout.time[0]),
        };
        let slots = self
            .times
            .readings(text)
            .map(|moment| Ok(moment?.div_euclid(self.length) as i64));
        self.slots
            .push(slots, row.number, text)
            .map_err(|problem| self.refusal(row, &self.layout.time, text, problem))?;

        let Some(column) = self.layout.size else {
            return Ok(());
        };
        let text = row.cell(column);
        self.has_comma |= text.contains(',');
        let sizes = if row.numeric.contains(&column) || !text.contains(['.', ',']) {
            [size::parse(text, DecimalMark::Point); 2]
        } else {
            self.marks.map(|mark| size::parse(text, mark))
        };
        self.sizes
            .push(sizes, row.number, text)
            .map_err(|problem| self.refusal(row, &[column], text, problem))
    }

    fn refusal(&self, row: &Row, columns: &[usize], text: &str, problem: Unreadable) -> Error {
        let fault = match problem.unlike {
            Some((earlier, other)) => format!(
                "cannot be read in the same way as {} in row \
                {earlier}; write them all alike",
                quote(&other)
            ),
            None => problem.fault.into(),
        };
        self.at(&(row.number, text.into()), columns, &fault)
    }

    fn at(&self, (row, text): &Place, columns: &[usize], fault: &str) -> Error {
        Error::Log(format!(
            "row {row}, column {}: {} {fault}",
            self.layout.name(columns),
            quote(text)
        ))
    }

    fn finish(mut self, slot: Duration, parted_by_commas: bool) -> Result<Log> {
        let Read {
            way,
            values: slots,
            disputed,
        } = std::mem::replace(&mut self.slots, Column::new()).finish();
        let is_count = matches!(self.times.form, Some(Form::Count(_)));
        if let Some(place) = disputed.filter(|_| !(is_count && self.times.has_fractions)) {
            let fault = match (is_count, self.times.compact) {
                (false, _) => {
                    "could have the day or the month first, and no other row settles \
                               it; give --date-order dmy or mdy"
                }
                (true, true) => {
                    "could be a date or a Unix time; give --date-order ymd, or \
                    --time-unit"
                }
                (true, false) => "could be Excel's days or seconds; give --time-unit excel or s",
            };
            return Err(self.at(&place, &self.layout.time, fault));
        }
        let Read {
            values: sizes,
            disputed,
            ..
        } = std::mem::replace(&mut self.sizes, Column::new()).finish();
        if let Some(place) = disputed.filter(|_| self.has_comma || !parted_by_commas) {
            let fault = "could have a decimal mark or a mark for thousands, and no other row \
                         settles it; give --decimal point or comma";
            return Err(self.at(&place, self.layout.size.as_slice(), fault));
        }
        let sizes = sizes.into_iter().chain(std::iter::repeat(1.0));
        let mut log = Log::new(slots.into_iter().zip(sizes), slot)?;
        log.notes = self.notes(way);
        Ok(log)
    }

    /// What was read, where the reading with this index was taken for the times.
    fn notes(&self, way: usize) -> Vec<String> {
        let form = match (self.times.form, self.times.offsets) {
            (Some(Form::Count(_)), _) if way == 0 && !self.times.has_unit() => "as Excel's days",
            (Some(Form::Count(TimeUnit::Excel)), _) => "as Excel's days",
            (Some(Form::Count(TimeUnit::Seconds)), _) => "as seconds since 1970",
            (Some(Form::Count(TimeUnit::Milliseconds)), _) => "as milliseconds since 1970",
            (Some(Form::Count(TimeUnit::Microseconds)), _) => "as microseconds since 1970",
            (Some(Form::Count(TimeUnit::Nanoseconds)), _) => "as nanoseconds since 1970",
            (_, [true, true]) => {
                "in UTC where they have an offset, and as written where they \
                have none"
            }
            (_, [true, false]) => "in UTC",
            _ => "as written",
        };
        let sizes = match self.layout.size {
            Some(column) => format!("sizes from column {}", self.layout.name(&[column])),
            None => "every size is 1".into(),
        };
        let mut notes = vec![format!(
            "Times are from column {}, {form}; {sizes}.",
            self.layout.name(&self.layout.time)
        )];
        notes.extend(match self.layout.skipped {
            0 => None,
            1 => Some("One row at the top was taken for a title.".into()),
            count => Some(format!("{count} rows at the top were taken for a title.")),
        });
        notes
    }
}
