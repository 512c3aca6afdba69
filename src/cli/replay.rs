//! `replay`: what each policy would have cost on a request log.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use deferlab::trace::{self, Log, ReadOptions};
use deferlab::{Deadline, Error, Model, Number, Real, report};

use super::output::progress;
use super::problem::check_plot;
use super::refusal::Refusal;
use super::replay_arguments::Replay;
use super::replay_result::Comparison;

pub fn replay(request: &Replay) -> Result<Comparison, Refusal> {
    let slot = trace::parse_slot(&request.slot)?;
    let deadline = match request.deadline.parse() {
        Ok(Deadline::Slots(slots)) if slots <= trace::MAX_DEADLINE => slots,
        _ => {
            return Err(Refusal(format!(
                "--deadline must be a whole number of slots from 1 to {} in a replay; use a longer \
                 --slot for more time",
                trace::MAX_DEADLINE
            )));
        }
    };
    let rate = match (&request.d, &request.relative_d) {
        (Some(d), _) => Model::parse("0", "1", d)?.waiting_cost().to_f64(),
        (_, ratio) => relative(ratio.as_deref().unwrap_or_default())?,
    };
    check_plot(request.plot.as_deref())?;
    check_outputs(request)?;
    let log = read(&request.file, slot, &request.options())?;
    let (waiting, is_relative) = (request.waiting.into(), request.d.is_none());
    let d = if is_relative {
        log.relative_d(rate, waiting)
    } else {
        rate
    };
    let replay = log
        .replay_within(Deadline::Slots(deadline), d, waiting)
        .map_err(|error| match error {
            Error::OutOfRange { .. } if is_relative => {
                Refusal(format!("with this --relative-d, {error}"))
            }
            other => other.into(),
        })?;
    if let Some(path) = &request.schedule {
        replay.write_schedule(path)?;
    }
    if let Some(path) = &request.plot {
        report::plot_loads(&replay).write(path)?;
    }
    Ok(Comparison::new(request, deadline, &log, &replay))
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
