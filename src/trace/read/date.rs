//! Dates and times of day as people write them.

use jiff::civil::Date;

use super::fault::Fault;
use super::options::DateOrder;
use crate::trace::slot::{EPOCH, SECOND};

pub(super) const NOT_A_TIME: Fault = Fault::Row(
    "is not a time; write it as 2024-01-31 17:45:00, 31/01/2024 5:45 PM, or a Unix or Excel number",
);

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// A date and time whose day and month may still be either way round.
pub(super) struct Written {
    /// The date's parts as they come, each with its count of digits: 0 for a month's name.
    parts: [(u32, usize); 3],
    dotted: bool,
    /// Nanoseconds from the date's midnight, less the offset.
    clock: i128,
    pub has_offset: bool,
    /// Whether it ends with the name of a zone, such as CET, and has no offset.
    pub has_zone_name: bool,
    /// Whether it has no time of day, or that is 00:00 as written.
    pub is_midnight: bool,
}

/// Text that is consumed from the left.
struct Scanner<'a>(&'a str);

impl<'a> Scanner<'a> {
    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let (taken, rest) = self
            .0
            .split_at(self.0.bytes().take_while(|byte| wanted(*byte)).count());
        self.0 = rest;
        taken
    }

    fn digits(&mut self) -> &'a str {
        self.take(|byte| byte.is_ascii_digit())
    }

    fn skip(&mut self, marks: &str) -> &'a str {
        self.take(|byte| marks.as_bytes().contains(&byte))
    }

    /// Takes `word` in either case, if it comes next.
    fn word(&mut self, word: &str) -> bool {
        let found = self
            .0
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word));
        self.0 = &self.0[if found { word.len() } else { 0 }..];
        found
    }

    /// Takes one of `names`, or at least three letters of it, and gives its place from 1.
    fn name(&mut self, names: &[&str]) -> Option<u32> {
        let mut ahead = Scanner(self.0);
        let letters = ahead.take(|byte| byte.is_ascii_alphabetic());
        let place = names
            .iter()
            .position(|name| letters.len() >= 3 && Scanner(name).word(letters))?;
        self.0 = ahead.0;
        Some(place as u32 + 1)
    }

    /// Takes exactly two digits that make less than `bound`.
    fn two_digits(&mut self, bound: i128) -> Option<i128> {
        let digits = self
            .0
            .get(..2)
            .filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()))?;
        self.0 = &self.0[2..];
        digits.parse().ok().filter(|value| *value < bound)
    }

    fn date(&mut self) -> Option<([(u32, usize); 3], bool)> {
        if matches!(Scanner(self.0).digits().len(), 8 | 12 | 14) {
            let (compact, rest) = self.0.split_at(8);
            self.0 = rest;
            return Some((
                [
                    (compact[..4].parse().ok()?, 4),
                    (compact[4..6].parse().ok()?, 2),
                    (compact[6..].parse().ok()?, 2),
                ],
                false,
            ));
        }
        let (mut parts, mut dotted) = ([(0, 0); 3], true);
        for (index, part) in parts.iter_mut().enumerate() {
            if index > 0 {
                dotted &= self.skip("-/., ").starts_with('.');
            }
            *part = match self.digits() {
                "" => (self.name(&MONTHS)?, 0),
                digits => (digits.parse().ok()?, digits.len()),
            };
            let _ = index < 2
                && part.1 > 0
                && ["st", "nd", "rd", "th"]
                    .iter()
                    .any(|suffix| self.word(suffix));
        }
        Some((parts, dotted))
    }

    fn clock(&mut self) -> Option<i128> {
        let length = Scanner(self.0).digits().len();
        let compact = matches!(length, 4 | 6);
        let mut hour: i128 = if compact {
            self.two_digits(25)?
        } else {
            self.digits()
                .parse()
                .ok()
                .filter(|hour| length <= 2 && *hour < 25)?
        };
        let minutes = compact || self.word(":") || self.word(".");
        let mut rest = if minutes {
            60 * SECOND * self.two_digits(60)?
        } else {
            0
        };
        if minutes && (length == 6 || self.word(":") || self.word(".")) {
            // A leap second counts as the last of its minute.
            rest += SECOND * self.two_digits(61)?.min(59);
            if self.word(".") || self.word(",") {
                let fraction = self.digits().bytes().chain([b'0'; 9]).take(9);
                rest += fraction.fold(0, |sum, digit| 10 * sum + i128::from(digit - b'0'));
            }
        }
        self.skip(" ");
        match ["am", "a.m.", "pm", "p.m."]
            .iter()
            .position(|half| self.word(half))
        {
            Some(half) if hour <= 12 => hour = hour % 12 + if half < 2 { 0 } else { 12 },
            None if minutes && (hour < 24 || rest == 0) => {}
            _ => return None,
        }
        Some(3600 * SECOND * hour + rest)
    }

    /// The offset from UTC, if one is given.
    fn offset(&mut self) -> Option<Option<i128>> {
        self.skip(" ");
        let named = ["z", "utc", "gmt"].iter().any(|name| self.word(name));
        let Some(sign) = ["+", "-", "−"].iter().position(|sign| self.word(sign)) else {
            return Some(named.then_some(0));
        };
        let hours = match Scanner(self.0).digits().len() {
            1 => self.digits().parse().ok()?,
            _ => self.two_digits(24)?,
        };
        let minutes = if self.word(":") || self.0.starts_with(|c: char| c.is_ascii_digit()) {
            self.two_digits(60)?
        } else {
            0
        };
        // The name of the zone adds nothing to its offset.
        self.skip(" ");
        self.take(|byte| byte.is_ascii_alphabetic() || b"[]()/_".contains(&byte));
        Some(Some(
            if sign == 0 { 60 } else { -60 } * SECOND * (60 * hours + minutes),
        ))
    }
}

