//! A log, reduced to the demand of each slot that has any.

use std::time::Duration;

use rayon::slice::ParallelSliceMut;

use super::slot;
use super::sum::sum;
use crate::{Error, Result};

/// The most requests in a log.
pub const MAX_REQUESTS: usize = 20_000_000;

/// A size is 0 or in this range, so that no sum of squares leaves `f64` or the limits of a model.
pub(super) const SIZES: std::ops::RangeInclusive<f64> = 1e-40..=1e40;

/// Slot numbers stay within this, so that their differences cannot overflow.
const FURTHEST_SLOT: u64 = 1 << 61;

/// Requests in slots that are counted from 1970-01-01 00:00. Those of one slot make one demand.
#[derive(Clone, Debug, PartialEq)]
pub struct Log {
    /// Each slot with a positive demand, in order.
    pub(super) busy: Vec<(i64, f64)>,
    /// The slots of the first and the last request.
    pub(super) span: [i64; 2],
    pub(super) length: Duration,
    requests: usize,
    zero_sizes: usize,
    /// The times of the first and the last request, in nanoseconds since 1970, if a file gave them.
    pub(super) times: Option<[i128; 2]>,
    pub(super) skipped: Vec<Skipped>,
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

/// Rows of a file that were left out for one reason.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// For people, such as "the size is empty".
    pub reason: String,
    /// How many there are.
    pub rows: usize,
    /// The number of the first in its file, from 1.
    pub first_row: u64,
}

impl Log {
    /// A log of `requests`, each a slot's number and a size, in any order.
    ///
    /// # Errors
    ///
    /// If a size is neither 0 nor from 1e-40 to 1e40, or none is positive; if a slot's number passes
    /// ±2⁶¹, or its length is one that [`parse_slot`](super::parse_slot) refuses; or past
    /// [`MAX_REQUESTS`].
    pub fn new(
        requests: impl IntoIterator<Item = (i64, f64)>,
        slot_length: Duration,
    ) -> Result<Self> {
        let length = slot::checked(slot_length)?;
        let mut busy: Vec<_> = requests.into_iter().take(MAX_REQUESTS + 1).collect();
        let count = busy.len();
        if count > MAX_REQUESTS {
            return Err(too_many());
        }
        if let Some((slot, size)) = busy.iter().find(|(slot, size)| {
            slot.unsigned_abs() > FURTHEST_SLOT || *size != 0.0 && !SIZES.contains(size)
        }) {
            return Err(Error::Log(format!(
                "a size must be 0 or from 1e-40 to 1e40, in a slot \
                within ±2^61, and {size:e} in slot {slot} is not"
            )));
        }
        // Sizes are sorted too, so that the order of the rows cannot change how their sum rounds.
        busy.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let Some(span) = busy
            .first()
            .zip(busy.last())
            .map(|(first, last)| [first.0, last.0])
        else {
            return Err(Error::Log(
                "the log has no requests; it needs at least one row of data".into(),
            ));
        };
        busy.retain(|(_, size)| *size > 0.0);
        let zero_sizes = count - busy.len();
        if busy.is_empty() {
            return Err(Error::Log(format!(
                "all {count} sizes are 0, so there is nothing to \
                schedule; choose another column with --size, or use --unit-sizes"
            )));
        }
        let (mut kept, mut start) = (0, 0);
        while let Some(&(slot, _)) = busy.get(start) {
            let same = busy[start..]
                .iter()
                .take_while(|request| request.0 == slot)
                .count();
            busy[kept] = (
                slot,
                sum(busy[start..start + same].iter().map(|request| request.1)),
            );
            (kept, start) = (kept + 1, start + same);
        }
        busy.truncate(kept);
        busy.shrink_to_fit();
        Ok(Self {
            busy,
            span,
            length,
            requests: count,
            zero_sizes,
            times: None,
            skipped: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
        })
    }

    /// How many requests there are, those of size 0 included.
    pub fn requests(&self) -> usize {
        self.requests
    }

    /// How many requests have the size 0. They make no slot busy.
    pub fn zero_sizes(&self) -> usize {
        self.zero_sizes
    }

    /// How many slots there are from the first request's to the last one's.
    pub fn slots(&self) -> u64 {
        self.span[1].abs_diff(self.span[0]) + 1
    }

    /// The number and the demand of each slot with a positive demand, in order.
    pub fn busy_slots(&self) -> &[(i64, f64)] {
        &self.busy
    }

    /// The mean demand of a busy slot.
    pub(super) fn mean_demand(&self) -> f64 {
        sum(self.busy.iter().map(|(_, demand)| *demand)) / self.busy.len() as f64
    }

    /// The numbers of the first and the last request's slots.
    pub fn span(&self) -> [i64; 2] {
        self.span
    }

    /// When a slot starts, as ISO 8601 text; empty if that is outside the years −9999 to 9999.
    pub fn start_of(&self, slot: i64) -> String {
        iso(self.nanoseconds_to(slot))
    }

    fn nanoseconds_to(&self, slot: i64) -> i128 {
        i128::from(slot) * self.length.as_nanos() as i128
    }

    /// The times of the first and the last request as they were understood, as ISO 8601 text. For a log
    /// that was not read from a file, they are the starts of their slots.
    pub fn first_and_last_time(&self) -> [String; 2] {
        let starts = || self.span.map(|slot| self.nanoseconds_to(slot));
        self.times.unwrap_or_else(starts).map(iso)
    }

    /// The rows that [`skip_bad_rows`](super::ReadOptions::skip_bad_rows) left out, by their reasons.
    pub fn skipped(&self) -> &[Skipped] {
        &self.skipped
    }

    /// Why the file may have been misread, and what to do about it, in sentences for people.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How the file was read, in sentences for people.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn iso(nanoseconds: i128) -> String {
    slot::civil(nanoseconds).map_or(String::new(), |time| time.to_string())
}

pub(super) fn too_many() -> Error {
    Error::Limit(format!(
        "a log may have at most {MAX_REQUESTS} requests; split it, or add up \
                          those of each slot"
    ))
}
