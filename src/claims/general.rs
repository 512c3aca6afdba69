//! The comparisons that the claims about deadlines and bursts share.

use super::finding::Finding;
use super::trial::Trial;
use crate::crosscheck::brute_force::{self, Order};
use crate::{Bounds, Deadline, Model, Number, Problem, Real, Regime, Result};

/// The length of a simulation.
pub(super) const SLOTS: u64 = 100_000;

/// Bounds this close are far finer than any comparison with them, and quick to find.
const TOLERANCE: f64 = 1e-5;

/// A closed form with more pieces is not put through the exact operator.
const MOST_PIECES: usize = 200;

pub(super) fn with_deadline(model: Model<Real>, deadline: Deadline) -> Result<Problem<Real>> {
    Problem::from(model).with_deadline(deadline)
}

pub(super) fn bounds(problem: &Problem<Real>) -> Result<Bounds<Real>> {
    Ok(problem.solve(TOLERANCE)?.average_cost)
}

/// Whether one exact step from the paper's cost function gives bounds that both equal `cost`.
pub(super) fn is_fixed_point(problem: &Problem<Real>, cost: &Real) -> Result<Finding> {
    let optimum = problem.within_a_run().largest().optimum();
    if optimum.regime() == Regime::Accumulating
        || !optimum
            .piece_count()
            .is_ok_and(|count| count <= MOST_PIECES)
    {
        return Ok(Finding::Skipped);
    }
    let step = problem
        .bellman_operator()?
        .apply(&[optimum.relative_cost_function()?])?;
    Ok(Finding::Exact(
        step.average_cost.low == *cost && step.average_cost.high == *cost,
    ))
}

/// How far the search over every order of service is above the solver's lower bound, relatively, at a
/// deadline of so many `slots`. Its result is the cost of a true policy, and so cannot be below.
pub(super) fn against_brute_force(
    t: &Trial,
    problems: &[Problem<Real>],
    (slots, cells): (usize, usize),
) -> Result<Finding> {
    let readings = problems.iter().map(|problem| {
        let low = t
            .stated(bounds(&problem.clone().with_deadline(Deadline::Slots(slots))?)?.low)
            .to_f64();
        let found = brute_force::average_cost(&problem.to_f64(), slots, cells, Order::Any)?;
        let error = brute_force::TOLERANCE * problem.largest_size().to_f64().powi(2);
        Ok((found / low - 1.0, found + 2.0 * error < low))
    });
    Ok(Finding::of(1e-2, readings.collect::<Result<Vec<_>>>()?))
}

/// How many standard errors the simulated cost of the solver's strategy is from its upper bound.
pub(super) fn against_simulation(t: &Trial, problems: &[Problem<Real>]) -> Result<Finding> {
    let errors = problems.iter().map(|problem| {
        let solution = problem.solve(TOLERANCE)?;
        let seen = problem
            .to_f64()
            .simulate(&solution.strategy()?, SLOTS, 1, |_| {})?
            .average_cost;
        Ok((seen.mean - t.stated(solution.average_cost.high).to_f64()) / seen.standard_error)
    });
    Ok(Finding::supporting(
        5.0,
        errors.collect::<Result<Vec<_>>>()?,
    ))
}
