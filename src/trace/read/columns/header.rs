//! Finding the header among the first rows, and telling whether those rows are a log.

use super::layout::Layout;
use super::name::Name;
use super::profile::{Candidate, Cell, Profile};
use crate::trace::read::options::ReadOptions;
use crate::trace::read::row::{MOST_COLUMNS, Row};
use crate::trace::read::subject::Likeness;
use crate::trace::read::time::could_be_time;
use crate::{Error, Result};

/// The header is sought among the first `HEADER_ROWS` rows that are not blank. Only a limited
/// number of those are tried as the header.
const HEADER_ROWS: usize = 200;
const MOST_TRIALS: usize = 20;

/// A column is judged by fewer rows if the table is so wide that it would take more cells than this.
const MOST_CELLS: usize = 100_000;

/// The outcome of taking one row for the header.
struct Trial {
    layout: Layout,
    refusal: Option<Error>,
}

impl Trial {
    /// The header is the row at `header`, and the data start at `first`.
    fn new(sample: &[Row], header: Option<usize>, first: usize, options: &ReadOptions) -> Self {
        let (header, rows) = (header.map(|index| &sample[index]), &sample[first..]);
        let width = header.map_or_else(|| rows[0].width(), |header| header.cells.len());
        let rows = &rows[..rows.len().min(MOST_CELLS / width.max(1) + 1)];
        let column = |index: usize| {
            let cells: Vec<Cell> = rows.iter().map(|row| Cell::new(row.cell(index))).collect();
            let profile = Profile::new(&cells);
            Candidate {
                name: header.map_or(Name::default(), |header| Name::new(header.cell(index))),
                example: profile.example.map_or("", |row| rows[row].cell(index)),
                profile,
            }
        };
        let columns: Vec<_> = (0..width).map(column).collect();
        let mut layout = Layout {
            first,
            header: header.cloned(),
            ..Layout::default()
        };
        let chosen = layout.choose_time(&columns, options);
        let refusal = chosen
            .and_then(|()| layout.choose_size(&columns, options))
            .err();
        Self { layout, refusal }
    }

    /// Of two headers, the one with more fitting names is taken, and then the wider.
    fn merit(&self) -> (u8, usize) {
        (
            self.layout.named,
            self.layout.header.as_ref().map_or(0, Row::width),
        )
    }
}

fn is_words(row: &Row) -> bool {
    !row.filled()
        .any(|cell| could_be_time(cell) || cell.parse::<f64>().is_ok())
}

fn best_trial(sample: &[Row], options: &ReadOptions) -> Result<Trial> {
    let Some(widest) = sample.iter().map(|row| row.filled().count()).max() else {
        return Err(Error::Log(
            "the log is empty; it needs a header, and a row for each request".into(),
        ));
    };
    if let Some(row) = sample.iter().find(|row| row.cells.len() > MOST_COLUMNS) {
        return Err(Error::Limit(format!(
            "row {} has more cells than the limit of {MOST_COLUMNS}; keep only the columns of times \
             and sizes",
            row.number
        )));
    }
    if sample[0].is_header {
        return Ok(Trial::new(sample, Some(0), 1, options));
    }
    // A title has one cell, where the rows of data have more.
    let is_full = |row: &Row| row.filled().count() >= widest.min(2);
    let may_head = |&index: &usize| is_words(&sample[index]) && is_full(&sample[index]);
    let heads: Vec<usize> = (0..sample.len().min(HEADER_ROWS))
        .filter(may_head)
        .collect();
    // Of a long block of words, only the last line can be a header.
    let is_above_data = |index: usize| sample.get(index + 1).is_none_or(|next| !is_words(next));
    let tried = heads
        .iter()
        .enumerate()
        .filter(|(count, index)| *count < MOST_TRIALS / 2 || is_above_data(**index));
    let mut best: Option<Trial> = None;
    for (_, &index) in tried.take(MOST_TRIALS) {
        let trial = Trial::new(sample, Some(index), index + 1, options);
        // A row cannot be the header if there are data above it, which would be lost.
        if let Some(&time) = trial.layout.time.first()
            && sample[..index]
                .iter()
                .any(|row| is_full(row) && could_be_time(row.cell(time)))
        {
            break;
        }
        // Of several lines of one cell, the last is the header.
        let is_certain = trial.refusal.is_none() && trial.layout.named == 2 && widest > 1;
        if is_certain {
            return Ok(trial);
        }
        if best
            .as_ref()
            .is_none_or(|best| trial.merit() >= best.merit())
        {
            best = Some(trial);
        }
    }
    Ok(best.unwrap_or_else(|| {
        let first = sample.iter().position(|row| !is_words(row)).unwrap_or(0);
        Trial::new(sample, None, first, options)
    }))
}

pub(in crate::trace::read) fn find(sample: &[Row], options: &ReadOptions) -> Result<Layout> {
    let Trial { layout, refusal } = best_trial(sample, options)?;
    refusal.map_or(Ok(layout), Err)
}

pub(in crate::trace::read) fn likeness(sample: &[Row], options: &ReadOptions) -> Likeness {
    let Ok(Trial { layout, refusal }) = best_trial(sample, options) else {
        return Likeness::None;
    };
    let rows = &sample[layout.first..];
    let fits = |row: &&Row| {
        let time = layout.time.first().map(|&column| row.cell(column));
        layout.holds(row) && time.is_some_and(could_be_time)
    };
    match refusal {
        _ if rows.is_empty() || 2 * rows.iter().filter(fits).count() < rows.len() => Likeness::None,
        Some(_) => Likeness::Partial,
        None => Likeness::Whole(layout.named),
    }
}
