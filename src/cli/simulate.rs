//! `simulate`: a Monte Carlo estimate beside the exact average cost.

use deferlab::{Estimate, MAX_SLOTS, Number};
use serde::Serialize;

use super::arguments::{Criterion, Simulate, Waiting, count};
use super::output::progress;
use super::parameters::Parameters;
use super::problem::Problem;
use super::refusal::Refusal;
use super::solution::State;
use super::text::Page;
use super::{solution_text, solve};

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
    average_cost: String,
    standard_error: String,
    confidence_level: &'static str,
    confidence_interval: [String; 2],
    exact_average_cost: String,
    interval_holds_exact: bool,
    at: Vec<State>,
    notes: Vec<&'static str>,
    #[serde(skip)]
    estimate: Estimate,
}

pub fn simulate(request: &Simulate) -> Result<Comparison, Refusal> {
    let problem = Problem::new(&request.problem)?;
    let slots = count("slots", &request.slots, 1..=MAX_SLOTS)?;
    let seed = count("seed", &request.seed, 0..=u64::MAX)?;
    let at = solve::states(&problem)?;
    let policy = problem.policy()?;

    let bar = progress(slots, "slots");
    let run =
        problem
            .model
            .to_f64()
            .simulate_with_progress(&policy.to_f64(), slots, seed, |done| bar.set_position(done))?;
    drop(bar);
    problem.plot()?;

    let (estimate, exact) = (run.average_cost, problem.average_cost());
    let interval = estimate.confidence_interval();
    let few =
        "With under 1,000 cycles the interval tends to be a little too narrow; use more slots.";
    Ok(Comparison {
        parameters: Parameters::new(&problem.model),
        criterion: problem.criterion,
        waiting: problem.waiting,
        digits: problem.digits,
        slots,
        seed,
        cycles: run.cycles,
        average_cost: format!("{:?}", estimate.mean),
        standard_error: format!("{:?}", estimate.standard_error),
        confidence_level: "0.95",
        confidence_interval: [interval.low, interval.high].map(|end| format!("{end:?}")),
        exact_average_cost: problem.text(&exact),
        interval_holds_exact: (interval.low..=interval.high).contains(&exact.to_f64()),
        at,
        notes: (run.cycles < FEW_CYCLES)
            .then_some(few)
            .into_iter()
            .collect(),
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
    page.line(format!(
        "{} at {}",
        result.criterion.title(),
        result.parameters
    ));
    page.line(format!(
        "Simulated for {} slots from the seed {}, which made {} renewal cycles.",
        result.slots, result.seed, result.cycles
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
                "exact average cost",
                format!("{}, {place}", result.exact_average_cost),
            ),
        ]
        .map(|(name, value)| [name.into(), value]),
    );
    solution_text::states(&mut page, &result.at);
    result.notes.iter().for_each(|note| page.heading(note));
    page.finish()
}
