//! What a column holds, judged by the first rows.

use super::name::Name;
use crate::trace::read::date::{Written, is_clock};
use crate::trace::read::options::DecimalMark;
use crate::trace::read::row::UNCOMPUTED;
use crate::trace::read::size::{self, NEARLY_ALL};

/// What a cell holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Missing,
    Text,
    /// A formula with no stored value, which could be anything.
    Uncomputed,
    Duration,
    /// A time of day, which could also be a duration.
    Clock,
    Number,
    /// A date, with or without a time of day.
    Date,
}

/// The kinds of a value that is there. At a tie, a column has the later one.
const KINDS: [Kind; 6] = [
    Kind::Text,
    Kind::Uncomputed,
    Kind::Duration,
    Kind::Clock,
    Kind::Number,
    Kind::Date,
];

const MISSING: [&str; 9] = [
    "", "-", "na", "n/a", "#n/a", "nan", "null", "none", "unknown",
];

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub kind: Kind,
    /// A number itself, or the seconds of a duration or of a date since 1970.
    value: f64,
    has_clock: bool,
}

impl Cell {
    pub fn new(text: &str) -> Self {
        let plain = |kind, value| Self {
            kind,
            value,
            has_clock: false,
        };
        let unsigned = text.trim_start_matches(['-', '−']);
        let number = [DecimalMark::Point, DecimalMark::Comma]
            .iter()
            .find_map(|&mark| size::parse(unsigned, mark).ok());
        let may_be_date = number.is_none() || text.starts_with("19") || text.starts_with("20");
        let date = may_be_date.then(|| Written::parse(text).ok()).flatten();
        if let Some((moment, date)) = date.and_then(|date| Some((date.any_moment()?, date))) {
            return Self {
                has_clock: !date.is_midnight,
                ..plain(Kind::Date, moment as f64 / 1e9)
            };
        }
        match (number, size::seconds(text)) {
            (Some(value), _) if unsigned == text => plain(Kind::Number, value),
            (Some(value), _) => plain(Kind::Number, -value),
            (_, seconds) if is_clock(text) => plain(Kind::Clock, seconds.unwrap_or(1.0)),
            (_, Ok(seconds)) => plain(Kind::Duration, seconds),
            _ if text == UNCOMPUTED => plain(Kind::Uncomputed, 1.0),
            _ if MISSING.iter().any(|word| text.eq_ignore_ascii_case(word)) => {
                plain(Kind::Missing, 0.0)
            }
            _ => plain(Kind::Text, 0.0),
        }
    }
}

pub(super) struct Profile {
    /// The kind of most of the cells that are not missing, if there are any.
    pub kind: Kind,
    /// Whether at least half of the rows have a value.
    pub is_filled: bool,
    /// Whether any of its dates has another time than midnight.
    pub has_clock: bool,
    /// Whether its values rise from one row to the next in nine cases out of ten, or fall as often.
    pub is_sorted: bool,
    pub is_constant: bool,
    /// Whether it counts the rows.
    pub is_counter: bool,
    /// Whether nearly all of its values are 0 or less.
    pub is_nearly_zero: bool,
    pub median: f64,
    /// The index of the first row with a value of its kind.
    pub example: Option<usize>,
}

impl Profile {
    pub fn new(cells: &[Cell]) -> Self {
        let count = |kind: Kind| cells.iter().filter(|cell| cell.kind == kind).count();
        let commonest = KINDS.into_iter().max_by_key(|&kind| count(kind));
        let kind = commonest
            .filter(|&kind| count(kind) > 0)
            .unwrap_or(Kind::Missing);
        let own = || cells.iter().filter(|cell| cell.kind == kind);
        let mut values: Vec<f64> = own().map(|cell| cell.value).collect();
        let rises = values.windows(2).filter(|pair| pair[0] < pair[1]).count();
        let falls = values.windows(2).filter(|pair| pair[0] > pair[1]).count();
        let zeros = values.iter().filter(|value| **value <= 0.0).count();
        let is_counter = values.len() > 3 && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
        values.sort_by(f64::total_cmp);
        Self {
            kind,
            is_filled: 2 * count(Kind::Missing) <= cells.len(),
            has_clock: own().any(|cell| cell.has_clock),
            is_sorted: 9 * rises.min(falls) < rises.max(falls),
            is_constant: values.len() > 1 && rises + falls == 0,
            is_counter,
            is_nearly_zero: zeros as f64 >= NEARLY_ALL * values.len() as f64,
            median: values.get(values.len() / 2).copied().unwrap_or_default(),
            example: cells
                .iter()
                .position(|cell| cell.kind == kind && kind != Kind::Missing),
        }
    }

    /// Whether it holds numbers that are Unix times from 2001 to 2099, in one of the usual units.
    pub fn is_unix_time(&self) -> bool {
        let is_recent = |unit: f64| (1e9..4.1e9).contains(&(self.median / unit));
        self.kind == Kind::Number && [1.0, 1e3, 1e6, 1e9].into_iter().any(is_recent)
    }
}

/// A column, with all that is known of it.
pub(super) struct Candidate<'a> {
    pub name: Name,
    pub profile: Profile,
    /// A typical cell.
    pub example: &'a str,
}
