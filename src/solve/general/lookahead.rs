//! Acting on any demand, with the later cost of a model whose sizes are only a fit.

use super::pace::Budget;
use crate::model::{Bounds, CostFunction, Cut, Mixture, Policy, Problem, Quadratic};
use crate::solve::minimiser::Minimiser;
use crate::{Error, Result};

/// The solver's work for one fit: under a second.
const MOST_WORK: usize = 3_000_000;

#[derive(Debug)]
pub(crate) struct Lookahead {
    /// What deferring u costs from then on, waiting included. Its last formula goes on for ever.
    later: CostFunction<f64>,
    /// The best amount by the load, if it need not be within the demand. Its last rule goes on too.
    unlimited: Policy<f64>,
    /// The cost per slot in the model, and the relative tolerance that it met.
    pub average_cost: f64,
    pub tolerance: f64,
}

/// Beyond any demand in a log, and small enough to square.
const FAR: f64 = 1e100;

impl Lookahead {
    /// Solves the model to `finest`, or else to the first of 100, 10,000, … times that which can be
    /// met quickly.
    pub fn solve(model: &Mixture<f64>, finest: f64) -> Result<Self> {
        let (problem, mut tolerance) = (Problem::from(model.clone()), finest);
        let solution = loop {
            match problem.search(&mut Budget::new(MOST_WORK, tolerance, &mut |_| {})) {
                Err(Error::Limit(_)) if tolerance < 1e-3 => tolerance *= 100.0,
                outcome => break outcome?,
            }
        };
        let cost = &solution.search.expect("a search was made").costs[0];
        let (p, top, _) = model.largest().p_psi_d();
        let next_is_empty = Quadratic::new(1.0 - p, 0.0, 0.0);
        let at_once = model.largest().waiting_price().plus(&next_is_empty);
        // Past the largest size J goes on smoothly, as if nothing more could be deferred.
        let last = cost.formula_at(&top);
        let slope = last.derivative_at(&top) - 2.0 * top;
        let beyond = Quadratic::new(1.0, slope, last.at(&top) - (top + slope) * top);
        let ends = cost
            .pieces()
            .iter()
            .map(|piece| (piece.end(), &piece.formula));
        let ends = ends.chain([(Cut::after(FAR), &beyond)]);
        let later =
            CostFunction::from_ends(ends.map(|(end, cost)| (end, cost.times(&p).plus(&at_once))));
        let mut minimiser = Minimiser::new(0.0, &FAR, 0.0);
        minimiser.offer_above(&0.0, &later, &FAR);
        let Bounds { low, high } = solution.average_cost;
        Ok(Self {
            unlimited: minimiser.policy(&FAR),
            later,
            average_cost: (low + high) / 2.0,
            tolerance,
        })
    }

    /// The best amount to defer, for this very demand and not the nearest fitted size.
    pub fn action(&self, pending: f64, demand: f64) -> f64 {
        let load = pending + demand;
        let best = self.unlimited.formula_at(&load).at(&load);
        if best <= demand {
            return best.max(0.0);
        }
        // An amount that is best at a smaller load beats all smaller amounts at this one.
        let pieces = self.unlimited.pieces();
        let within = pieces.partition_point(|piece| piece.formula.at(&piece.from) <= demand);
        let last = &pieces[within.max(1) - 1];
        let least = last.formula.at(&last.to).max(0.0);
        if least >= demand {
            return demand;
        }
        let mut minimiser = Minimiser::new(load, &0.0, 0.0);
        let rest = &self.later.pieces()[self.later.index_of(&least)..];
        for piece in rest.iter().take_while(|piece| piece.from < demand) {
            minimiser.offer(&piece.from, &piece.to.min(demand), &piece.formula);
        }
        minimiser
            .policy(&0.0)
            .formula_at(&0.0)
            .intercept
            .clamp(0.0, demand)
    }
}
