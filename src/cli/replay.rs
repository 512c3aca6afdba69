//! `replay`: what each policy would have cost on a request log.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use deferlab::trace::{self, Log, ReadOptions};
use deferlab::{Error, Model, Number, Real, report};
use serde::Serialize;

use super::output::progress;
use super::problem::check_plot;
use super::refusal::Refusal;
use super::replay_arguments::Replay;
use super::values::Waiting;

/// A policy loses to never deferring only by more than this share, which rounding cannot explain.
const ROUNDING: f64 = 1e-12;

/// The result. This is its JSON.
#[derive(Serialize)]
pub struct Comparison {
    pub slot: String,
    pub waiting: Waiting,
    pub d: Float,
    pub requests: usize,
    pub zero_size_requests: usize,
    pub slots: u64,
    pub busy_slots: usize,
    pub first_slot: String,
    pub last_slot: String,
    pub fit: Fit,
    pub policies: Vec<Policy>,
    pub reading: Vec<String>,
    pub notes: Vec<String>,
}

/// An `f64`, which JSON gets as the shortest text that identifies it.
#[derive(Clone, Copy)]
pub struct Float(pub f64);

impl Serialize for Float {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(format!("{:?}", self.0 + 0.0).trim_end_matches(".0"))
    }
}

#[derive(Serialize)]
pub struct Fit {
    pub arrival_probability: Float,
    pub mean_demand: Float,
    pub demand_range: [Float; 2],
    pub variation: Float,
    pub busy_after_busy: Option<Float>,
    pub busy_after_empty: Option<Float>,
    pub correlation: Option<Float>,
    pub demands: Vec<Demand>,
    pub expected_optimal_cost: Float,
    pub tolerance: String,
    pub assessment: Vec<String>,
}

#[derive(Serialize)]
pub struct Demand {
    size: Float,
    probability: Float,
}

#[derive(Serialize)]
pub struct Policy {
    pub name: &'static str,
    pub total_cost: Float,
    pub service_cost: Float,
    pub waiting_cost: Float,
    pub peak_load: Float,
    pub share_deferred: Float,
    pub loses_to_never_defer: bool,
}

pub fn replay(request: &Replay) -> Result<Comparison, Refusal> {
    let slot = trace::parse_slot(&request.slot)?;
    let rate = match (&request.d, &request.relative_d) {
        (Some(d), _) => Model::parse("0", "1", d)?.waiting_cost().to_f64(),
        (_, ratio) => relative(ratio.as_deref().unwrap_or_default())?,
    };
    check_plot(request.plot.as_deref())?;
    check_outputs(request)?;
    let log = read(&request.file, slot, &request.options())?;
    let replay = match request.d {
        Some(_) => log.replay(rate, request.waiting.into())?,
        None => log
            .replay_relative(rate, request.waiting.into())
            .map_err(|error| match error {
                Error::OutOfRange { .. } => Refusal(format!("with this --relative-d, {error}")),
                other => other.into(),
            })?,
    };
    if let Some(path) = &request.schedule {
        replay.write_schedule(path)?;
    }
    if let Some(path) = &request.plot {
        report::plot_loads(&replay).write(path)?;
    }

    let (fit, never) = (replay.fit(), replay.outcomes()[0].total_cost());
    let policies = replay.outcomes().iter().map(|outcome| Policy {
        name: outcome.name,
        total_cost: Float(outcome.total_cost()),
        service_cost: Float(outcome.service_cost),
        waiting_cost: Float(outcome.waiting_cost),
        peak_load: Float(outcome.peak_load),
        share_deferred: Float(outcome.share_deferred),
        loses_to_never_defer: outcome.total_cost() > never * (1.0 + ROUNDING),
    });
    let policies: Vec<_> = policies.collect();
    let losers = policies.iter().filter(|policy| policy.loses_to_never_defer);
    let mut notes: Vec<_> = losers
        .map(|policy| {
            format!(
                "On this log, {} costs more than never deferring.",
                policy.name
            )
        })
        .collect();
    notes.push(
        "paper-heuristic and optimal were fitted on this same log, which flatters them. \
                online learns from past slots only. clairvoyant knows the whole log, and no \
                schedule costs less. All is computed in f64."
            .into(),
    );
    let demands = fit.sizes.iter().map(|&(size, share)| Demand {
        size: Float(size),
        probability: Float(share * fit.arrival_probability),
    });
    Ok(Comparison {
        slot: request.slot.trim().into(),
        waiting: request.waiting,
        d: Float(replay.waiting_cost()),
        requests: log.requests(),
        zero_size_requests: log.zero_sizes(),
        slots: log.slots(),
        busy_slots: log.busy_slots().len(),
        first_slot: log.start_of(log.span()[0]),
        last_slot: log.start_of(log.span()[1]),
        fit: Fit {
            arrival_probability: Float(fit.arrival_probability),
            mean_demand: Float(fit.mean_demand),
            demand_range: fit.demand_range.map(Float),
            variation: Float(fit.variation),
            busy_after_busy: fit.busy_after_busy.map(Float),
            busy_after_empty: fit.busy_after_empty.map(Float),
            correlation: fit.correlation.map(Float),
            demands: demands.collect(),
            expected_optimal_cost: Float(replay.expected_cost()),
            tolerance: format!("{:.0e}", replay.tolerance()),
            assessment: fit.assessment.clone(),
        },
        policies,
        reading: log.notes().to_vec(),
        notes,
    })
}

