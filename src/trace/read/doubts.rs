//! Telling the user how a log was read, and what about the result looks wrong.

use super::calendar::{Calendar, DAY};
use super::columns::Layout;
use super::fault::BadRows;
use super::options::{ReadOptions, TimeUnit};
use super::row::Source;
use super::size::NEARLY_ALL;
use super::time::Times;
use crate::trace::log::Log;

const YEAR: i128 = 31_556_952 * DAY / 86_400;

/// The start of a year, to within a day or two.
fn year(number: i128) -> i128 {
    (number - 1970) * YEAR
}

/// With more slots than this for each busy one, a log is all but empty.
const SPARSEST: u64 = 10_000;

/// All that is known of how a log was read.
pub(super) struct Reading<'a> {
    pub layout: &'a Layout,
    pub options: &'a ReadOptions,
    pub source: &'a Source,
    pub times: &'a Times<'a>,
    /// Which of the two readings of the times was taken, and what it showed.
    pub way: usize,
    pub calendar: &'a Calendar,
    pub bad_rows: &'a BadRows,
    pub job_steps: usize,
    pub has_durations: bool,
    /// How many sizes came from formulas, if all of those are 0.
    pub zero_formulas: usize,
}

impl Reading<'_> {
    pub fn notes(&self) -> Vec<String> {
        let form = match (self.times.unit_in(self.way), self.times.offsets) {
            (Some(TimeUnit::Excel), _) if self.source.counts_from_1904 => {
                "as days since 1904, from which this workbook counts"
            }
            (Some(TimeUnit::Excel), _) => "as Excel's days",
            (Some(TimeUnit::Seconds), _) => "as seconds since 1970",
            (Some(TimeUnit::Milliseconds), _) => "as milliseconds since 1970",
            (Some(TimeUnit::Microseconds), _) => "as microseconds since 1970",
            (Some(TimeUnit::Nanoseconds), _) => "as nanoseconds since 1970",
            (None, _) if self.options.swap_day_and_month => {
                "with day and month swapped where the day is at most 12"
            }
            (None, [true, true]) => {
                "in UTC where they have an offset, and as written where they have none"
            }
            (None, [true, false]) => "in UTC",
            (None, _) => "as written",
        };
        let layout = self.layout;
        let sizes = match layout.size {
            Some(column) if self.has_durations => {
                format!("sizes from column {}, in seconds", layout.name(&[column]))
            }
            Some(column) => format!("sizes from column {}", layout.name(&[column])),
            None => "every size is 1".into(),
        };
        let mut notes = vec![format!(
            "Times are from column {}, {form}; {sizes}.",
            layout.name(&layout.time)
        )];
        notes.extend(match layout.title_rows() {
            0 => None,
            1 => Some("One row at the top was taken for a title.".into()),
            count => Some(format!("{count} rows at the top were taken for a title.")),
        });
        notes.extend(self.source.notes.iter().chain(&layout.notes).cloned());
        notes
    }

    pub fn warnings(&self, log: &Log) -> Vec<String> {
        let range = self.calendar.range.unwrap_or_default();
        let found = [
            self.skipped_rows(log),
            self.steps_of_jobs(),
            self.midnight(log, range),
            self.swapped_dates(),
            self.epoch(range),
            span(log),
            self.zeros(log),
        ];
        let given = self.source.warnings.iter().chain(&self.layout.warnings);
        given.cloned().chain(found.into_iter().flatten()).collect()
    }

    fn skipped_rows(&self, log: &Log) -> Option<String> {
        let count = self.bad_rows.count();
        (count > 0).then(|| {
            format!(
                "Skipped {count} of {} rows: {}.",
                count + log.requests(),
                self.bad_rows.summary()
            )
        })
    }

    fn steps_of_jobs(&self) -> Option<String> {
        (self.job_steps > 0).then(|| {
            format!(
                "The steps of Slurm jobs were left out, as they repeat the work of their jobs: {} of \
                 the rows. `sacct -X` lists the jobs alone.",
                self.job_steps
            )
        })
    }

    fn midnight(&self, log: &Log, [first, last]: [i128; 2]) -> Option<String> {
        // An offset moves midnight to another hour.
        let is_midnight = first % DAY == 0 || self.times.offsets[0] && first < last;
        let is_coarse = log.length.as_nanos() as i128 >= DAY;
        (is_midnight && !self.calendar.has_clock && !is_coarse).then(|| {
            let mend = match &self.layout.with_clock {
                Some((name, flag)) => format!("Column {name} has times of day; give {flag}"),
                None => {
                    "Join a column of times of day with --time DATE+CLOCK, or use --slot 1d".into()
                }
            };
            format!(
                "Every time is midnight, so all the requests of a day fall in one slot. {mend}."
            )
        })
    }

    fn swapped_dates(&self) -> Option<String> {
        let is_repaired = self.options.swap_day_and_month;
        let sign = if self.calendar.is_half_converted() && !is_repaired {
            "the dates with a day up to 12 are written in another form than the rest, as when a \
             spreadsheet has read them in the wrong order"
        } else if self.calendar.is_closer_when_swapped() {
            "the rows would lie much closer together the other way round"
        } else {
            return None;
        };
        let mend = match (is_repaired, self.options.date_order) {
            (true, _) => "leave out --swap-day-month",
            (_, Some(_)) => "check --date-order, or give --swap-day-month",
            _ => "give --swap-day-month",
        };
        Some(format!(
            "Days and months look swapped: {sign}. If they are, {mend}."
        ))
    }

    /// Doubts about the years, which mostly show a wrong unit.
    fn epoch(&self, [first, last]: [i128; 2]) -> Option<String> {
        let usual = year(1990)..year(2100);
        let is_usual = usual.contains(&first) && usual.contains(&last);
        let warning = match (self.times.unit_in(self.way), self.times.unit) {
            (Some(TimeUnit::Excel), None) => {
                let is_recent = first > year(2005) && last < year(2040) && last - first < 5 * YEAR;
                (!is_recent).then_some(
                    "The times are plain numbers, and were taken for Excel's days. If they are \
                     seconds from the start of the log, give --time-unit s. If they are days, \
                     --time-unit excel says so.",
                )
            }
            (Some(_), None) if first < usual.start => Some(
                "The times are plain numbers, and were taken for seconds since 1970. They seem to \
                 count from the start of the log, in a unit that it does not state. Say which with \
                 --time-unit s, ms, us or ns.",
            ),
            // With a unit, a log may well count from its own start. It is doubted only if a larger
            // unit would put it in the present.
            (Some(unit), Some(_)) if unit != TimeUnit::Excel && last < usual.end => {
                let larger: &[i128] = match unit {
                    TimeUnit::Milliseconds => &[1000],
                    TimeUnit::Microseconds => &[1000, 1_000_000],
                    TimeUnit::Nanoseconds => &[1000, 1_000_000, 1_000_000_000],
                    _ => &[],
                };
                let fits = |times: &i128| {
                    usual.contains(&(first * times)) && usual.contains(&(last * times))
                };
                larger.iter().any(fits).then_some(
                    "All times are in 1970, and a larger unit would give likelier dates. Check \
                     --time-unit.",
                )
            }
            _ if first >= 0 && last <= YEAR => Some(
                "All times are in 1970, as if they were durations or counted from the start of the \
                 log. Check that --time names the right column.",
            ),
            _ => (!is_usual).then_some(
                "Some times are before 1990 or after 2099. Check the first and the last time, and \
                 look for rows with a placeholder for a date.",
            ),
        };
        warning.map(String::from)
    }

    fn zeros(&self, log: &Log) -> Option<String> {
        let (zeros, requests) = (log.zero_sizes(), log.requests());
        if self.zero_formulas > 0 {
            return Some(format!(
                "Every size that comes from a formula is stored as 0, in {} of the rows. Some \
                 programs store 0 for a formula that they did not compute. Open the workbook in a \
                 spreadsheet program, and save it again.",
                self.zero_formulas
            ));
        }
        (zeros as f64 >= NEARLY_ALL * requests as f64).then(|| {
            format!(
                "Nearly all sizes are 0: {zeros} of {requests}. Choose another column with --size, \
                 or use --unit-sizes."
            )
        })
    }
}

