//! `replay`: what each policy would have cost on a request log.

use deferlab::trace::{self, Log};
use deferlab::{Deadline, Error, Model, Number, Real, report};

use super::files;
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
    let paths = [
        Some(&request.file),
        request.schedule.as_ref(),
        request.plot.as_ref(),
    ];
    files::check_distinct(&paths, "the log, --schedule and --plot")?;
    let log = Log::read(files::open(&request.file, "log")?, slot, &request.options())?;
    let (waiting, is_relative) = (request.waiting, request.d.is_none());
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
