//! `sweep`: rows computed on all cores, and written in order as they come.

use std::ops::Range;

use deferlab::{MAX_DIGITS, Sweep};
use rayon::prelude::*;

use super::arguments;
use super::output::{SCHEMA, progress, write};
use super::problem::tolerance_of;
use super::refusal::Refusal;
use super::values::{Format, count};

/// Rows in one task, and tasks in one batch. Two batches are all that is ever held in memory.
const TASK_ROWS: u64 = 256;
const BATCH_TASKS: u64 = 64;

/// Exact rows are slow and can be long, so their tasks are smaller.
const EXACT_TASK_ROWS: u64 = 2;

/// A row that needs value iteration can take hundreds of megabytes, so few run at once.
const SLOW_BATCH_TASKS: u64 = 8;

pub fn run(request: &arguments::Sweep, format: Format) -> Result<(), Refusal> {
    let digits = request.digits.as_ref();
    let digits = digits
        .map(|text| count("digits", text, 1..=MAX_DIGITS))
        .transpose()?;
    let (psi, d) = (&request.psi, &request.d);
    let sweep = match request.bursts.chances() {
        Some((after_idle, after_busy)) => {
            Sweep::parse_bursts(after_idle, after_busy, psi, d, digits)?
        }
        None => Sweep::parse(request.p.as_deref().unwrap_or_default(), psi, d, digits)?,
    };
    let mut sweep = sweep
        .with_waiting(request.waiting)
        .with_deadlines(&request.deadline)?
        .with_tolerance(tolerance_of(request.tolerance.as_deref()))?;
    let (task_rows, batch_tasks) = match digits {
        _ if sweep.iterates() => (1, SLOW_BATCH_TASKS),
        Some(_) => (EXACT_TASK_ROWS, BATCH_TASKS),
        None => (TASK_ROWS, BATCH_TASKS),
    };
    let (head, tail) = match format {
        Format::Text => (sweep.columns().join(",") + "\n", ""),
        Format::Json => {
            sweep = sweep.with_all_columns();
            (format!("{{\"schema\": {SCHEMA}, \"points\": [\n"), "]}\n")
        }
    };

    let bar = progress(sweep.rows(), "points");
    let mut ready = head;
    for batch in stretches(0..sweep.rows(), task_rows * batch_tasks) {
        // Value iteration can fail at any row, and so nothing is written until all are done.
        let due = if sweep.iterates() {
            String::new()
        } else {
            std::mem::take(&mut ready)
        };
        let tasks: Vec<_> = stretches(batch.clone(), task_rows).collect();
        let (open, next) = rayon::join(
            || bar.suspend(|| write(&due)),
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
        ready.extend(next?);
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
    let columns = sweep.columns();
    let mut lines = Vec::with_capacity(TASK_ROWS as usize + 1);
    for index in rows {
        let cells = sweep.row(index)?;
        lines.push(match format {
            Format::Text => cells.join(","),
            Format::Json => {
                let comma = if index + 1 < sweep.rows() { "," } else { "" };
                json_point(&columns, &cells) + comma
            }
        });
    }
    lines.push(String::new());
    Ok(lines.join("\n"))
}

/// A row as a JSON object. Its last two cells are the bounds, and an empty cell is null.
fn json_point(columns: &[&str], cells: &[String]) -> String {
    let mut text = String::with_capacity(512);
    text.push_str("  {");
    let mut cost = "";
    for (name, cell) in columns.iter().zip(cells) {
        let is_count = *name == "deadline" && cell != "none";
        let quote = if is_count || cell.is_empty() {
            ""
        } else {
            "\""
        };
        let value = if cell.is_empty() { "null" } else { cell };
        match *name {
            "optimal_cost_low" => text.extend([
                "\"average_cost\": \"",
                cost,
                "\", \"average_cost_bounds\": [\"",
                cell,
                "\", ",
            ]),
            "optimal_cost_high" => text.extend(["\"", cell, "\"]}"]),
            _ => text.extend(["\"", name, "\": ", quote, value, quote, ", "]),
        }
        if *name == "optimal_cost" {
            cost = cell;
        }
    }
    text
}