/// Whether `text` is a time of day with no date, such as 17:45 or 5:45 PM.
pub(super) fn is_clock(text: &str) -> bool {
    let mut scanner = Scanner(text);
    scanner.clock().is_some() && scanner.offset().is_some() && scanner.0.is_empty()
}

/// Writes a `date` and a `clock` from two cells as one time. It stays empty if either is. The date may
/// have the time 00:00, and the clock may be an hour alone.
pub(super) fn join(date: &str, clock: &str, joined: &mut String) {
    joined.clear();
    if date.is_empty() || clock.is_empty() {
        return;
    }
    let day = match date.split_once(':') {
        Some((start, _)) if Written::parse(date).is_ok_and(|date| date.is_midnight) => {
            start.trim_end_matches(|c: char| c.is_ascii_digit())
        }
        _ => date,
    };
    joined.extend([day, " ", clock, if clock.len() <= 2 { ":00" } else { "" }]);
}

impl Written {
    pub fn parse(text: &str) -> Result<Self, Fault> {
        Self::plain_iso(text.as_bytes()).map_or_else(|| Self::scan(text), Ok)
    }

    /// A shortcut for the commonest form, 2024-01-31 17:45:00.
    fn plain_iso(text: &[u8]) -> Option<Self> {
        let [
            _,
            _,
            _,
            _,
            b'-',
            _,
            _,
            b'-',
            _,
            _,
            b'T' | b' ',
            _,
            _,
            b':',
            _,
            _,
            b':',
            _,
            _,
        ] = text
        else {
            return None;
        };
        let pair = |at: usize, bound: u32| {
            let [tens, ones] =
                [text[at], text[at + 1]].map(|digit| u32::from(digit.wrapping_sub(b'0')));
            Some(10 * tens + ones).filter(|value| ones < 10 && *value < bound)
        };
        let seconds = 3600 * pair(11, 24)? + 60 * pair(14, 60)? + pair(17, 60)?;
        Some(Self {
            parts: [
                (100 * pair(0, 100)? + pair(2, 100)?, 4),
                (pair(5, 100)?, 2),
                (pair(8, 100)?, 2),
            ],
            dotted: false,
            clock: SECOND * i128::from(seconds),
            has_offset: false,
            has_zone_name: false,
            is_midnight: seconds == 0,
        })
    }

