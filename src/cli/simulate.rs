//! `simulate`: a Monte Carlo estimate beside the exact average cost.

use deferlab::{Estimate, MAX_SLOTS, Number};
use serde::Serialize;

use super::answer::Answer;
use super::arguments::Simulate;
use super::figure::Figure;
use super::output::progress;
use super::parameters::Parameters;
use super::refusal::Refusal;
use super::rounding::{DIGITS, MOST_DIGITS, Rounding, directed, float};
use super::solution::State;
use super::text::Page;
use super::values::{Criterion, Waiting, count};
use super::{problem, solution_text};

/// With fewer cycles, the interval is measurably too narrow.
const FEW_CYCLES: u64 = 1000;

/// The result. This is its JSON.
#[derive(Serialize)]
pub struct Comparison {
    #[serde(flatten)]
    parameters: Parameters,
    criterion: Criterion,
    waiting: Waiting,
    digits: usize,
    slots: u64,
    seed: u64,
    cycles: u64,
    batched: bool,
    average_cost: String,
    standard_error: String,
    confidence_level: &'static str,
    confidence_interval: [String; 2],
    exact_average_cost: Figure,
    /// Bounds on that computed cost, and not on the simulated one.
    average_cost_bounds: [String; 2],
    #[serde(skip)]
    rounding: Rounding,
    interval_holds_exact: bool,
    at: Vec<State>,
    notes: Vec<String>,
    #[serde(skip)]
    estimate: Estimate,
}

pub fn simulate(request: &Simulate) -> Result<Comparison, Refusal> {
    let (problem, settings) = problem::read(&request.problem)?;
    let slots = count("slots", &request.slots, 1..=MAX_SLOTS)?;
    let seed = count("seed", &request.seed, 0..=u64::MAX)?;
    let answer = Answer::new(problem, settings)?;
    let (settings, strategy, at) = (&answer.settings, answer.strategy()?, answer.states()?);
    let bar = progress(slots, "slots");
    let run = (answer.problem.to_f64())
        .simulate(&strategy, slots, seed, |done| bar.set_position(done))?;
    answer.plot()?;
    let estimate = run.average_cost;
    let interval = estimate.confidence_interval();
    let mut notes = settings.notes();
    if run.batched {
        notes.push(
            "The system is hardly ever empty, so the interval is from batches, which are only \
             nearly independent."
                .into(),
        );
    } else if run.cycles < FEW_CYCLES {
        notes.push(
            "With under 1,000 cycles the interval tends to be a little too narrow; use more slots."
                .into(),
        );
    }
    Ok(Comparison {
        parameters: settings.parameters.clone(),
        criterion: settings.criterion,
        waiting: settings.waiting,
        digits: settings.digits,
        slots,
        seed,
        cycles: run.cycles,
        batched: run.batched,
        average_cost: format!("{:?}", estimate.mean),
        standard_error: format!("{:?}", estimate.standard_error),
        confidence_level: "0.95",
        confidence_interval: [interval.low, interval.high].map(|end| format!("{end:?}")),
        exact_average_cost: answer.cost_figure(),
        average_cost_bounds: answer.bounds_text(),
        rounding: settings.rounding,
        interval_holds_exact: interval.low <= answer.cost.high.to_f64()
            && answer.cost.low.to_f64() <= interval.high,
        at,
        notes,
        estimate,
    })
}

pub fn render(result: &Comparison) -> String {
    let (estimate, rounding) = (result.estimate, result.rounding);
    // Digits well past the standard error would be noise.
    let certain_digits = (estimate.mean / estimate.standard_error).log10() as usize;
    let digits = certain_digits.saturating_add(3).min(MOST_DIGITS);
    let mean = float(estimate.mean, digits);
    let (kind, computed) = match &result.exact_average_cost {
        // With fewer digits than the interval, it could seem to be on the wrong side of an end.
        Figure::Exact(cost, _) if rounding == Rounding::Short && digits > DIGITS => {
            ("exact", format!("{cost:.digits$}"))
        }
        cost @ Figure::Bounded(_) => ("computed", rounding.with_form(cost)),
        cost => ("exact", rounding.with_form(cost)),
    };
    let place = match result.interval_holds_exact {
        true => "inside the 95% confidence interval",
        false => "outside the 95% confidence interval, as happens in about 1 run of 20",
    };
    let mut page = Page::default();
    page.paragraph(
        "",
        &format!(
            "Over {} simulated slots the policy cost {mean} per slot. Its {kind} average cost is \
             {place}.",
            result.slots
        ),
    );
    page.heading(format!(
        "{} at {}",
        result.criterion.title(),
        result.parameters
    ));
    let interval = estimate.confidence_interval();
    let [low, high] = [(interval.low, -1), (interval.high, 1)].map(|(end, side)| {
        let end = end.to_real();
        end.map_or(String::new(), |end| directed(&end, digits, side))
    });
    page.table([
        ["simulated average cost".into(), mean],
        ["standard error".into(), float(estimate.standard_error, 2)],
        ["95% confidence interval".into(), format!("[{low}, {high}]")],
        [format!("{kind} average cost"), computed],
    ]);
    solution_text::states(&mut page, &result.at, rounding);
    let parts = match result.batched {
        true => "batches of slots",
        false => "cycles, which are independent stretches that each start from an empty system",
    };
    page.heading(format!(
        "The seed was {}. The interval is from {} {parts}.",
        result.seed, result.cycles
    ));
    result
        .notes
        .iter()
        .for_each(|note| page.paragraph("", note));
    page.finish()
}
