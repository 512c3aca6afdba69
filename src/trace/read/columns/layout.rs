//! The columns that are read under one header: those that the user names, or else the likeliest.

use super::name::Name;
use super::profile::{Candidate, Kind};
use super::sizes::{self, Ranked};
use super::times;
use crate::trace::read::options::{ReadOptions, TimeUnit};
use crate::trace::read::row::{Row, flag, quote};
use crate::{Error, Result};

/// The most columns that an error lists, and the most that a message offers.
const MOST_LISTED: usize = 40;
const MOST_OFFERED: usize = 4;

#[derive(Default)]
pub(in crate::trace::read) struct Layout {
    /// The index of the first row of data in the sample.
    pub first: usize,
    pub header: Option<Row>,
    /// One column, or those of a date and a time of day.
    pub time: Vec<usize>,
    pub size: Option<usize>,
    /// A cell of the kind that most times have.
    pub typical_time: String,
    /// The name of a clock column that was not joined to the dates, and the flag that would join it.
    pub with_clock: Option<(String, String)>,
    /// How many of the two chosen columns have a suitable name, or were named by the user.
    pub(super) named: u8,
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl Layout {
    /// The columns' names, for people.
    pub fn name(&self, columns: &[usize]) -> String {
        let name = |&index: &usize| match self.heading(index) {
            "" => (index + 1).to_string(),
            name => quote(name),
        };
        columns.iter().map(name).collect::<Vec<_>>().join(" and ")
    }

    /// How many rows come before the data, the header aside.
    pub fn title_rows(&self) -> usize {
        self.first - usize::from(self.header.is_some())
    }

    /// Whether a row has no more cells than the header. One with more has been cut in the wrong places.
    pub fn holds(&self, row: &Row) -> bool {
        self.header.as_ref().is_none_or(|header| {
            row.cells.len() <= header.cells.len() || row.width() <= header.cells.len()
        })
    }

    /// The unit that the name of the column of times gives, as in `time_ms`.
    pub fn named_unit(&self) -> Option<TimeUnit> {
        Name::new(self.heading(self.time[0])).time_unit()
    }

    fn heading(&self, index: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(index))
    }

    /// Sets the column of times. The caller then calls `choose_size`.
    pub(super) fn choose_time(
        &mut self,
        columns: &[Candidate],
        options: &ReadOptions,
    ) -> Result<()> {
        let width = columns.len();
        let size = options.size.as_deref().filter(|_| !options.unit_sizes);
        self.size = size.map(|wanted| self.column(wanted, width)).transpose()?;
        if let Some(wanted) = &options.time {
            self.time = match (self.column(wanted, width), wanted.split_once('+')) {
                (Err(_), Some((date, clock))) => {
                    vec![self.column(date, width)?, self.column(clock, width)?]
                }
                (found, _) => vec![found?],
            };
            self.named += 1;
        } else {
            let Some((time, evidence)) = times::choose(columns, self.size) else {
                return Err(self.refuse_time(columns, options));
            };
            let name = self.name(&time);
            self.warnings.extend(match evidence {
                times::Evidence::End => Some(format!(
                    "Column {name} seems to say when requests ended, and no column says when they \
                     arrived. If one does, name it with --time."
                )),
                _ if !evidence.is_named() => Some(format!(
                    "Column {name} was taken for the times by its values alone. If that is right, {} \
                     says so.",
                    self.flag("--time", &time)
                )),
                _ => None,
            });
            (self.time, self.named) = (time, self.named + u8::from(evidence.is_named()));
        }
        let date = self.time[0];
        self.typical_time = columns[date].example.into();
        self.with_clock = times::clock_of(columns, date)
            .filter(|_| self.time.len() == 1)
            .map(|clock| (self.name(&[clock]), self.flag("--time", &[date, clock])));
        Ok(())
    }

    pub(super) fn choose_size(
        &mut self,
        columns: &[Candidate],
        options: &ReadOptions,
    ) -> Result<()> {
        if self.size.is_some_and(|size| self.time.contains(&size)) {
            return Err(self.refuse("--time and --size name the same column", columns.len()));
        }
        if self.size.is_some() || options.unit_sizes {
            self.named += 1;
            return Ok(());
        }
        let ranked = sizes::rank(columns, &self.time);
        let Some(best) = clear_winner(&ranked) else {
            let problem = match self.offers(&ranked).as_str() {
                "" => {
                    "no column seems to hold sizes; give --unit-sizes to count each request as 1, \
                       or name a column with --size"
                        .into()
                }
                offers => format!(
                    "it is not clear which column holds the sizes; give {offers}, or --unit-sizes to \
                     count each request as 1"
                ),
            };
            return Err(self.refuse(&problem, columns.len()));
        };
        let (name, own_flag) = (self.name(&[best.index]), self.flag("--size", &[best.index]));
        let passed_over = ranked.iter().find(|other| {
            other.evidence > best.evidence && columns[other.index].profile.kind == Kind::Number
        });
        if let Some(other) = passed_over {
            self.warnings.push(format!(
                "Column {} is mostly empty or 0 in the first rows, so the sizes are from {name}. If \
                 that is right, {own_flag} says so.",
                self.name(&[other.index])
            ));
        } else if best.evidence == sizes::Evidence::Unnamed {
            self.warnings.push(format!(
                "Column {name} was taken for the sizes by its values alone. If that is right, \
                 {own_flag} says so. --unit-sizes counts each request as 1."
            ));
        }
        let is_rival =
            |other: &&Ranked| other.is_sound && other.evidence > sizes::Evidence::Unnamed;
        let rivals: Vec<Ranked> = ranked[1..].iter().filter(is_rival).copied().collect();
        if !rivals.is_empty() {
            let offers = self.offers(&rivals);
            self.notes.push(format!("For other sizes, give {offers}."));
        }
        self.size = Some(best.index);
        self.named += u8::from(best.evidence > sizes::Evidence::Unnamed);
        Ok(())
    }

