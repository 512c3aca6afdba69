//! The paper's own method: value iteration with states and actions both confined to a grid.

use super::minimise::Minimum;
use crate::model::Model;
use crate::{Error, Result};

const MOST_SWEEPS: usize = 10_000;

/// Sweeps stop when the values are within this share of ψ² of the grid's own fixed point.
const TOLERANCE: f64 = 1e-11;

/// The action and the cost at each of the `cells` + 1 nodes of [0, ψ]. Ties go to the smaller action.
pub(crate) fn solve(model: &Model<f64>, cells: usize) -> Result<Vec<Minimum>> {
    let (p, psi, d) = model.letters();
    let nodes: Vec<f64> = (0..=cells)
        .map(|i| psi * (i as f64 / cells as f64))
        .collect();
    let mut best = vec![
        Minimum {
            at: 0.0,
            value: 0.0
        };
        nodes.len()
    ];
    for _ in 0..MOST_SWEEPS {
        let later: Vec<f64> = nodes
            .iter()
            .zip(&best)
            .map(|(&u, next)| if u > 0.0 { d } else { 0.0 } + p * next.value + (1.0 - p) * u * u)
            .collect();
        let mut change: f64 = 0.0;
        for (x, best) in nodes.iter().zip(&mut best) {
            let choices = nodes.iter().zip(&later).map(|(&u, later)| Minimum {
                at: u,
                value: (psi + x - u) * (psi + x - u) + later,
            });
            let choice = choices.reduce(Minimum::or).expect("a grid has nodes");
            change = change.max((choice.value - best.value).abs());
            *best = choice;
        }
        if change * p <= TOLERANCE * psi * psi * (1.0 - p) {
            return Ok(best);
        }
    }
    Err(Error::Limit(format!(
        "value iteration on the grid did not converge in {MOST_SWEEPS} sweeps; use a p further \
         from 1"
    )))
}
