//! Acting on any demand, with the later cost of a fitted model.

use crate::model::{Mixture, Quadratic};
use crate::{Error, Result};

/// The solver's work for one fit: under a second.
const MOST_WORK: usize = 3_000_000;

/// What deferring u costs from then on, waiting included.
#[derive(Debug)]
pub(super) struct Lookahead {
    /// Each piece's ends, and its formula. The last has no end.
    later: Vec<(f64, f64, Quadratic<f64>)>,
    /// The cost per slot in the model, and the relative tolerance that it met.
    pub average_cost: f64,
    pub tolerance: f64,
}

impl Lookahead {
    /// Solves the model to `finest`, or else to the first of 100, 10,000, … times that which can be
    /// met quickly.
    pub fn solve(model: &Mixture<f64>, finest: f64) -> Result<Self> {
        let mut tolerance = finest;
        let optimum = loop {
            match model.optimum_within(tolerance, MOST_WORK) {
                Err(Error::Limit(_)) if tolerance < 1e-3 => tolerance *= 100.0,
                outcome => break outcome?,
            }
        };
        let (p, top, _) = model.largest().letters();
        let now = model
            .largest()
            .waiting_price()
            .plus(&Quadratic::new(1.0 - p, 0.0, 0.0));
        let pieces = optimum
            .cost
            .pieces()
            .iter()
            .map(|piece| (piece.from, piece.to, piece.formula.clone()));
        // Past the largest size J goes on smoothly, as if nothing more could be deferred.
        let last = optimum.cost.formula_at(&top);
        let slope = last.derivative_at(&top) - 2.0 * top;
        let beyond = (
            top,
            f64::INFINITY,
            Quadratic::new(1.0, slope, last.at(&top) - (top + slope) * top),
        );
        let later = pieces
            .chain([beyond])
            .map(|(from, to, cost)| (from, to, cost.times(&p).plus(&now)));
        Ok(Self {
            later: later.collect(),
            average_cost: (optimum.average_cost.low + optimum.average_cost.high) / 2.0,
            tolerance,
        })
    }

    /// The best amount to defer, for this very demand and not the nearest fitted size.
    pub fn action(&self, pending: f64, demand: f64) -> f64 {
        let load = pending + demand;
        // Costs are relative to serving in full, as J(0) = 0.
        let (mut best, mut least) = (0.0, 0.0);
        for (from, to, later) in self.later.iter().take_while(|(from, ..)| *from < demand) {
            let u =
                ((load - later.linear / 2.0) / (1.0 + later.square)).clamp(*from, to.min(demand));
            let cost = u * (u - 2.0 * load) + later.at(&u);
            if cost < least {
                (best, least) = (u, cost);
            }
        }
        best
    }
}
