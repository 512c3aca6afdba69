//! `sweep`: rows computed on all cores, and written in order as they come.

use std::ops::Range;

use deferlab::{MAX_DIGITS, Sweep};
use rayon::prelude::*;

use super::arguments::{self, Format, count};
use super::output::{SCHEMA, progress, write};
use super::refusal::Refusal;

/// Rows in one task, and tasks in one batch. Two batches are all that is ever held in memory.
const TASK_ROWS: u64 = 256;
const BATCH_TASKS: u64 = 64;

/// Exact rows are slow and can be long, so their tasks are smaller.
const EXACT_TASK_ROWS: u64 = 2;

pub fn run(request: &arguments::Sweep, format: Format) -> Result<(), Refusal> {
    let digits = request.digits.as_ref();
    let digits = digits
        .map(|text| count("digits", text, 1..=MAX_DIGITS))
        .transpose()?;
    let sweep = Sweep::parse(&request.p, &request.psi, &request.d, digits)?
        .with_waiting(request.waiting.into());
    let task_rows = digits.map_or(TASK_ROWS, |_| EXACT_TASK_ROWS);
    let (head, tail) = match format {
        Format::Text => (Sweep::COLUMNS.join(",") + "\n", ""),
        Format::Json => (format!("{{\"schema\": {SCHEMA}, \"points\": [\n"), "]}\n"),
    };

    let bar = progress(sweep.rows(), "points");
    let mut ready = head;
    for batch in stretches(0..sweep.rows(), task_rows * BATCH_TASKS) {
        let tasks: Vec<_> = stretches(batch.clone(), task_rows).collect();
        let (open, next) = rayon::join(
            || bar.suspend(|| write(&ready)),
            || {
                let texts = tasks
                    .into_par_iter()
                    .with_max_len(1)
                    .map(|rows| lines(&sweep, rows, format));
                texts.collect::<Result<Vec<_>, _>>()
            },
        );
        if !open? {
            return Ok(());
        }
        ready = next?.concat();
        bar.set_position(batch.end);
    }
    drop(bar);
    write(&(ready + tail)).map(|_| ())
}

/// `rows`, cut into stretches of `length`.
fn stretches(rows: Range<u64>, length: u64) -> impl Iterator<Item = Range<u64>> {
    let end = rows.end;
    rows.step_by(length as usize)
        .map(move |start| start..end.min(start + length))
}

fn lines(sweep: &Sweep, rows: Range<u64>, format: Format) -> Result<String, Refusal> {
    let mut lines = Vec::with_capacity(TASK_ROWS as usize + 1);
    for index in rows {
        let cells = sweep.row(index)?;
        lines.push(match format {
            Format::Text => cells.join(","),
            Format::Json => {
                let fields = Sweep::COLUMNS.iter().zip(&cells);
                let fields: Vec<_> = fields
                    .map(|(name, cell)| ["\"", name, "\": \"", cell, "\""].concat())
                    .collect();
                let comma = if index + 1 < sweep.rows() { "," } else { "" };
                ["  {", &fields.join(", "), "}", comma].concat()
            }
        });
    }
    lines.push(String::new());
    Ok(lines.join("\n"))
}
