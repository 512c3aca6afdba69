//! Finding the header, and the columns of times and sizes.

use super::options::ReadOptions;
use super::row::{Row, quote};
use super::time::could_be_time;
use crate::{Error, Result};

/// A name that is one of these, units and filler words aside, beats one that only has it as a word.
const TIME_WORDS: &[&str] = &[
    "time",
    "timestamp",
    "datetime",
    "date",
    "ts",
    "arrival",
    "arrived",
    "start",
    "started",
    "created",
    "submit",
    "submitted",
    "epoch",
];
const SIZE_WORDS: &[&str] = &[
    "size", "demand", "energy", "load", "work", "bytes", "tokens", "amount", "quantity", "volume",
    "kwh", "wh",
];
const FILLERS: &[&str] = &[
    "at", "of", "the", "request", "utc", "unix", "local", "stamp", "s", "ms", "us", "ns",
];

/// A name with one of these words is some other time.
const OTHER_TIMES: &[&str] = &[
    "end",
    "ended",
    "stop",
    "finish",
    "departure",
    "duration",
    "response",
    "service",
    "wait",
    "run",
    "elapsed",
];

/// The most columns that an error lists.
const MOST_LISTED: usize = 40;

pub(super) struct Layout {
    /// The index of the first row of data in the sample.
    pub first: usize,
    /// The rows before it, the header aside.
    pub skipped: usize,
    pub header: Option<Row>,
    /// One column, or those of a date and a time of day.
    pub time: Vec<usize>,
    pub size: Option<usize>,
}

impl Layout {
    /// The columns' names, for people.
    pub fn name(&self, columns: &[usize]) -> String {
        let name = |&index: &usize| match self.header.as_ref().map(|header| header.cell(index)) {
            Some("") | None => (index + 1).to_string(),
            Some(name) => quote(name),
        };
        columns.iter().map(name).collect::<Vec<_>>().join(" and ")
    }

    /// Whether a row has no more cells than the header. One with more has been cut in the wrong places.
    pub fn holds(&self, row: &Row) -> bool {
        self.header.as_ref().is_none_or(|header| {
            row.cells.len() <= header.cells.len() || row.width() <= header.cells.len()
        })
    }

    /// Whether `sample`, from which this was found, looks like a log.
    pub fn fits(&self, sample: &[Row]) -> bool {
        let rows = &sample[self.first..];
        rows.iter().all(|row| self.holds(row))
            && rows
                .first()
                .is_none_or(|row| could_be_time(row.cell(self.time[0])))
    }
}

pub(super) fn find(sample: &[Row], options: &ReadOptions) -> Result<Layout> {
    let is_words = |row: &Row| {
        !row.filled()
            .any(|cell| could_be_time(cell) || cell.parse::<f64>().is_ok())
    };
    let Some(widest) = sample.iter().map(|row| row.filled().count()).max() else {
        return Err(Error::Log(
            "the log is empty; it needs a header, and a row for each request".into(),
        ));
    };
    // A title has one cell, where the rows of data have more.
    let may_head = |row: &Row| is_words(row) && row.filled().count() >= widest.min(2);
    let mut refusal: Option<(usize, Error)> = None;
    for (index, header) in sample.iter().enumerate().filter(|(_, row)| may_head(row)) {
        match columns(Some(header), header.cells.len(), options) {
            Ok((time, size)) => {
                if sample[..index].iter().any(|row| {
                    row.filled().count() >= widest.min(2) && could_be_time(row.cell(time[0]))
                }) {
                    break;
                }
                // Of several lines of one cell, the last is the header.
                if widest == 1
                    && sample.get(index + 1).is_some_and(|next| {
                        is_words(next) && columns(Some(next), 1, options).is_ok()
                    })
                {
                    continue;
                }
                return Ok(Layout {
                    first: index + 1,
                    skipped: index,
                    header: Some(header.clone()),
                    time,
                    size,
                });
            }
            Err(error)
                if refusal.as_ref().is_none_or(|(width, _)| {
                    header.width() > *width || widest == 1 && sample[..index].iter().all(is_words)
                }) =>
            {
                refusal = Some((header.width(), error))
            }
            Err(_) => {}
        }
    }
    if let Some((_, error)) = refusal {
        return Err(error);
    }
    let first = sample.iter().position(|row| !is_words(row)).unwrap_or(0);
    let (time, size) = columns(None, sample[first].width(), options)?;
    Ok(Layout {
        first,
        skipped: first,
        header: None,
        time,
        size,
    })
}

