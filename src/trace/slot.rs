//! The length of a slot, and the time at which one starts.

use std::time::Duration;

use jiff::civil::{DateTime, date};
use jiff::{SignedDuration, Span, SpanRelativeTo};

use crate::{Error, Result};

const LENGTHS: std::ops::RangeInclusive<Duration> =
    Duration::from_micros(1)..=Duration::from_secs(366 * 86_400);

/// In nanoseconds, as all times are counted.
pub(super) const SECOND: i128 = 1_000_000_000;

/// The start of slot 0.
pub(super) const EPOCH: DateTime = date(1970, 1, 1).at(0, 0, 0, 0);

fn refusal() -> Error {
    Error::out_of_range(
        "slot",
        "a length with its unit, from 1us to 366d, such as 500ms, 1s, \
        30m, 1h30m or 1d",
    )
}

/// Reads a length such as `500ms`, `30m`, `1.5h` or `1d`.
///
/// # Errors
///
/// If it has no unit, is in months or years, or lies outside a microsecond to 366 days.
pub fn parse_slot(text: &str) -> Result<Duration> {
    let span: Span = text.trim().parse().map_err(|_| refusal())?;
    let length = span
        .to_duration(SpanRelativeTo::days_are_24_hours())
        .map_err(|_| refusal())?;
    checked(length.try_into().map_err(|_| refusal())?)
}

pub(super) fn checked(length: Duration) -> Result<Duration> {
    LENGTHS
        .contains(&length)
        .then_some(length)
        .ok_or_else(refusal)
}

/// The date and time so many nanoseconds after the epoch, within the years −9999 to 9999.
pub(super) fn civil(nanoseconds: i128) -> Option<DateTime> {
    let seconds = i64::try_from(nanoseconds.div_euclid(SECOND)).ok()?;
    EPOCH
        .checked_add(SignedDuration::new(
            seconds,
            nanoseconds.rem_euclid(SECOND) as i32,
        ))
        .ok()
}
