//! Text whose cells are set apart by spaces: the Standard Workload Format, `sacct`'s own table, and
//! plain columns of numbers.

use std::io::BufRead;
use std::ops::Range;

use super::text::{Lines, Text, decode};
use crate::Result;
use crate::trace::read::fault::Fault;
use crate::trace::read::options::TimeUnit;
use crate::trace::read::row::{Resumed, Row, Rows, Source};
use crate::trace::read::subject::Subject;

/// The fields of the Standard Workload Format.
const FIELDS: [&str; 18] = [
    "job number",
    "submit time",
    "wait time",
    "run time",
    "allocated processors",
    "average cpu time",
    "used memory",
    "requested processors",
    "requested time",
    "requested memory",
    "status",
    "user",
    "group",
    "executable",
    "queue",
    "partition",
    "preceding job",
    "think time",
];
const SUBMIT_TIME: usize = 1;
const ALLOCATED: usize = 4;
const REQUESTED: usize = 7;

/// The format is recognised from this many lines.
const TRIAL_LINES: usize = 20;

pub(super) enum Form {
    /// Eighteen numbers to a line, with −1 for one that is missing. Some sites add more fields, which
    /// are passed over. A semicolon starts a comment.
    Workload,
    /// A header, a line of dashes that gives the columns these places, and rows.
    Ruled(Vec<Range<usize>>),
    /// Numbers with spaces between them, as NumPy, MATLAB and R write them. The header may be a
    /// comment.
    Numbers,
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with([';', '#'])
}

impl Form {
    /// The form of a text that begins with `start`, if it has one of these forms.
    pub fn of(start: &[u8], is_numeric: bool) -> Option<Self> {
        let start = decode(start);
        let lines = || start.lines().filter(|line| !line.trim().is_empty());
        if let Some(ruler) = lines().nth(1).filter(|line| is_ruler(line))
            && !lines().next()?.contains([',', ';', '\t', '|'])
        {
            let mut next = 0;
            let places = ruler.split(' ').map(|dashes| {
                let place = next..next + dashes.len();
                next = place.end + 1;
                place
            });
            return Some(Self::Ruled(
                places.filter(|place| !place.is_empty()).collect(),
            ));
        }
        if is_numeric {
            let is_number = |field: &&str| {
                !field.ends_with(',') && field.replacen(',', ".", 1).parse::<f64>().is_ok()
            };
            let has_numbers = |line: &&str| line.split_whitespace().filter(is_number).count() > 1;
            let is_spaced = |line: &str| {
                !line.trim().contains(['\t', ';', '|', '"']) && !line.contains(", ")
                    || line.starts_with('"') && !line.contains([',', ';', '\t', '|'])
            };
            // A title can have numbers too, so most of the lines that have digits must agree.
            let trial = lines().filter(|line| !line.starts_with(['#', '%']));
            let trial = trial.filter(|line| line.contains(|c: char| c.is_ascii_digit()));
            let trial: Vec<&str> = trial.take(TRIAL_LINES).collect();
            let spaced = trial
                .iter()
                .copied()
                .filter(has_numbers)
                .filter(|line| is_spaced(line));
            return (2 * spaced.count() > trial.len()).then_some(Self::Numbers);
        }
        let is_job = |line: &str| {
            let fields = line.split_whitespace().take(FIELDS.len());
            fields.filter(|field| field.parse::<f64>().is_ok()).count() == FIELDS.len()
        };
        let trial: Vec<&str> = lines()
            .filter(|line| !is_comment(line))
            .take(TRIAL_LINES)
            .collect();
        // Tabs with a header, or with other fields and no comment above them, are delimited text.
        let first = *trial.first()?;
        let is_marked =
            first.split_whitespace().count() == FIELDS.len() || is_comment(lines().next()?);
        let is_delimited = first.contains('\t') && !(is_job(first) && is_marked);
        let jobs = trial.iter().filter(|line| is_job(line)).count();
        (!is_delimited && 2 * jobs > trial.len()).then_some(Self::Workload)
    }

    pub fn read<S: Subject>(self, text: Text, subject: &S) -> Result<S::Output> {
        let is_workload = matches!(self, Self::Workload);
        let mut rest = Aligned {
            form: self,
            lines: Lines::new(text.reader()),
        };
        if !is_workload {
            return subject.consume(
                &mut rest,
                Source {
                    has_decimal_points: true,
                    ..Source::default()
                },
            );
        }
        let mut first = vec![Row::header(FIELDS)];
        rest.sample(&mut first)?;
        let is_given = |field: usize| first[1..].iter().any(|row| !row.cell(field).is_empty());
        let size = if is_given(ALLOCATED) || !is_given(REQUESTED) {
            ALLOCATED
        } else {
            REQUESTED
        };
        let source = Source {
            has_decimal_points: true,
            unit: Some(TimeUnit::Seconds),
            time: Some(FIELDS[SUBMIT_TIME]),
            size: Some(FIELDS[size]),
            notes: vec![
                "The file is in the Standard Workload Format, whose times usually count from the start of the log."
                    .into(),
            ],
            ..Source::default()
        };
        let first = first.into_iter();
        subject.consume(&mut Resumed { first, rest }, source)
    }
}

fn is_ruler(line: &str) -> bool {
    line.contains("- -") && line.chars().all(|c| c == '-' || c == ' ')
}

struct Aligned<R> {
    form: Form,
    lines: Lines<R>,
}

impl<R: BufRead> Rows for Aligned<R> {
    fn read(&mut self, row: &mut Row) -> Result<bool> {
        while let Some((number, line)) = self.lines.advance()? {
            row.restart(number);
            match &self.form {
                Form::Workload if is_comment(&line) => continue,
                Form::Workload => {
                    let fields = line.split_whitespace().take(FIELDS.len());
                    row.cells
                        .extend(fields.map(|field| if field == "-1" { "" } else { field }));
                    row.fault = (row.cells.len() != FIELDS.len()).then_some(Fault::Row(
                        "does not have the 18 fields of the Standard Workload Format; mend it",
                    ));
                }
                Form::Numbers => row.cells.extend(line.split_whitespace()),
                Form::Ruled(_) if is_ruler(&line) => continue,
                Form::Ruled(places) => cut(line.as_bytes(), places, row),
            }
            return Ok(true);
        }
        Ok(false)
    }
}

/// `sacct` pads its cells by their bytes.
fn cut(line: &[u8], places: &[Range<usize>], row: &mut Row) {
    for place in places.iter().take_while(|place| place.start < line.len()) {
        row.cells
            .push_field(&decode(&line[place.start..place.end.min(line.len())]));
        if line.get(place.end).is_some_and(|byte| *byte != b' ') {
            row.fault = Some(Fault::Row(
                "does not keep to the columns of its header; mend it, or use sacct --parsable2",
            ));
        }
    }
}
