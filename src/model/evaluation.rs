//! The cost function of any policy, in closed form.
//!
//! [0, ψ] is cut until the policy maps each cell into a single cell. The cost is then one
//! quadratic on each cell, and the equation J = c + p·J∘π is solved along the graph of cells.

use super::{Affine, CostFunction, Model, Policy, Quadratic};
use crate::number::{Number, power};
use crate::{Error, Result};

impl<S: Number> Model<S> {
    /// The expected cost of the rest of a run of arrivals under any policy, from each state.
    ///
    /// # Errors
    ///
    /// At p = 1, where it is infinite; if the policy is for another ψ; or if the function needs
    /// more than [`MAX_PIECES`](super::MAX_PIECES) pieces, as it can when a slope is steeper than 1.
    pub fn cost_function(&self, policy: &Policy<S>) -> Result<CostFunction<S>> {
        self.require_finite_runs()?;
        let (relative, per_request) = self.evaluate(policy)?;
        Ok(relative.raised(&(per_request / self.q())))
    }

    /// J − J(0) and (1 − p)·J(0) for the policy's cost function J. Both stay finite as p → 1 if
    /// every state leads back to 0.
    pub(crate) fn evaluate(&self, policy: &Policy<S>) -> Result<(CostFunction<S>, S)> {
        self.check_policy(policy)?;
        let cells = policy.split_until_closed()?;
        let mut graph = Graph {
            model: self,
            steps: Vec::new(),
        };
        for cell in cells.pieces() {
            let action = policy.typical_action(cell);
            graph.steps.push(Step {
                cost: self.stage_cost(&cell.formula, action > S::int(0)),
                rule: cell.formula.clone(),
                next: cells.index_of(&action),
            });
        }
        let per_request = self.cost_per_request(policy)?;
        let per_request = if per_request.low == per_request.high {
            per_request.low
        } else {
            // The states wander without repeating, but their cells do repeat.
            graph.solve(&S::int(0), None)?[0].constant.clone() * self.q()
        };
        let mut costs = graph.solve(&per_request, Some(Quadratic::zero()))?;
        // The point 0 needs no piece of its own if the cost is continuous there.
        if costs[1].constant == S::int(0) {
            costs[0] = costs[1].clone();
        }
        let mut costs = costs.into_iter();
        let relative = cells.map(|_| costs.next().expect("one cost for each cell"));
        Ok((relative.merged(), per_request))
    }
}

/// What happens on one cell.
struct Step<S> {
    rule: Affine<S>,
    cost: Quadratic<S>,
    next: usize,
}

struct Graph<'a, S> {
    model: &'a Model<S>,
    steps: Vec<Step<S>>,
}

impl<S: Number> Graph<'_, S> {
    /// Solves H = c − `rebate` + p·H∘π on every cell, given H on the first if it is known.
    fn solve(&self, rebate: &S, first: Option<Quadratic<S>>) -> Result<Vec<Quadratic<S>>> {
        let mut costs = vec![None; self.steps.len()];
        costs[0] = first;
        let mut visited = vec![false; self.steps.len()];
        for start in 0..self.steps.len() {
            let mut path = Vec::new();
            let mut cell = start;
            while costs[cell].is_none() && !visited[cell] {
                visited[cell] = true;
                path.push(cell);
                cell = self.steps[cell].next;
            }
            let mut later = match costs[cell].clone() {
                Some(known) => known,
                None => {
                    let cycle: Vec<usize> =
                        path.iter().copied().skip_while(|&c| c != cell).collect();
                    self.round(&cycle, rebate)?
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
        let step = &self.steps[cell];
        let future = later
            .after(&step.rule)
            .times(self.model.arrival_probability());
        step.cost.plus(&future).raised(&-rebate.clone())
    }

    /// H on the first cell of a cycle. One lap gives H = lap + w·H(ax + b), which is triangular
    /// in the coefficients of H.
    fn round(&self, cycle: &[usize], rebate: &S) -> Result<Quadratic<S>> {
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
            map = map.after(&self.steps[cell].rule);
        }
        let w = power(self.model.arrival_probability(), cycle.len());
        let (a, b) = (&map.slope, &map.intercept);
        let square = lap.square / (S::int(1) - w.clone() * a * a);
        let linear = (lap.linear + S::int(2) * &w * &square * a * b) / (S::int(1) - w.clone() * a);
        let constant = (lap.constant + (square.clone() * b + &linear) * b * &w) / (S::int(1) - w);
        Ok(Quadratic::new(square, linear, constant))
    }
}