/// The words of a name, in lower case. A capital starts a word, but for the W of kWh.
pub(super) fn words(name: &str) -> Vec<String> {
    let (mut spaced, mut last) = (String::new(), ' ');
    for c in name.chars() {
        if last.is_lowercase() && c.is_uppercase() && last != 'k' {
            spaced.push(' ');
        }
        spaced.extend(if c.is_alphanumeric() { c } else { ' ' }.to_lowercase());
        last = c;
    }
    spaced.split_whitespace().map(String::from).collect()
}

fn columns(
    header: Option<&Row>,
    width: usize,
    options: &ReadOptions,
) -> Result<(Vec<usize>, Option<usize>)> {
    let names: Vec<&str> = header.map_or(Vec::new(), |header| {
        (0..width).map(|index| header.cell(index)).collect()
    });
    let refuse = |problem: String| {
        let listed: Vec<_> = names
            .iter()
            .take(MOST_LISTED)
            .map(|name| quote(name))
            .collect();
        Error::Log(match header {
            Some(_) => format!(
                "{problem}. The columns are: {}{}",
                listed.join(", "),
                if width > MOST_LISTED { ", …" } else { "" }
            ),
            None => format!(
                "{problem}. No header was found, so give columns by number, from 1 to \
                             {width}"
            ),
        })
    };
    let named = |wanted: &str| {
        let plain = |name: &str| {
            name.split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .to_lowercase()
        };
        let exact: Vec<_> = (0..names.len())
            .filter(|&i| names[i] == wanted.trim())
            .collect();
        let loose: Vec<_> = (0..names.len())
            .filter(|&i| plain(names[i]) == plain(wanted))
            .collect();
        match (&exact[..], &loose[..], wanted.trim().parse::<usize>()) {
            ([index], ..) | (_, [index], _) => Ok(*index),
            (_, [], Ok(number)) if (1..=width).contains(&number) => Ok(number - 1),
            (_, [], _) => Err(refuse(format!("there is no column {}", quote(wanted)))),
            _ => Err(refuse(format!(
                "several columns are called {}; give the number of one, from \
                1",
                quote(wanted)
            ))),
        }
    };
    let size = options
        .size
        .as_deref()
        .filter(|_| !options.unit_sizes)
        .map(named)
        .transpose()?;
    let time = match options.time.as_deref() {
        Some(wanted) => match (named(wanted), wanted.split_once('+')) {
            (Err(_), Some((date, clock))) => vec![named(date)?, named(clock)?],
            (found, _) => vec![found?],
        },
        None => match likeliest(&names, TIME_WORDS, OTHER_TIMES, size.as_slice())[..] {
            [only] => vec![only],
            [a, b]
                if [[a, b], [b, a]]
                    .iter()
                    .any(|pair| pair.map(|i| words(names[i]).concat()) == ["date", "time"]) =>
            {
                if words(names[a]) == ["date"] {
                    vec![a, b]
                } else {
                    vec![b, a]
                }
            }
            _ => {
                return Err(refuse(
                    "it is not clear which column holds the times; name it with \
                --time"
                        .into(),
                ));
            }
        },
    };
    let size = match (size, &likeliest(&names, SIZE_WORDS, &[], &time)[..]) {
        _ if options.unit_sizes => None,
        (Some(size), _) if time.contains(&size) => {
            return Err(refuse("--time and --size name the same column".into()));
        }
        (Some(size), _) | (None, &[size]) => Some(size),
        _ => {
            return Err(refuse(
                "it is not clear which column holds the sizes; name it with \
                                --size, or use --unit-sizes"
                    .into(),
            ));
        }
    };
    Ok((time, size))
}

/// The columns whose names best suggest one of `known`.
fn likeliest(names: &[&str], known: &[&str], against: &[&str], taken: &[usize]) -> Vec<usize> {
    let rank = |name: &str| {
        let among = |list: &[&str], word: &String| list.contains(&word.as_str());
        let words = words(name.split(['(', '[']).next().unwrap_or_default());
        match words.iter().any(|word| among(known, word))
            && !words.iter().any(|word| among(against, word))
        {
            true => {
                1 + u8::from(
                    words
                        .iter()
                        .all(|word| among(known, word) || among(FILLERS, word)),
                )
            }
            false => 0,
        }
    };
    let free = || (0..names.len()).filter(|index| !taken.contains(index));
    let best = free()
        .map(|index| rank(names[index]))
        .max()
        .unwrap_or(0)
        .max(1);
    free().filter(|&index| rank(names[index]) == best).collect()
}
