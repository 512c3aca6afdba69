//! What one more slot of deadline is worth, for the figure and the tables that show it.

use rayon::prelude::*;

use crate::number::max;
use crate::{Bounds, Deadline, Error, Model, Number, Problem, Real, Result, Scalar, Waiting};

/// The longest finite deadline that is solved.
pub(super) const LONGEST: usize = 7;

/// The solver's bounds are this close, relatively, which is far finer than the digits that are printed.
const TOLERANCE: f64 = 1e-7;

/// At ψ = 2: the waiting cost, the chances of a request after an idle and a busy slot, and d.
const CASES: [(Waiting, &str, &str, &str); 8] = [
    (Waiting::Fixed, "0.5", "0.5", "0"),
    (Waiting::Fixed, "0.5", "0.5", "0.1"),
    (Waiting::Fixed, "0.5", "0.5", "1"),
    (Waiting::Linear, "0.5", "0.5", "0.1"),
    (Waiting::Quadratic, "0.5", "0.5", "0.1"),
    (Waiting::Fixed, "0.1", "0.7", "0.3"),
    (Waiting::Fixed, "0.2", "0.2", "0.3"),
    (Waiting::Fixed, "0.85", "0.85", "0.05"),
];

/// The index of the case that the findings quote.
pub(super) const SMALL_FEE: usize = 1;

/// The least costs of one problem. Each text is correctly rounded, for any cost within its bounds.
pub(super) struct DeadlineCosts {
    pub problem: Problem<Real>,
    /// For the deadlines from 1 slot to `LONGEST`.
    pub costs: Vec<String>,
    pub cost_without_deadline: String,
    /// What each deadline from 2 slots on saves against the one before, in percent.
    pub savings: Vec<String>,
    /// A deadline that the best policy without any deadline always meets. A longer one saves no more.
    pub sufficient: Option<usize>,
}

pub(super) fn all() -> Result<Vec<DeadlineCosts>> {
    CASES.into_par_iter().map(solve_case).collect()
}

fn solve_case(
    (waiting, after_idle, after_busy, d): (Waiting, &str, &str, &str),
) -> Result<DeadlineCosts> {
    let model = Model::parse("1", "2", d)?.with_waiting(waiting);
    let problem = Problem::from(model).parse_bursts(after_idle, after_busy)?;
    let solve = |deadline| problem.clone().with_deadline(deadline)?.solve(TOLERANCE);
    let costs = (1..=LONGEST).map(|slots| Ok(solve(Deadline::Slots(slots))?.average_cost));
    let (costs, free) = (costs.collect::<Result<Vec<_>>>()?, solve(Deadline::None)?);
    let saving = |pair: &[Bounds<Real>]| {
        let percent = |before: &Real, after: &Real| max(100 * (1 - after / before), Real::int(0));
        decimals(
            &percent(&pair[0].low, &pair[1].high),
            &percent(&pair[0].high, &pair[1].low),
            2,
        )
    };
    let cost = |cost: &Bounds<Real>| decimals(&cost.low, &cost.high, 4);
    Ok(DeadlineCosts {
        savings: costs.windows(2).map(saving).collect::<Result<_>>()?,
        costs: costs.iter().map(cost).collect::<Result<_>>()?,
        cost_without_deadline: cost(&free.average_cost)?,
        sufficient: free.search.and_then(|search| search.sufficient_deadline),
        problem,
    })
}

/// The decimal with so many `places` to which both ends round.
fn decimals(low: &Real, high: &Real, places: usize) -> Result<String> {
    let [low, high] = [low, high].map(|end| format!("{:.places$}", end.to_f64()));
    if low != high {
        return Err(Error::Limit(format!(
            "bounds in the report round to both {low} and {high}"
        )));
    }
    Ok(low)
}
