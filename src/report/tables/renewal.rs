//! Lemma 3.1's mean cycle, found in four ways, and the average cost that it gives.

use super::prelude::*;
use crate::crosscheck::linear;
use crate::formulas::renewal_mean;
use crate::report::subjects::usual;

const LONGEST_CYCLE: i32 = 400;
const SLOTS: u64 = 1_000_000;

pub(super) fn identity() -> Result<Table> {
    let mut rows = Vec::new();
    for (p, seed) in ["0.1", "0.3", "0.5", "0.7", "0.85"].into_iter().zip(1..) {
        let model = usual(p)?;
        let (mean, float, optimum) = (renewal_mean(&model), model.to_f64(), model.optimum());
        let seen = float
            .simulate(&optimum.policy()?.to_f64(), SLOTS, seed)?
            .cycle_length;
        let run_cost = model.cost_function(&optimum.policy()?)?.at(&Real::int(0))?;
        rows.push(vec![
            p_of(&model),
            exact(&mean),
            Cell::exact(&(&mean - series(&model)), 3),
            Cell::error(linear::renewal_mean(*float.arrival_probability())? - mean.to_f64()),
            Cell::Number(format!("{:.4}", seen.mean)),
            Cell::Number(format!("{:.4}", seen.standard_error)),
            exact(&run_cost),
            exact(&(run_cost / mean)),
        ]);
    }
    Ok(Table {
        name: "renewal-identity",
        title: "The renewal identity",
        caption: format!(
            "The mean cycle 1/(p(1 − p)) of Lemma 3.1. Beside it are the exact shortfall of its \
             series after cycles of {LONGEST_CYCLE} slots, the error of a hitting time from a \
             linear system, and the mean in a million simulated slots. The cost J(0) of a run, at \
             ψ = 2 and d = 1, over the mean cycle is the optimal average cost."
        ),
        columns: &[
            ("p", "p"),
            ("mean_cycle", "Mean cycle"),
            ("series_gap", "Series"),
            ("linear_gap", "Linear system"),
            ("simulated", "Simulated"),
            ("standard_error", "Standard error"),
            ("run_cost", "J(0)"),
            ("average_cost", "p(1 − p)J(0)"),
        ],
        rows,
    })
}

/// Σ j·P(j) up to the longest cycle, where P(j) sums pᵏ(1 − p)ʲ⁻ᵏ over 0 < k < j.
fn series(model: &Model<Real>) -> Real {
    let (p, q) = (model.arrival_probability(), model.q());
    let (mut sum, mut law, mut run) = (Real::int(0), Real::int(0), p.clone());
    for j in 2..=LONGEST_CYCLE {
        law = (law + &run) * &q;
        run *= p;
        sum += &law * j;
    }
    sum
}