fn relative(text: &str) -> Result<f64, Refusal> {
    let ratio = text
        .parse::<Real>()
        .ok()
        .filter(|ratio| *ratio == Real::ratio(0, 1) || (1e-20..=1e20).contains(&ratio.to_f64()));
    ratio
        .map(|ratio| ratio.to_f64())
        .ok_or_else(|| Refusal("--relative-d must be 0, or a number from 1e-20 to 1e20".into()))
}

/// One name for the file behind `path`, even if that is a link to a file that does not exist yet.
fn destination(path: &Path) -> Option<PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    // The writer refuses a longer chain of links.
    let chain = std::iter::successors(std::path::absolute(path).ok(), follow).take(64);
    let path = chain.last()?;
    let folder = path.parent()?.canonicalize();
    Some(folder.map_or(path.clone(), |folder| {
        folder.join(path.file_name().unwrap_or_default())
    }))
}

/// Refuses to write over the log, or to write both outputs to one file.
fn check_outputs(request: &Replay) -> Result<(), Refusal> {
    let paths = [
        Some(&request.file),
        request.schedule.as_ref(),
        request.plot.as_ref(),
    ];
    let paths: Vec<_> = paths
        .into_iter()
        .flatten()
        .filter_map(|path| destination(path))
        .collect();
    match paths
        .iter()
        .enumerate()
        .find(|(index, path)| paths[..*index].contains(path))
    {
        Some((_, path)) => Err(Refusal(format!(
            "{} would be overwritten; give the log, --schedule \
            and --plot each a file of its own",
            path.display()
        ))),
        None => Ok(()),
    }
}

fn read(path: &Path, slot: std::time::Duration, options: &ReadOptions) -> Result<Log, Refusal> {
    let stdin = std::io::stdin();
    let (input, bytes): (Box<dyn Read>, _) = if path == Path::new("-") {
        if stdin.is_terminal() {
            return Err(Refusal(
                "no log was given; name a file, or pipe one in".into(),
            ));
        }
        (Box::new(stdin.lock()), None)
    } else {
        let refuse = |why: String| Refusal(format!("cannot read {}: {why}", path.display()));
        let file = File::open(path).map_err(|error| refuse(format!("{error}; check its name")))?;
        let about = file.metadata().ok();
        if about.as_ref().is_some_and(|about| about.is_dir()) {
            return Err(refuse("it is a folder; name a file".into()));
        }
        (Box::new(file), about.map(|about| about.len()))
    };
    Ok(match bytes {
        Some(bytes) => Log::read(progress(bytes, "bytes").wrap_read(input), slot, options)?,
        None => Log::read(input, slot, options)?,
    })
}
