//! Solving a problem with no deadline, by finding a cap on the backlog that is large enough.
//!
//! A strategy that keeps to a cap is one of the true problem, and gives the upper bound. The lower
//! bound comes from an easier problem, in which the backlog may overflow the cap at a price. It is
//! then proved for the true problem, at every backlog. The cap grows until the two meet.

use super::backlog::continued;
use super::iteration::{Converged, Goal, OUT_OF_WORK, USABLE, converge, margin, too_fine};
use super::operator::{BellmanOperator, LARGEST_CAP};
use super::pace::Budget;
use crate::Result;

/// A cap that is too small grows by this factor.
const CAP_GROWTH: f64 = 1.3;

/// Both problems are solved to ever finer tolerances, so that little time is spent on a cap that is
/// too small. This is the first tolerance, and each later one differs by the factor [`REFINEMENT`].
const FIRST_AIM: f64 = 1e-2;
const REFINEMENT: f64 = 1.0 / 16.0;

/// The last iteration under the cap, with the lower bound of the problem that has none.
pub(super) fn converge_beyond_any_cap(
    capped: &BellmanOperator<f64>,
    budget: &mut Budget,
) -> Result<Converged> {
    let (overflowing, size) = (capped.with_overflow(), capped.problem.largest_size());
    let (mut above, mut below) = (capped.start(), capped.start());
    let finest = budget.tolerance() / 4.0;
    let mut aim = FIRST_AIM.max(finest);
    loop {
        let mut upper = converge(capped, above, Goal::CappedOptimum(aim), budget)?;
        below = converge(&overflowing, below, Goal::CappedOptimum(aim), budget)?.costs;
        let (low, next) = capped.least_change_at_any_backlog(&below)?;
        upper.bounds.low = low - margin(capped, &next, &next);
        let width = upper.bounds.high / upper.bounds.low.max(0.0) - 1.0;
        budget.reach(width);
        if width <= USABLE * budget.tolerance() {
            return Ok(upper);
        }
        above = upper.costs;
        // Each of the two iterations leaves a gap of at most `aim`. A gap much wider than their sum
        // must be due to the cap.
        if width <= 3.0 * aim {
            aim = finest.max(aim * REFINEMENT);
            continue;
        }
        let requests = (CAP_GROWTH * above[0].psi() / size).ceil();
        if requests > f64::from(LARGEST_CAP) {
            return Err(too_fine(OUT_OF_WORK, budget));
        }
        for cost in above.iter_mut().chain(&mut below) {
            *cost = continued(&capped.problem, cost, &(requests * size));
        }
    }
}