/// Doubts about the time that the log covers, against the length of a slot.
fn span(log: &Log) -> Option<String> {
    let (slots, busy) = (log.slots(), log.busy_slots());
    let gap = |pair: &&[(i64, f64)]| pair[1].0.abs_diff(pair[0].0);
    let widest = busy.windows(2).max_by_key(gap).filter(|pair| {
        let length = i128::from(gap(pair)) * log.length.as_nanos() as i128;
        gap(pair) > slots / 4 * 3 && length > YEAR && busy.len() > 2
    });
    if let Some(pair) = widest {
        Some(format!(
            "Nothing arrives from {} to {}, which is most of the log's span. Look for rows with a \
             wrong date.",
            log.start_of(pair[0].0),
            log.start_of(pair[1].0)
        ))
    } else if slots / busy.len() as u64 > SPARSEST {
        Some(format!(
            "The log spans {slots} slots, and only {} of them have any demand. Check the first and \
             the last time, or use a longer --slot.",
            busy.len()
        ))
    } else if slots == 1 && log.requests() > 1 || slots == 2 && log.requests() >= 100 {
        Some(format!(
            "All {} requests fall in {}. Check the first and the last time, or use a shorter --slot.",
            log.requests(),
            if slots == 1 { "one slot" } else { "two slots" }
        ))
    } else {
        None
    }
}
