//! What the times of a column show as a whole: their range, and whether they look misread.

use jiff::civil::Date;

use crate::trace::slot::{SECOND, civil};

pub(super) const DAY: i128 = 86_400 * SECOND;

/// Only this many changes of date from row to row are looked at, which is enough to judge the
/// dates.
const MOST_CHANGES: u32 = 100_000;

/// `moment` with its day and its month swapped, if the day is at most 12.
pub(super) fn swapped(moment: i128) -> i128 {
    let shift = civil(moment).and_then(|time| {
        let other = Date::new(time.year(), time.day(), time.month()).ok()?;
        Some(other.duration_since(time.date()).as_nanos())
    });
    moment + shift.unwrap_or(0)
}

#[derive(Clone, Default)]
pub(super) struct Calendar {
    /// The earliest and the latest time, in nanoseconds since 1970.
    pub range: Option<[i128; 2]>,
    /// Whether the times differ in their time of day.
    pub has_clock: bool,
    /// The start of the last row's day, as read and swapped.
    today: Option<[i128; 2]>,
    /// The total distance by which the date changes from row to row, as it is read and with day and
    /// month swapped; and the number of such changes.
    travel: [i128; 2],
    changes: u32,
    /// For dates with the year last and first: whether any has a day up to 12, and any a later one.
    days: [[bool; 2]; 2],
}

impl Calendar {
    pub fn add(&mut self, moment: i128) {
        let [first, last] = self.range.get_or_insert([moment; 2]);
        self.has_clock = self.has_clock || (moment - *first) % DAY != 0;
        (*first, *last) = (moment.min(*first), moment.max(*last));
    }

    /// Notes the date of a time that was written as `text`.
    pub fn add_date(&mut self, moment: i128, text: &str) {
        let is_today = |[start, _]: [i128; 2]| (start..start + DAY).contains(&moment);
        if self.changes >= MOST_CHANGES || self.today.is_some_and(is_today) {
            return;
        }
        let start = moment - moment.rem_euclid(DAY);
        let today = [start, swapped(start)];
        if let Some(before) = self.today.replace(today) {
            self.travel = [0, 1].map(|way| self.travel[way] + (today[way] - before[way]).abs());
            self.changes += 1;
        }
        let is_year_first = text.bytes().take_while(u8::is_ascii_digit).count() >= 4;
        let is_late = civil(moment).is_some_and(|time| time.day() > 12);
        self.days[usize::from(is_year_first)][usize::from(is_late)] = true;
    }

    /// Whether the rows would lie much closer together with days and months swapped.
    pub fn is_closer_when_swapped(&self) -> bool {
        self.changes >= 2 && 3 * self.travel[1] < self.travel[0]
    }

    /// Whether just the dates with a day up to 12 are in ISO form. A spreadsheet leaves that behind when
    /// it takes those in the wrong order, and keeps the others as text.
    pub fn is_half_converted(&self) -> bool {
        self.days == [[false, true], [true, false]]
    }
}