    fn scan(text: &str) -> Result<Self, Fault> {
        let spaced = (!text.is_ascii()).then(|| text.replace(char::is_whitespace, " "));
        let mut scanner = Scanner(spaced.as_deref().unwrap_or(text));
        scanner.name(&WEEKDAYS);
        scanner.skip(", ");
        let (parts, dotted) = scanner.date().ok_or(NOT_A_TIME)?;
        scanner.skip("Tt ,:_");
        scanner.word("at ");
        let clock = if scanner.0.starts_with(|c: char| c.is_ascii_digit()) {
            scanner.clock().ok_or(NOT_A_TIME)?
        } else {
            0
        };
        let offset = scanner.offset().ok_or(NOT_A_TIME)?;
        if !scanner.0.bytes().all(|byte| byte.is_ascii_uppercase()) {
            return Err(NOT_A_TIME);
        }
        Ok(Self {
            parts,
            dotted,
            clock: clock - offset.unwrap_or(0),
            has_offset: offset.is_some(),
            has_zone_name: !scanner.0.is_empty(),
            is_midnight: clock == 0,
        })
    }

    /// Nanoseconds since 1970 in any order that makes it a date of the calendar.
    pub fn any_moment(&self) -> Option<i128> {
        let orders = [DateOrder::Ymd, DateOrder::Dmy, DateOrder::Mdy];
        orders.iter().find_map(|&order| self.moment(order).ok())
    }

    /// Whether it is a date only with its year last.
    pub fn needs_year_last(&self) -> bool {
        self.moment(DateOrder::Ymd).is_err() && self.any_moment().is_some()
    }

    /// Nanoseconds since 1970, read with the day first and with the month first. The two are equal
    /// where the text, or the order that was `given`, settles it. A year of two digits is read only
    /// with such an order, or if it is known to be last.
    pub fn readings(
        &self,
        given: Option<DateOrder>,
        year_is_last: bool,
    ) -> [Result<i128, Fault>; 2] {
        let settled = match (self.parts.map(|(_, digits)| digits), given) {
            ([4, ..], _) => DateOrder::Ymd,
            ([0, ..], _) => DateOrder::Mdy,
            ([_, 0, 4], _) | ([_, 0, 2], None) => DateOrder::Dmy,
            (_, Some(order)) => order,
            // No country writes the month first with dots.
            ([_, _, 4], None) if self.dotted => DateOrder::Dmy,
            ([_, _, digits], None) if digits == 4 || year_is_last => {
                return [DateOrder::Dmy, DateOrder::Mdy].map(|order| self.moment(order));
            }
            _ => {
                return [Err(Fault::Column(
                    "has a year of two digits, so its order is not clear; give --date-order dmy, \
                     mdy or ymd",
                )); 2];
            }
        };
        [self.moment(settled); 2]
    }

    fn moment(&self, order: DateOrder) -> Result<i128, Fault> {
        let [year, month, day] = match order {
            DateOrder::Dmy => [2, 1, 0],
            DateOrder::Mdy => [2, 0, 1],
            DateOrder::Ymd => [0, 1, 2],
        }
        .map(|index| self.parts[index]);
        let year = match year {
            (year, 4) => year,
            (year, 2) => year + if year < 69 { 2000 } else { 1900 },
            _ => return Err(NOT_A_TIME),
        };
        let date = (month.1 <= 2 && (1..=2).contains(&day.1))
            .then(|| Date::new(year as i16, month.0 as i8, day.0 as i8).ok());
        let date = date.flatten().ok_or(Fault::Row(
            "is no date of the calendar; mend it, or check --date-order",
        ))?;
        Ok(date.duration_since(EPOCH.date()).as_nanos() + self.clock)
    }
}
