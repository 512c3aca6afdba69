//! `replay`: what each policy would have cost on a request log.

use std::path::PathBuf;

use deferlab::trace::{
    self, DateOrder, DecimalMark, Log, MAX_DEADLINE, ReadOptions, Replay, TimeUnit,
};
use deferlab::{Deadline, Interrupt, Model, Number, report};
use pyo3::prelude::*;
use serde_json::{Value, json};

use crate::call::{Result, open, refuse, run};
use crate::numbers::{count, one_of, real, waiting};

pub const MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const ORDERS: &[(&str, DateOrder)] = &[
    ("dmy", DateOrder::Dmy),
    ("mdy", DateOrder::Mdy),
    ("ymd", DateOrder::Ymd),
];
const UNITS: &[(&str, TimeUnit)] = &[
    ("s", TimeUnit::Seconds),
    ("ms", TimeUnit::Milliseconds),
    ("us", TimeUnit::Microseconds),
    ("ns", TimeUnit::Nanoseconds),
    ("excel", TimeUnit::Excel),
];

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Arguments {
    /// The log is in this file, or else in `text`.
    file: Option<PathBuf>,
    text: String,
    slot: String,
    d: Option<String>,
    relative_d: Option<String>,
    waiting: String,
    deadline: String,
    schedule: Option<PathBuf>,
    plot: Option<PathBuf>,
    time: Option<String>,
    size: Option<String>,
    unit_sizes: bool,
    sheet: Option<String>,
    date_order: Option<String>,
    decimal: Option<String>,
    time_unit: Option<String>,
    skip_bad_rows: bool,
    swap_day_month: bool,
    ignore_zone_names: bool,
}

pub fn optional<T: Copy>(
    name: &str,
    text: &Option<String>,
    choices: &[(&str, T)],
) -> Result<Option<T>> {
    let choose = |text: &String| one_of(name, text, choices);
    text.as_ref().map(choose).transpose()
}

impl Arguments {
    fn options(&self) -> Result<ReadOptions> {
        if self.unit_sizes && self.size.is_some() {
            return refuse("unit_sizes=True reads no sizes; leave out either that or size");
        }
        let mut options = ReadOptions::default();
        options.time.clone_from(&self.time);
        options.size.clone_from(&self.size);
        options.sheet.clone_from(&self.sheet);
        options.unit_sizes = self.unit_sizes;
        options.date_order = optional("date_order", &self.date_order, ORDERS)?;
        options.decimal = optional("decimal", &self.decimal, MARKS)?;
        options.time_unit = optional("time_unit", &self.time_unit, UNITS)?;
        options.skip_bad_rows = self.skip_bad_rows;
        options.swap_day_and_month = self.swap_day_month;
        options.ignore_zone_names = self.ignore_zone_names;
        Ok(options)
    }

    /// The value of `d` or of `relative_d`, whichever was given.
    fn rate(&self) -> Result<f64> {
        match (&self.d, &self.relative_d) {
            (Some(d), None) => Ok(Model::parse("0", "1", d)?.waiting_cost().to_f64()),
            (None, Some(ratio)) => match real("relative_d", ratio)?.to_f64() {
                ratio @ (0.0 | 1e-20..=1e20) => Ok(ratio),
                _ => refuse("relative_d must be 0, or a number from 1e-20 to 1e20"),
            },
            _ => refuse("give either d or relative_d, such as relative_d=0.1"),
        }
    }
}

#[pyfunction]
pub fn replay(py: Python<'_>, request: Arguments) -> PyResult<String> {
    run(py, move || {
        let (slot, rate) = (trace::parse_slot(&request.slot)?, request.rate()?);
        let deadline = count("deadline", &request.deadline, 1..=MAX_DEADLINE as u64)? as usize;
        let (waiting, options) = (waiting(&request.waiting)?, request.options()?);
        let input = open(request.file.as_deref(), &request.text)?;
        let log = Log::read(input, slot, &options)?;
        let d = match request.d {
            Some(_) => rate,
            None => log.relative_d(rate, waiting),
        };
        Interrupt::check();
        let replay = log.replay_within(Deadline::Slots(deadline), d, waiting)?;
        if let Some(file) = &request.schedule {
            Interrupt::check();
            replay.write_schedule(file)?;
        }
        if let Some(file) = &request.plot {
            let plot = report::plot_loads(&replay);
            Interrupt::check();
            plot.write(file)?;
        }
        Ok(summary(&log, &replay, deadline).to_string())
    })
}

fn summary(log: &Log, replay: &Replay, deadline: usize) -> Value {
    let (outcomes, fit) = (replay.outcomes(), replay.fit());
    let policies = outcomes.iter().map(|outcome| {
        json!({
            "name": outcome.name,
            "total_cost": outcome.total_cost(),
            "service_cost": outcome.service_cost,
            "waiting_cost": outcome.waiting_cost,
            "peak_load": outcome.peak_load,
            "share_deferred": outcome.share_deferred,
            "loses_to_never_defer": replay.loses(outcome),
            "is_causal": outcome.is_causal,
        })
    });
    let demands = fit.sizes.iter();
    let demands = demands.map(|(size, share)| json!([size, share * fit.arrival_probability]));
    let (best, least) = (replay.recommended(), replay.least_cost());
    let [first_time, last_time] = log.first_and_last_time();
    json!({
        "policies": policies.collect::<Value>(),
        "recommended": best.name,
        "saving": 1.0 - best.total_cost() / outcomes[0].total_cost(),
        "least_cost_bounds": [least.low, least.high],
        "d": replay.waiting_cost(),
        "deadline": deadline,
        "requests": log.requests(),
        "skipped_rows": log.skipped().iter().map(|skipped| skipped.rows).sum::<usize>(),
        "slots": log.slots(),
        "busy_slots": log.busy_slots().len(),
        "first_time": first_time,
        "last_time": last_time,
        "fit": {
            "arrival_probability": fit.arrival_probability,
            "mean_demand": fit.mean_demand,
            "demands": demands.collect::<Value>(),
            "variation": fit.variation,
            "busy_after_busy": fit.busy_after_busy,
            "busy_after_empty": fit.busy_after_empty,
            "correlation": fit.correlation,
            "assessment": fit.assessment,
        },
        "reading": log.notes(),
        "warnings": log.warnings(),
    })
}
