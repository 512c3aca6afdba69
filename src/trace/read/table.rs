//! Turning the rows below the header into requests. No row vanishes: each is read, or is an error, or
//! is counted as left out.

use std::time::Duration;

use super::calendar::Calendar;
use super::columns::{self, Layout};
use super::date::{self, Written};
use super::doubts::Reading;
use super::fault::{BadRows, Fault};
use super::job_steps::JobSteps;
use super::options::{DecimalMark, ReadOptions};
use super::row::{Row, Rows, Source, UNCOMPUTED, quote};
use super::size;
use super::time::{FROM_1904, Form, Times};
use super::two_ways::{Column, Place, Read, Unreadable};
use crate::trace::log::{Log, MAX_REQUESTS, too_many};
use crate::{Error, Result};

const TOO_WIDE: Fault = Fault::Row(
    "has more cells than the header; put quotes round a value that holds the delimiter, such as a \
     decimal comma",
);
const NO_VALUE: Fault = Fault::Row(
    "is a formula with no stored value; open the workbook in a spreadsheet program, and save it again",
);

pub(super) fn read(
    rows: &mut dyn Rows,
    source: Source,
    slot: Duration,
    options: &ReadOptions,
) -> Result<Log> {
    let mut options = options.clone();
    options.time_unit = options
        .time_unit
        .or(source.unit.filter(|_| options.time.is_none()));
    options.time = options.time.or(source.time.map(String::from));
    options.size = options.size.or(source.size.map(String::from));
    let mut sample = Vec::new();
    rows.sample(&mut sample)?;
    let layout = columns::find(&sample, &options)?;
    let sample = &sample[layout.first..];
    let mut table = Table {
        times: times(&layout, sample, &source, &options),
        calendars: Default::default(),
        slots: Column::new(),
        sizes: Column::new(),
        count: 0,
        bad_rows: BadRows::default(),
        job_steps: layout.header.as_ref().and_then(JobSteps::under),
        length: slot.as_nanos() as i64,
        marks: options
            .decimal
            .map_or([DecimalMark::Point, DecimalMark::Comma], |mark| [mark; 2]),
        size_forms: SizeForms::default(),
        layout: &layout,
    };
    let (mut row, mut joined) = (Row::default(), String::new());
    sample
        .iter()
        .try_for_each(|row| table.add(row, &mut joined))?;
    while rows.read(&mut row)? {
        table.add(&row, &mut joined)?;
    }
    table.finish(slot, source, &options)
}

/// The reader of the times, which has learnt their form from the `sample`.
fn times<'a>(
    layout: &Layout,
    sample: &[Row],
    source: &Source,
    options: &'a ReadOptions,
) -> Times<'a> {
    let mut times = Times::new(options, options.time_unit.or_else(|| layout.named_unit()));
    times.excel_shift = if source.counts_from_1904 {
        FROM_1904
    } else {
        0
    };
    times.year_is_last = sample.iter().any(|row| {
        Written::parse(row.cell(layout.time[0])).is_ok_and(|date| date.needs_year_last())
    });
    // A stray first row must not set the form that all the others are held to.
    if layout.time.len() == 1 {
        let _ = times.readings(&layout.typical_time);
    }
    times
}

/// What the sizes were like.
#[derive(Default)]
struct SizeForms {
    has_comma: bool,
    has_duration: bool,
    /// How many came from formulas with the value 0, and with another value.
    formulas: [usize; 2],
}

struct Table<'a> {
    layout: &'a Layout,
    times: Times<'a>,
    /// One for each reading of the times.
    calendars: [Calendar; 2],
    slots: Column<i64>,
    sizes: Column<f64>,
    count: usize,
    bad_rows: BadRows,
    job_steps: Option<JobSteps>,
    /// Of a slot, in nanoseconds.
    length: i64,
    marks: [DecimalMark; 2],
    size_forms: SizeForms,
}

