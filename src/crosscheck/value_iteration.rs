//! Value iteration on the Bellman equation, with argmin and no closed form.
//!
//! Write J(x) = (ψ + x)² + W(x). Each action's cost less (ψ + x)² is affine in x, so W is concave.
//! W is kept on a grid of step h and interpolated linearly, which never overestimates it. On each
//! cell the objective in u is then a parabola 2u² + …, at most h²/2 below its chord. So one sweep
//! is within h²/2 of the true operator T at every node, and as T contracts by p,
//!
//! |J − J*| ≤ (r + h²/2)/(1 − p) at the nodes, where r is the change in the last sweep.
//!
//! The objective is not convex, so a sweep scans all nodes and runs Brent's method in every cell
//! that could hold the minimum. Sweeps stop when r ≤ h²/8. A quadratic waiting cost makes the
//! parabola (2 + d)u² + …, and so multiplies each h² here by 1 + d/2.

use super::minimise::{Minimum, minimise};
use crate::model::{Model, Quadratic};
use crate::{Error, Result};

/// With J ≥ ψ²/(2(1 − p)), this many cells keep the relative error bound below 1e-6.
const CELLS: usize = 1280;

/// A first solution on this grid saves most of the sweeps on the fine one.
const COARSE_CELLS: usize = 80;

const MOST_SWEEPS: usize = 200;
const MOST_EVALUATIONS: usize = 100_000;

/// Brent's tolerance as a share of a cell. It adds under 1e-5·h² to the error of a sweep.
const CELL_TOLERANCE: f64 = 1e-3;

/// A cost function on a grid, and the actions that gave it.
#[derive(Clone, Debug)]
pub(crate) struct Grid {
    p: f64,
    psi: f64,
    price: Quadratic<f64>,
    /// W at the nodes.
    concave: Vec<f64>,
    actions: Vec<f64>,
    /// A bound on the error of J at the nodes, rounding included.
    pub error_bound: f64,
}

impl Grid {
    /// The cost function `start`, for which start(x) − x² must be concave.
    fn sample(model: &Model<f64>, cells: usize, start: impl Fn(f64) -> f64) -> Self {
        let (p, psi, _) = model.p_psi_d();
        let states = (0..=cells).map(|i| psi * (i as f64 / cells as f64));
        let concave = states.map(|x| start(x) - (psi + x).powi(2)).collect();
        Self {
            p,
            psi,
            price: model.waiting_price(),
            concave,
            actions: vec![0.0; cells + 1],
            error_bound: 0.0,
        }
    }

    /// The fixed point of the Bellman operator, reached from the cost function `start`.
    pub fn solve(model: &Model<f64>, start: impl Fn(f64) -> f64) -> Result<Self> {
        let coarse = Self::sample(model, COARSE_CELLS, start).converge()?;
        Self::sample(model, CELLS, |x| coarse.cost(x)).converge()
    }

    /// Jₖ for k = 0, …, `last`: plain sweeps from J₋₁(x) = x².
    pub fn stages(model: &Model<f64>, last: usize) -> Result<Vec<Self>> {
        let mut grid = Self::sample(model, CELLS, |x| x * x);
        (0..=last)
            .map(|_| {
                grid.sweep()?;
                grid.error_bound = grid.p * grid.error_bound + grid.computed_sweep_error();
                Ok(grid.clone())
            })
            .collect()
    }

    /// The distance h between nodes.
    pub fn step(&self) -> f64 {
        self.psi / (self.concave.len() - 1) as f64
    }

    fn sweep_error(&self) -> f64 {
        self.step().powi(2) * (2.0 + self.price.square) / 4.0
    }

    /// The error of a sweep as it is computed: that of interpolation, of Brent's method, and of
    /// rounding the parameters and the sums.
    fn computed_sweep_error(&self) -> f64 {
        let largest = self
            .nodes()
            .fold(0.0, |most, (_, best)| best.value.abs().max(most));
        1.001 * self.sweep_error() + 32.0 * f64::EPSILON * largest
    }

    fn node(&self, i: usize) -> f64 {
        self.psi * (i as f64 / (self.concave.len() - 1) as f64)
    }

    /// Each node with its best action and its cost.
    pub fn nodes(&self) -> impl Iterator<Item = (f64, Minimum)> {
        (0..self.concave.len()).map(|i| {
            let x = self.node(i);
            (
                x,
                Minimum {
                    at: self.actions[i],
                    value: (self.psi + x).powi(2) + self.concave[i],
                },
            )
        })
    }

    /// The interpolated J.
    pub fn cost(&self, x: f64) -> f64 {
        let place = x / self.step();
        let i = (place as usize).min(self.concave.len() - 2);
        let (left, right) = (self.concave[i], self.concave[i + 1]);
        (self.psi + x).powi(2) + left + (place - i as f64) * (right - left)
    }

    /// The right side of the Bellman equation, with the fee charged even at u = 0.
    fn deferring(&self, x: f64, u: f64) -> f64 {
        (self.psi + x - u).powi(2)
            + self.price.at(&u)
            + self.p * self.cost(u)
            + (1.0 - self.p) * u * u
    }

