//! The cost function of any policy, in closed form.
//!
//! [0, ψ] is cut until the policy maps each cell into a single cell. The cost is then one
//! quadratic on each cell, and the equation J = c + p·J∘π is solved along the graph of cells.

use super::cells::{Cells, Step};
use super::{Affine, CostFunction, Model, Policy, Quadratic, Widened};
use crate::number::{Number, Real, abs, power};
use crate::{Error, Result};

/// A policy's cost function J, in parts that stay finite as p → 1 if every state leads back to 0.
pub(crate) struct Evaluation<W> {
    pub model: Model<W>,
    /// J − J(0).
    pub relative: CostFunction<W>,
    /// (1 − p)·J(0).
    pub per_request: W,
}

impl<S: Number> Model<S> {
    /// The expected cost of the rest of a run of arrivals under any policy, from each state.
    ///
    /// In `f64`, the error of a value is at most 1e-9 times the sum of that value and ψ².
    ///
    /// ```
    /// use deferlab::{Model, Policy};
    ///
    /// let model = Model::new(0.5, 2.0, 1.0)?;
    /// let cost = model.cost_function(&Policy::never_defer(&model))?;
    /// // This slot serves 3, and on average one more request follows.
    /// assert_eq!(cost.at(&1.0)?, 9.0 + 4.0);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// At p = 1, where it is infinite; if the policy is for another ψ; or if the function needs
    /// more than [`MAX_PIECES`](super::MAX_PIECES) pieces, as it can when a slope is steeper than 1,
    /// or more than a few seconds of work. In `f64`, also if it is too steep for coefficients in
    /// `f64` to give that accuracy.
    pub fn cost_function(&self, policy: &Policy<S>) -> Result<CostFunction<S>> {
        self.require_finite_runs()?;
        let found = self.examine(policy, Evaluation::of::<S>)?;
        CostFunction::narrowed(
            &found
                .relative
                .raised(&(found.per_request / found.model.q())),
        )
    }
}

impl<W: Number> Evaluation<W> {
    /// Evaluates `policy`, in the wide arithmetic of `S`.
    pub fn of<S: Number<Wide = W>>(exact: &Model<Real>, policy: &Policy<Real>) -> Result<Self> {
        let cells = policy.closed_cells()?;
        let widened = Widened::<S>::for_cells(&cells);
        let (model, cells) = (widened.model(exact), widened.cells(&cells));
        let graph = Graph {
            model: &model,
            cells: &cells,
        };
        let bounds = exact.cost_per_request(policy)?;
        let per_request = if bounds.low == bounds.high {
            widened.number(&bounds.low)
        } else {
            // The states never repeat, but the cells that they lie in do, so the cost follows from
            // the graph of cells.
            graph.solve(&W::int(0), None)?[0].constant.clone() * model.q()
        };
        let mut costs = graph.solve(&per_request, Some(Quadratic::zero()))?;
        // The point 0 needs no piece of its own if the cost is continuous there.
        if abs(costs[1].constant.clone()) <= W::rounding() * model.demand().clone().squared() {
            costs[0] = costs[1].clone();
        }
        let mut costs = costs.into_iter();
        let relative = cells.map(|_| costs.next().expect("one cost for each cell"));
        Ok(Self {
            model,
            relative: relative.merged(),
            per_request,
        })
    }
}

struct Graph<'a, S> {
    model: &'a Model<S>,
    cells: &'a Cells<S>,
}

impl<S: Number> Graph<'_, S> {
    fn step(&self, cell: usize) -> &Step<S> {
        &self.cells.pieces()[cell].formula
    }

    /// Solves H = c − `rebate` + p·H∘π on every cell, given H on the first if it is known.
    fn solve(&self, rebate: &S, first: Option<Quadratic<S>>) -> Result<Vec<Quadratic<S>>> {
        let count = self.cells.pieces().len();
        let mut costs = vec![None; count];
        costs[0] = first;
        let mut visited = vec![false; count];
        for start in 0..count {
            let mut path = Vec::new();
            let mut cell = start;
            while costs[cell].is_none() && !visited[cell] {
                visited[cell] = true;
                path.push(cell);
                cell = self.step(cell).next;
            }
            let mut later = match costs[cell].clone() {
                Some(known) => known,
                None => {
                    let cycle: Vec<usize> =
                        path.iter().copied().skip_while(|&c| c != cell).collect();
                    self.cost_on_cycle(&cycle, rebate)?
                }
            };
            for &cell in path.iter().rev() {
                later = self.back_up(cell, &later, rebate);
                costs[cell] = Some(later.clone());
            }
        }
        Ok(costs.into_iter().flatten().collect())
    }

    fn back_up(&self, cell: usize, later: &Quadratic<S>, rebate: &S) -> Quadratic<S> {
        let step = self.step(cell);
        let future = later
            .after(&step.rule)
            .times(self.model.arrival_probability());
        let cost = self.model.stage_cost(&step.rule, step.defers);
        cost.plus(&future).raised(&-rebate.clone())
    }

    /// H on the first cell of a cycle. Going once round the cycle gives
    /// H(x) = lap(x) + w·H(ax + b), which is a triangular system in the coefficients of H.
    fn cost_on_cycle(&self, cycle: &[usize], rebate: &S) -> Result<Quadratic<S>> {
        self.model.require_finite_runs().map_err(|_| {
            Error::Undefined(
                "at p = 1 some states never lead back to an empty system under this policy, \
                 so its cost from them has no finite relative value; use a p below 1"
                    .into(),
            )
        })?;
        let (mut lap, mut map) = (Quadratic::zero(), Affine::identity());
        for &cell in cycle.iter().rev() {
            lap = self.back_up(cell, &lap, rebate);
            map = map.after(&self.step(cell).rule);
        }
        let w = power(self.model.arrival_probability(), cycle.len());
        let (a, b) = (&map.slope, &map.intercept);
        let square = lap.square / (S::int(1) - w.clone() * a * a);
        let linear = (lap.linear + S::int(2) * &w * &square * a * b) / (S::int(1) - w.clone() * a);
        let constant = (lap.constant + (square.clone() * b + &linear) * b * &w) / (S::int(1) - w);
        Ok(Quadratic::new(square, linear, constant))
    }
}