impl Table<'_> {
    /// `joined` is room for a date and a clock.
    fn add(&mut self, row: &Row, joined: &mut String) -> Result<()> {
        self.count += 1;
        if self.count > MAX_REQUESTS {
            return Err(too_many());
        }
        let layout = self.layout;
        if let Some(fault) = row.fault.or((!layout.holds(row)).then_some(TOO_WIDE)) {
            let message = || format!("row {} {}", row.number, fault.text());
            self.bad_rows.add(row.number, "the row", fault, message);
            return Ok(());
        }
        if self
            .job_steps
            .as_mut()
            .is_some_and(|steps| steps.takes(row))
        {
            return Ok(());
        }
        let time = match layout.time[..] {
            [date, clock] => {
                date::join(row.cell(date), row.cell(clock), joined);
                joined
            }
            _ => row.cell(layout.time[0]),
        };
        let moments = self.times.readings(time);
        let slots = match moments {
            [Ok(first), Ok(second)] if first == second => [Ok(self.slot_of(first)); 2],
            _ => moments.map(|moment| Ok(self.slot_of(moment?))),
        };
        if let Err(problem) = self.slots.admit(&slots) {
            return self.reject(row, "the time", &layout.time, time, problem);
        }
        if let Some(column) = layout.size {
            let text = row.cell(column);
            let is_number = row.numeric.contains(&column);
            let sizes = size::readings(
                text,
                if is_number {
                    [DecimalMark::Point; 2]
                } else {
                    self.marks
                },
            );
            if let Err(problem) = self.sizes.admit(&sizes) {
                return self.reject(row, "the size", &[column], text, problem);
            }
            self.sizes.push(sizes, row.number, text);
            let forms = &mut self.size_forms;
            forms.has_comma |= text.bytes().any(|byte| byte == b',');
            forms.has_duration |= text.bytes().any(|byte| byte == b':');
            if row.formulas.contains(&column) {
                forms.formulas[usize::from(sizes[0] != Ok(0.0))] += 1;
            }
        }
        self.slots.push(slots, row.number, time);
        for (calendar, moment) in self.calendars.iter_mut().zip(moments) {
            let Ok(moment) = moment else { continue };
            calendar.add(moment);
            if self.times.form == Some(Form::Written) {
                calendar.add_date(moment, time);
            }
        }
        Ok(())
    }

    fn slot_of(&self, moment: i128) -> i64 {
        // The narrower division is several times as fast.
        i64::try_from(moment).map_or_else(
            |_| moment.div_euclid(self.length.into()) as i64,
            |moment| moment.div_euclid(self.length),
        )
    }

    /// Counts a bad row, or gives an error if the fault is not that row's alone.
    fn reject(
        &mut self,
        row: &Row,
        subject: &str,
        columns: &[usize],
        text: &str,
        problem: Unreadable,
    ) -> Result<()> {
        let layout = self.layout;
        let at = |fault: &str| at(layout, &(row.number, text.into()), columns, fault);
        if let Some((earlier, other)) = problem.unlike {
            let flag = if columns == layout.time {
                "--date-order"
            } else {
                "--decimal"
            };
            return Err(Error::Log(at(&format!(
                "cannot be read in the same way as {} in row {earlier}; write them all alike, or \
                 give {flag} and --skip-bad-rows",
                quote(&other)
            ))));
        }
        let fault = match problem.fault {
            _ if text.contains(UNCOMPUTED) => NO_VALUE,
            Fault::Column(fault) => return Err(Error::Log(at(fault))),
            fault => fault,
        };
        self.bad_rows
            .add(row.number, subject, fault, || at(fault.text()));
        Ok(())
    }

    /// Refuses the bad rows, unless they may be skipped and others remain.
    fn check_bad_rows(&self, may_skip: bool) -> Result<()> {
        let rows = self.count - self.job_steps.as_ref().map_or(0, |steps| steps.count);
        let rest = match self.bad_rows.count() {
            0 => return Ok(()),
            bad if bad == rows => format!(
                "No row of the {rows} can be read, so --skip-bad-rows would leave nothing; check the \
                 columns, and name others with --time and --size"
            ),
            _ if may_skip => return Ok(()),
            1 => format!("That is 1 bad row of {rows}; give --skip-bad-rows to go on without it"),
            bad => format!(
                "There are {bad} bad rows of {rows}: {}. Give --skip-bad-rows to go on without them",
                self.bad_rows.summary()
            ),
        };
        let first = self.bad_rows.first.as_deref().unwrap_or_default();
        Err(Error::Log(format!("{first}. {rest}")))
    }

    fn finish(self, slot: Duration, source: Source, options: &ReadOptions) -> Result<Log> {
        self.check_bad_rows(options.skip_bad_rows)?;
        let (layout, forms) = (self.layout, self.size_forms);
        let Read {
            way,
            values: slots,
            disputed,
        } = self.slots.finish();
        let is_count = matches!(self.times.form, Some(Form::Count(_)));
        if let Some(place) = disputed.filter(|_| !(is_count && self.times.has_fractions)) {
            let fault = match (is_count, self.times.compact) {
                (false, _) => {
                    "could have the day or the month first, and no other row settles it; give \
                     --date-order dmy or --date-order mdy"
                }
                (true, true) => {
                    "could be a date or a Unix time; give --date-order ymd or --time-unit s"
                }
                (true, false) => "could be Excel's days or seconds; give --time-unit excel or s",
            };
            return Err(Error::Log(at(layout, &place, &layout.time, fault)));
        }
        let Read {
            values: sizes,
            disputed,
            ..
        } = self.sizes.finish();
        if let Some(place) = disputed.filter(|_| forms.has_comma || !source.has_decimal_points) {
            let fault = "could have a decimal mark or a mark for thousands, and no other row \
                         settles it; give --decimal point or --decimal comma";
            return Err(Error::Log(at(
                layout,
                &place,
                layout.size.as_slice(),
                fault,
            )));
        }
        let sizes = sizes.into_iter().chain(std::iter::repeat(1.0));
        let mut log = Log::new(slots.into_iter().zip(sizes), slot)?;
        let reading = Reading {
            layout,
            options,
            source: &source,
            times: &self.times,
            way,
            calendar: &self.calendars[way],
            bad_rows: &self.bad_rows,
            job_steps: self.job_steps.map_or(0, |steps| steps.count),
            has_durations: forms.has_duration,
            zero_formulas: if forms.formulas[1] == 0 {
                forms.formulas[0]
            } else {
                0
            },
        };
        (log.notes, log.warnings) = (reading.notes(), reading.warnings(&log));
        (log.times, log.skipped) = (reading.calendar.range, self.bad_rows.reasons);
        Ok(log)
    }
}

/// What is wrong with a cell, with its place.
fn at(layout: &Layout, (row, text): &Place, columns: &[usize], fault: &str) -> String {
    format!(
        "row {row}, column {}: {} {fault}",
        layout.name(columns),
        quote(text)
    )
}
