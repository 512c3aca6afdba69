//! Relative value iteration on finitely many states.

use crate::{Error, Result};

pub(super) const MOST_SWEEPS: usize = 10_000;

/// The average cost of a step, to within `tolerance`. `sweep` is the Bellman operator on so many
/// `states`.
pub(super) fn average_cost(
    states: usize,
    tolerance: f64,
    mut sweep: impl FnMut(&[f64]) -> Result<Vec<f64>>,
) -> Result<f64> {
    let mut costs = vec![0.0; states];
    for _ in 0..MOST_SWEEPS {
        let next = sweep(&costs)?;
        let changes: Vec<f64> = next
            .iter()
            .zip(&costs)
            .map(|(next, cost)| next - cost)
            .collect();
        if changes
            .iter()
            .all(|change| (change - changes[0]).abs() <= tolerance)
        {
            return Ok(changes[0]);
        }
        // The first state's cost is held at 0. Each cost moves only part of the way to its new
        // value, so that the costs of a periodic policy do not oscillate.
        for (cost, change) in costs.iter_mut().zip(&changes) {
            *cost += 0.75 * (change - changes[0]);
        }
    }
    Err(too_slow())
}

pub(super) fn too_slow() -> Error {
    Error::Limit(format!(
        "value iteration on the grid did not converge in {MOST_SWEEPS} sweeps; use a p further \
         from 1"
    ))
}