    /// The column that the user means by a name or a number.
    fn column(&self, wanted: &str, width: usize) -> Result<usize> {
        let plain = |name: &str| {
            name.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .to_lowercase()
        };
        let those = |is_it: &dyn Fn(&str) -> bool| -> Vec<usize> {
            let named = (0..width).filter(|_| self.header.is_some());
            named.filter(|&index| is_it(self.heading(index))).collect()
        };
        let exact = those(&|name| name == wanted.trim());
        let loose = those(&|name| plain(name) == plain(wanted));
        let problem = match (&exact[..], &loose[..], wanted.trim().parse::<usize>()) {
            ([index], ..) | (_, [index], _) => return Ok(*index),
            (_, [], Ok(number)) if (1..=width).contains(&number) => return Ok(number - 1),
            (_, [], _) => format!("there is no column {}", quote(wanted)),
            _ => format!(
                "several columns are called {}; give the number of one, from 1",
                quote(wanted)
            ),
        };
        Err(self.refuse(&problem, width))
    }

    /// The flag that names these columns, by their numbers if their names will not do.
    fn flag(&self, name: &str, columns: &[usize]) -> String {
        let width = self.header.as_ref().map_or(0, |header| header.cells.len());
        let is_own = |&index: &usize| {
            let heading = self.heading(index);
            !heading.contains('+')
                && !heading.is_empty()
                && self.column(heading, width) == Ok(index)
        };
        let names: Vec<_> = columns.iter().map(|&index| self.heading(index)).collect();
        let by_name = flag(name, &names.join("+")).filter(|_| columns.iter().all(is_own));
        by_name.unwrap_or_else(|| {
            let numbers: Vec<_> = columns
                .iter()
                .map(|index| (index + 1).to_string())
                .collect();
            format!("{name} {}", numbers.join("+"))
        })
    }

    fn offers(&self, ranked: &[Ranked]) -> String {
        let flags = ranked
            .iter()
            .map(|column| self.flag("--size", &[column.index]));
        flags.take(MOST_OFFERED).collect::<Vec<_>>().join(" or ")
    }

    /// The error for a log with no column of times. It suggests the flags to give, if any column
    /// holds numbers that could be times.
    fn refuse_time(&self, columns: &[Candidate], options: &ReadOptions) -> Error {
        let numbers = (0..columns.len()).filter(|&index| {
            columns[index].profile.kind == Kind::Number && Some(index) != self.size
        });
        let likeliest = numbers.rev().max_by_key(|&index| {
            let profile = &columns[index].profile;
            (
                profile.is_unix_time(),
                profile.is_sorted && !profile.is_counter,
                profile.is_sorted,
            )
        });
        let mend = likeliest.map_or("name it with --time".into(), |time| {
            let ranked = sizes::rank(columns, &[time]);
            let size = match (clear_winner(&ranked), ranked.first()) {
                _ if self.size.is_some() || options.unit_sizes => String::new(),
                (Some(_), _) => String::new(),
                (_, Some(first)) => format!(" {}", self.flag("--size", &[first.index])),
                _ => " --unit-sizes".into(),
            };
            format!("name it, as in {}{size}", self.flag("--time", &[time]))
        });
        let problem = format!("it is not clear which column holds the times; {mend}");
        self.refuse(&problem, columns.len())
    }

    fn refuse(&self, problem: &str, width: usize) -> Error {
        let listed: Vec<_> = (0..width.min(MOST_LISTED))
            .map(|index| quote(self.heading(index)))
            .collect();
        Error::Log(match self.header {
            Some(_) => format!(
                "{problem}. The columns are: {}{}",
                listed.join(", "),
                if width > MOST_LISTED { ", …" } else { "" }
            ),
            None => format!(
                "{problem}. No header was found, so give columns by number, from 1 to {width}"
            ),
        })
    }
}

/// The first of the `ranked` columns, unless the next is just as likely. Counts of resources and
/// durations are never more than a stand-in for the work, so the first of those will do.
fn clear_winner(ranked: &[Ranked]) -> Option<&Ranked> {
    use sizes::Evidence::{Duration, Resources, Work};
    match ranked {
        [best, next, ..]
            if best.ties_with(next) && !matches!(best.evidence, Duration | Resources | Work) =>
        {
            None
        }
        _ => ranked.first(),
    }
}
