//! `simulate`: a Monte Carlo estimate beside the exact average cost.

use deferlab::{Estimate, MAX_SLOTS, Number};
use serde::Serialize;

use super::answer::Answer;
use super::arguments::Simulate;
use super::output::progress;
use super::parameters::Parameters;
use super::refusal::Refusal;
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
    exact_average_cost: String,
    /// Bounds on that computed cost, and not on the simulated one.
    average_cost_bounds: [String; 2],
    #[serde(skip)]
    is_exact: bool,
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
        exact_average_cost: answer.cost_text(),
        average_cost_bounds: answer.bounds_text(),
        is_exact: answer.tolerance.is_none(),
        interval_holds_exact: interval.low <= answer.cost.high.to_f64()
            && answer.cost.low.to_f64() <= interval.high,
        at,
        notes,
        estimate,
    })
}

pub fn render(result: &Comparison) -> String {
    let estimate = result.estimate;
    let interval = estimate.confidence_interval();
    // Digits well past the standard error would be noise.
    let digits = 2
        + ((estimate.mean / estimate.standard_error) as u64)
            .max(1)
            .ilog10() as usize
        + 1;
    let short = |value: f64, digits: usize| {
        value
            .to_real()
            .map_or(String::new(), |value| format!("{value:.digits$}"))
    };
    let mut page = Page::default();
    page.paragraph(
        "",
        &format!("{} at {}", result.criterion.title(), result.parameters),
    );
    page.line(format!(
        "Simulated for {} slots from the seed {}, which made {} {}.",
        result.slots,
        result.seed,
        result.cycles,
        if result.batched {
            "batches"
        } else {
            "renewal cycles"
        }
    ));
    page.line("");
    let place = if result.interval_holds_exact {
        "inside the interval"
    } else {
        "outside the interval, as in about 1 run of 20"
    };
    page.table(
        [
            ("simulated average cost", short(estimate.mean, digits)),
            ("standard error", short(estimate.standard_error, 2)),
            (
                "95% confidence interval",
                format!(
                    "[{}, {}]",
                    short(interval.low, digits),
                    short(interval.high, digits)
                ),
            ),
            (
                if !result.is_exact {
                    "computed average cost"
                } else {
                    "exact average cost"
                },
                format!("{}, {place}", result.exact_average_cost),
            ),
        ]
        .map(|(name, value)| [name.into(), value]),
    );
    solution_text::states(&mut page, &result.at);
    result.notes.iter().for_each(|note| page.heading(note));
    page.finish()
}
