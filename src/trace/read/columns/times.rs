//! Choosing the column of times, and the clock that goes with a date.

use std::cmp::Reverse;

use super::name::{ARRIVAL, DURATION, END, Name, START, TIME, Words};
use super::profile::{Candidate, Kind};
use crate::trace::read::date::is_clock;

/// The words by which the names of a date and of its clock differ.
const DATE_OR_CLOCK: Words = "date day time hour hr clock of";

/// Only this many columns are searched for a date and its time of day, as every pair of them is
/// tried.
const MOST_PAIRED: usize = 256;

/// How much a column looks like the times of arrival, from the weakest evidence to the strongest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Evidence {
    /// Its name fits, but its cells are no times. Reading it gives the error that helps most.
    NameAlone,
    /// Its name fits, and it holds small numbers in no order.
    UnorderedNumbers,
    /// It holds days or Unix times, and its name says nothing.
    UnnamedDays,
    /// It holds the times at which something ended.
    End,
    /// Its name fits, and it holds days.
    Days,
    /// It holds dates with times of day, and its name says nothing.
    Unnamed,
    /// Its name fits, and its numbers may count from the start of the log.
    Numbers,
    /// Its name and its cells both fit.
    Full,
}

impl Evidence {
    pub fn is_named(self) -> bool {
        !matches!(self, Self::UnnamedDays | Self::End | Self::Unnamed)
    }
}

/// Ranks a name: an arrival is preferred to a start, and a start to any other time.
fn role(name: &Name) -> u8 {
    if name.has(ARRIVAL) {
        2
    } else {
        name.has(START).into()
    }
}

fn is_end(name: &Name) -> bool {
    name.has(END) && !name.has(START)
}

fn is_duration(name: &Name) -> bool {
    let says_when = role(name) > 0 || name.has("timestamp");
    name.has("duration elapsed latency") || name.has(DURATION) && !says_when
}

fn is_plainly_named(name: &Name) -> bool {
    name.is_only(&[TIME, ARRIVAL, START])
}

fn evidence(column: &Candidate, has_own_clock: bool) -> Option<Evidence> {
    let Candidate { name, profile, .. } = column;
    let is_named = name.has(TIME) || role(name) > 0 || name.words == ["t"];
    let is_moment = profile.has_clock || has_own_clock;
    Some(match profile.kind {
        Kind::Date if is_end(name) => Evidence::End,
        Kind::Date => match (is_named, is_moment) {
            (true, true) => Evidence::Full,
            (true, false) => Evidence::Days,
            (false, true) => Evidence::Unnamed,
            (false, false) => Evidence::UnnamedDays,
        },
        Kind::Number if profile.is_unix_time() && name.words.is_empty() => Evidence::UnnamedDays,
        _ if !is_named || is_duration(name) && !profile.is_unix_time() => return None,
        Kind::Number if is_end(name) => Evidence::End,
        _ if is_end(name) => return None,
        Kind::Uncomputed => Evidence::Full,
        Kind::Number if profile.is_unix_time() || profile.is_sorted && is_plainly_named(name) => {
            Evidence::Full
        }
        Kind::Number if profile.is_sorted || name.has("timestamp") => Evidence::Numbers,
        Kind::Number if role(name) > 0 && (name.has(TIME) || is_plainly_named(name)) => {
            Evidence::Numbers
        }
        Kind::Number if name.has(TIME) => Evidence::UnorderedNumbers,
        Kind::Number => return None,
        _ => Evidence::NameAlone,
    })
}

/// The column with the time of day of the dates in column `date`, if those have none.
pub(super) fn clock_of(columns: &[Candidate], date: usize) -> Option<usize> {
    let Candidate { name, profile, .. } = &columns[date];
    if profile.kind != Kind::Date || profile.has_clock || date >= MOST_PAIRED {
        return None;
    }
    let stem = name.without(DATE_OR_CLOCK);
    let rank = |index: usize| {
        let clock = &columns[index];
        let is_twin = clock.name.without(DATE_OR_CLOCK) == stem;
        let holds_clocks = match clock.profile.kind {
            Kind::Clock => true,
            Kind::Number if clock.example.len() <= 2 => clock.name.has("hour hr"),
            Kind::Number => is_twin && clock.name.has("time hour") && is_clock(clock.example),
            _ => false,
        };
        // A date of one event does not go with the clock of another.
        let roles = [role(name), role(&clock.name)];
        let agrees =
            is_end(name) == is_end(&clock.name) && (roles[0] == roles[1] || roles.contains(&0));
        (holds_clocks && (is_twin || agrees && !is_duration(&clock.name))).then_some((
            clock.profile.is_filled,
            clock.profile.kind == Kind::Clock,
            is_twin,
            roles[1],
            Reverse(index.abs_diff(date)),
        ))
    };
    let ranked =
        (0..columns.len().min(MOST_PAIRED)).filter_map(|index| Some((rank(index)?, index)));
    ranked.max().map(|(_, index)| index)
}

/// The likeliest column of times that is not `taken`, with its clock if it has one.
pub(super) fn choose(
    columns: &[Candidate],
    taken: Option<usize>,
) -> Option<(Vec<usize>, Evidence)> {
    let rank = |index: usize| {
        let (column, clock) = (&columns[index], clock_of(columns, index));
        let evidence = evidence(column, clock.is_some())?;
        let rank = (
            column.profile.is_filled && evidence > Evidence::UnorderedNumbers,
            evidence,
            !column.profile.is_constant || clock.is_some(),
            is_plainly_named(&column.name),
            role(&column.name),
            column.profile.kind == Kind::Date,
            // Of two times of one request, the earlier is its arrival.
            Reverse(column.profile.median as i64),
            Reverse(index),
        );
        Some((rank, [index].into_iter().chain(clock).collect(), evidence))
    };
    let free = (0..columns.len()).filter(|&index| Some(index) != taken);
    let (_, found, evidence) = free.filter_map(rank).max_by_key(|(rank, ..)| *rank)?;
    Some((found, evidence))
}
