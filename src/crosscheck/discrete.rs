//! Value iteration with both the states and the actions confined to a grid, which is the paper's
//! own numerical method.

use super::minimise::Minimum;
use super::relative::{self, MOST_SWEEPS, too_slow};
use crate::Result;
use crate::model::{Mixture, Model};

/// Sweeps stop when the result is within this share of ψ² of the optimum on the grid.
const TOLERANCE: f64 = 1e-11;

fn nodes(top: f64, cells: usize) -> Vec<f64> {
    (0..=cells)
        .map(|i| top * (i as f64 / cells as f64))
        .collect()
}

/// The best action and its cost at each node, for the model's size. Ties go to the smaller action.
fn sweep(model: &Model<f64>, nodes: &[f64], costs: &[f64]) -> Vec<Minimum> {
    let ((p, psi, _), price) = (model.p_psi_d(), model.waiting_price());
    let actions = nodes
        .iter()
        .zip(costs)
        .take_while(|(u, _)| **u <= psi * (1.0 + 1e-12));
    let later: Vec<f64> = actions
        .map(|(&u, next)| if u > 0.0 { price.at(&u) } else { 0.0 } + p * next + (1.0 - p) * u * u)
        .collect();
    let best = |x: &f64| {
        let choices = nodes.iter().zip(&later).map(|(&u, later)| Minimum {
            at: u,
            value: (psi + x - u) * (psi + x - u) + later,
        });
        choices.reduce(Minimum::or).expect("0 is an action")
    };
    nodes.iter().map(best).collect()
}

/// The action and the cost at each of the `cells` + 1 nodes of [0, ψ].
pub(crate) fn solve(model: &Model<f64>, cells: usize) -> Result<Vec<Minimum>> {
    let (p, psi, _) = model.p_psi_d();
    let (nodes, mut costs) = (nodes(psi, cells), vec![0.0; cells + 1]);
    for _ in 0..MOST_SWEEPS {
        let best = sweep(model, &nodes, &costs);
        let changes = costs
            .iter_mut()
            .zip(&best)
            .map(|(cost, new)| (std::mem::replace(cost, new.value) - new.value).abs());
        if changes.fold(0.0, f64::max) * p <= TOLERANCE * psi * psi * (1.0 - p) {
            return Ok(best);
        }
    }
    Err(too_slow())
}

/// The least average cost of several sizes, if every action is a node. Each size should be one.
pub(crate) fn average_cost(mixture: &Mixture<f64>, cells: usize) -> Result<f64> {
    let (p, top, _) = mixture.largest().p_psi_d();
    let nodes = nodes(top, cells);
    let of_a_request = relative::average_cost(nodes.len(), TOLERANCE * top * top, |costs| {
        let mut next = vec![0.0; costs.len()];
        for (share, model) in mixture.sizes() {
            for (next, best) in next.iter_mut().zip(sweep(model, &nodes, costs)) {
                *next += share * best.value;
            }
        }
        Ok(next)
    });
    Ok(p * of_a_request?)
}
