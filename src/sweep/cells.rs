//! Computing the cells of one row of a sweep.

use crate::number::float_to_decimal;
use crate::{Deadline, EquilibriumKind, Model, Number, Problem, Real, Regime, Result};

/// `f64` gives the costs to within a unit in this significant digit.
pub(super) const FAST_DIGITS: usize = 14;

/// That unit is at most this share of the cost.
const FAST_ERROR: f64 = 1e-13;

pub(super) fn shapes<S: Number>(model: &Model<S>) -> (Regime, EquilibriumKind) {
    (Regime::of(model), model.equilibrium().kind())
}

/// The row of the paper's problem in `f64`, under the paper's columns or under `all`.
pub(super) fn fast(model: &Model<f64>, all: bool) -> Vec<String> {
    let p = model.arrival_probability();
    let mut cells = of_two_slots(model, p, |value| float_to_decimal(*value, FAST_DIGITS));
    if all {
        let cost = model.optimum().average_cost();
        let bound = |side: f64| float_to_decimal(cost * (1.0 + side * FAST_ERROR), FAST_DIGITS + 1);
        let p = cells[0].clone();
        cells.extend(["2".into(), p.clone(), p, bound(-1.0), bound(1.0)]);
    }
    cells
}

/// The row of any problem of one size, under the paper's columns or under `all`.
pub(super) fn exact(
    problem: &Problem<Real>,
    digits: usize,
    tolerance: f64,
    all: bool,
) -> Result<Vec<String>> {
    let text = |value: &Real| format!("{value:.digits$}");
    let (model, busy) = (problem.within_a_run().largest(), problem.busy_share());
    let solution = all.then(|| problem.solve(tolerance)).transpose()?;
    let mut cells = match &solution {
        Some(solution) if problem.deadline() != Deadline::Slots(2) => {
            let cost = match solution.search {
                Some(_) => solution.average_cost.shortest_decimal(),
                None => text(&solution.average_cost.low),
            };
            let known = [
                text(&busy),
                text(model.demand()),
                text(model.waiting_cost()),
                cost,
            ];
            known
                .into_iter()
                .chain([const { String::new() }; 4])
                .collect()
        }
        _ => of_two_slots(model, &busy, text),
    };
    if let Some(solution) = solution {
        cells.push(problem.deadline().to_string());
        cells.extend([problem.after_idle(), problem.after_busy()].map(text));
        cells.extend(solution.average_cost.to_decimals(digits));
    }
    Ok(cells)
}

/// `model` holds within a run of arrivals, and `busy` is the share of busy slots.
fn of_two_slots<S: Number>(model: &Model<S>, busy: &S, text: impl Fn(&S) -> String) -> Vec<String> {
    let (optimum, equilibrium) = (model.optimum(), model.equilibrium());
    vec![
        text(busy),
        text(model.demand()),
        text(model.waiting_cost()),
        text(&(optimum.cost_per_request() * busy)),
        text(&(equilibrium.cost_per_request() * busy)),
        text(&model.price_of_anarchy()),
        optimum.regime().name().into(),
        equilibrium.kind().name().into(),
    ]
}