    /// The right side of the Bellman equation.
    fn objective(&self, x: f64, u: f64) -> f64 {
        if u > 0.0 {
            self.deferring(x, u)
        } else {
            (self.psi + x).powi(2) + self.p * self.cost(0.0)
        }
    }

    /// Whether it is certain that no action from `low` to `high` is optimal at the node `x`.
    ///
    /// Interpolation never overestimates, so the objective of an optimal action is at most the error
    /// bound above the true J, and at most twice that above the computed one.
    pub fn rules_out(&self, x: f64, low: f64, high: f64) -> bool {
        let mut least = self.objective(x, low);
        if low < high {
            let covering = low - self.step()..=high + self.step();
            let nodes = self.nodes().filter(|(u, _)| covering.contains(u));
            let lowest = nodes.map(|(u, _)| self.deferring(x, u) - self.sweep_error());
            least = lowest.fold(least, f64::min);
        }
        least - self.cost(x) > 2.0 * self.error_bound
    }

    /// Each node u, with the cost of deferring it from the state 0.
    fn costs_from_empty(&self) -> Vec<Minimum> {
        self.nodes()
            .map(|(u, _)| Minimum {
                at: u,
                value: self.deferring(0.0, u),
            })
            .collect()
    }

    fn best(&self, x: f64, from_empty: &[Minimum]) -> Result<Minimum> {
        let offset = x * (x + 2.0 * self.psi);
        let values: Vec<f64> = from_empty
            .iter()
            .map(|node| node.value + offset - 2.0 * x * node.at)
            .collect();
        let mut best = Minimum {
            at: 0.0,
            value: self.objective(x, 0.0),
        };
        let lowest = values.iter().fold(
            best.value,
            |low, &value| if value < low { value } else { low },
        );
        let within_reach = lowest + self.sweep_error();
        for (i, ends) in values.windows(2).enumerate() {
            if ends[0] <= within_reach || ends[1] <= within_reach {
                let (low, high) = (from_empty[i].at, from_empty[i + 1].at);
                best = best.or(minimise(
                    |u| self.deferring(x, u),
                    low,
                    high,
                    CELL_TOLERANCE,
                )?);
            }
        }
        Ok(best)
    }

    /// Applies the operator at every node, and returns the largest change.
    fn sweep(&mut self) -> Result<f64> {
        let from_empty = self.costs_from_empty();
        let best = from_empty
            .iter()
            .map(|node| self.best(node.at, &from_empty));
        let best = best.collect::<Result<Vec<_>>>()?;
        self.actions = best.iter().map(|choice| choice.at).collect();
        let (low, high) = self.store(best.iter().map(|choice| choice.value).collect());
        Ok(high.max(-low))
    }

    /// Replaces J at the nodes, and returns the least and the greatest change.
    fn store(&mut self, costs: Vec<f64>) -> (f64, f64) {
        let mut span = (f64::INFINITY, f64::NEG_INFINITY);
        for (i, cost) in costs.into_iter().enumerate() {
            let new = cost - (self.psi + self.node(i)).powi(2);
            let change = new - std::mem::replace(&mut self.concave[i], new);
            span = (span.0.min(change), span.1.max(change));
        }
        span
    }

    /// Cheap sweeps with the actions held fixed. They only speed things up: the error bound rests
    /// on the full sweep that follows.
    fn evaluate_actions(&mut self) -> Result<()> {
        for _ in 0..MOST_EVALUATIONS {
            let costs = self
                .nodes()
                .map(|(x, action)| self.objective(x, action.at))
                .collect();
            let (low, high) = self.store(costs);
            if high - low <= self.sweep_error() / 64.0 {
                // A change that is the same at every node comes again in each later sweep, times p.
                // Those changes are all added at once.
                let rest = self.p / (1.0 - self.p) * (low + high) / 2.0;
                self.concave.iter_mut().for_each(|w| *w += rest);
                return Ok(());
            }
        }
        Err(too_slow())
    }

    fn converge(mut self) -> Result<Self> {
        for _ in 0..MOST_SWEEPS {
            let change = self.sweep()?;
            if change <= self.sweep_error() / 4.0 {
                self.error_bound = (change + self.computed_sweep_error()) / (1.0 - self.p);
                return Ok(self);
            }
            self.evaluate_actions()?;
        }
        Err(too_slow())
    }

    /// The states at which the action rises by more than `least_size`, each found by bisection.
    pub fn jumps(&self, least_size: f64) -> Result<Vec<f64>> {
        let from_empty = self.costs_from_empty();
        let mut jumps = Vec::new();
        for (i, pair) in self.actions.windows(2).enumerate() {
            if pair[1] - pair[0] > least_size {
                let (mut low, mut high) = (self.node(i), self.node(i + 1));
                for _ in 0..30 {
                    let middle = (low + high) / 2.0;
                    let jumped = self.best(middle, &from_empty)?.at > (pair[0] + pair[1]) / 2.0;
                    *(if jumped { &mut high } else { &mut low }) = middle;
                }
                jumps.push(low);
            }
        }
        Ok(jumps)
    }
}

fn too_slow() -> Error {
    Error::Limit("value iteration did not converge within its cap; use a p further from 1".into())
}
