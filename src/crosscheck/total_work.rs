//! The least average cost of one size, by value iteration on the total pending work and the latest
//! arrivals. Costs are interpolated between nodes, and argmin refines the best node.

use super::minimise::{Minimum, minimise};
use super::relative;
use crate::Result;
use crate::model::{Deadline, Problem};

/// Sweeps stop within this share of ψ², which is far below the error of interpolation.
const TOLERANCE: f64 = 1e-5;

/// Brent's method stops within this share of a cell.
const POSITION: f64 = 1e-3;

/// With no deadline, the backlog is kept within this many requests.
const CAP: usize = 5;

/// The problem must have one size, which is cut into `cells`, and a deadline of more than one slot.
pub(crate) fn average_cost(problem: &Problem<f64>, cells: usize) -> Result<f64> {
    let (psi, price) = (
        problem.largest_size(),
        problem.within_a_run().largest().waiting_price(),
    );
    let step = psi / cells as f64;
    // A history has a bit for each of the last slots, the newest lowest.
    let (histories, has_deadline) = match problem.deadline() {
        Deadline::Slots(slots) => (1_usize << (slots - 1), true),
        Deadline::None => (2, false),
    };
    let nodes = |history: usize| {
        cells
            * if has_deadline {
                history.count_ones() as usize
            } else {
                CAP
            }
    };
    let starts: Vec<usize> = (0..=histories)
        .map(|end| (0..end).map(|history| nodes(history) + 1).sum())
        .collect();

    relative::average_cost(starts[histories], TOLERANCE * psi * psi, |costs| {
        // Work is counted in cells.
        let best = |load: usize, history: usize| -> Result<f64> {
            let (later, most) = (&costs[starts[history]..], nodes(history).min(load));
            let cost = |left: f64| {
                let (below, u) = (left.floor(), left * step);
                let ends = [below, left.ceil()].map(|node| later[node as usize]);
                let waiting = (price.square * u + price.linear) * u
                    + price.constant * (left / cells as f64).ceil();
                (load as f64 * step - u).powi(2)
                    + waiting
                    + ends[0]
                    + (left - below) * (ends[1] - ends[0])
            };
            let at_nodes = (0..=most).map(|node| Minimum {
                at: node as f64,
                value: cost(node as f64),
            });
            let node = at_nodes.reduce(Minimum::or).expect("nothing may be left");
            // Within a cell the cost is a parabola, and so has one local minimum.
            let mut least = node;
            for from in [node.at - 1.0, node.at]
                .into_iter()
                .filter(|from| (0.0..most as f64).contains(from))
            {
                least = least.or(minimise(cost, from, from + 1.0, POSITION)?);
            }
            Ok(least.value)
        };
        let mut next = Vec::with_capacity(costs.len());
        for history in 0..histories {
            let ([busy, idle], then) = (
                problem.chances_after(history % 2 == 1),
                2 * history % histories,
            );
            for node in 0..=nodes(history) {
                next.push(busy * best(node + cells, then + 1)? + idle * best(node, then)?);
            }
        }
        Ok(next)
    })
}
