//! `simulate`: a Monte Carlo estimate beside the exact average cost.

use deferlab::{Estimate, MAX_SLOTS, Mixture, Number, Policy};
use serde::Serialize;

use super::arguments::{Criterion, Simulate, Waiting, count};
use super::output::progress;
use super::parameters::Parameters;
use super::problem::{self, Problem, Requests, Settings};
use super::refusal::Refusal;
use super::solution::State;
use super::text::Page;
use super::{several, solution_text, solve};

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
    /// For several sizes, whose exact cost is known only between bounds.
    #[serde(skip_serializing_if = "Option::is_none")]
    average_cost_bounds: Option<[String; 2]>,
    interval_holds_exact: bool,
    at: Vec<State>,
    notes: Vec<String>,
    #[serde(skip)]
    estimate: Estimate,
}

/// What is simulated, and what it is known to cost.
struct Subject {
    parameters: Parameters,
    mixture: Mixture<f64>,
    policies: Vec<Policy<f64>>,
    cost: [f64; 2],
    cost_text: String,
    bounds: Option<[String; 2]>,
    at: Vec<State>,
}

pub fn simulate(request: &Simulate) -> Result<Comparison, Refusal> {
    let (requests, settings) = problem::read(&request.problem)?;
    let slots = count("slots", &request.slots, 1..=MAX_SLOTS)?;
    let seed = count("seed", &request.seed, 0..=u64::MAX)?;
    match requests {
        Requests::One(model) => {
            let problem = Problem::new(model, settings);
            let cost = problem.average_cost();
            let subject = Subject {
                parameters: Parameters::new(&problem.model),
                mixture: problem.model.to_f64().into(),
                policies: vec![problem.policy()?.to_f64()],
                cost: [cost.to_f64(); 2],
                cost_text: problem.settings.text(&cost),
                bounds: None,
                at: solve::states(&problem)?,
            };
            let comparison = compare(subject, &problem.settings, slots, seed)?;
            problem.plot().map(|()| comparison)
        }
        Requests::Several(mixture) => {
            let mut solved = several::solve(mixture, &settings, false)?;
            let subject = Subject {
                parameters: solved.solution.parameters.clone(),
                mixture: solved.mixture.to_f64(),
                policies: std::mem::take(&mut solved.policies),
                cost: [&solved.cost.low, &solved.cost.high].map(Number::to_f64),
                cost_text: solved.solution.average_cost.clone(),
                bounds: Some(solved.solution.average_cost_bounds.clone()),
                at: std::mem::take(&mut solved.solution.at),
            };
            let comparison = compare(subject, &settings, slots, seed)?;
            solved.plot(&settings).map(|()| comparison)
        }
    }
}

fn compare(
    subject: Subject,
    settings: &Settings,
    slots: u64,
    seed: u64,
) -> Result<Comparison, Refusal> {
    let bar = progress(slots, "slots");
    let run = subject
        .mixture
        .simulate(&subject.policies, slots, seed, |done| {
            bar.set_position(done)
        })?;
    let estimate = run.average_cost;
    let interval = estimate.confidence_interval();
    let mut notes = settings.notes();
    if run.batched {
        notes.push(
            "Almost no slot is empty, so the interval is from batches, which are only \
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
        parameters: subject.parameters,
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
        exact_average_cost: subject.cost_text,
        average_cost_bounds: subject.bounds,
        interval_holds_exact: interval.low <= subject.cost[1] && subject.cost[0] <= interval.high,
        at: subject.at,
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
    page.line(format!(
        "{} at {}",
        result.criterion.title(),
        result.parameters
    ));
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
                if result.average_cost_bounds.is_some() {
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
