//! `simulate`: a Monte Carlo estimate beside the computed average cost.

use deferlab::Interrupt;
use deferlab::MAX_SLOTS;
use pyo3::prelude::*;
use serde_json::json;

use crate::answer::Solved;
use crate::call::run;
use crate::numbers::{Digits, count};
use crate::problem::Arguments;

#[pyfunction]
pub fn simulate(
    py: Python<'_>,
    problem: Arguments,
    slots: String,
    seed: String,
) -> PyResult<String> {
    run(py, move || {
        let slots = count("slots", &slots, 1..=MAX_SLOTS)?;
        let seed = count("seed", &seed, 0..=u64::MAX)?;
        let solved = Solved::new(problem.read()?)?;
        let (problem, strategy) = (solved.question.problem.to_f64(), solved.strategy()?);
        let run = problem.simulate(&strategy, slots, seed, |_| Interrupt::check())?;
        let interval = run.average_cost.confidence_interval();
        let result = json!({
            "average_cost": run.average_cost.mean,
            "standard_error": run.average_cost.standard_error,
            "confidence_interval": [interval.low, interval.high],
            "exact_average_cost": Digits(None).within(&solved.cost),
            "average_cost_bounds": Digits(None).bounds(&solved.cost),
            "slots": slots,
            "seed": seed,
            "cycles": run.cycles,
            "batched": run.batched,
        });
        Ok(result.to_string())
    })
}
