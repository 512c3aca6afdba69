//! One check at one parameter point, and the comparisons that many checks share.

use std::cmp::Ordering;

use super::claim::Finding;
use super::paper::Paper;
use super::samples::Case;
use crate::crosscheck::game;
use crate::crosscheck::simulation::{Estimate, Simulation};
use crate::crosscheck::value_iteration::Grid;
use crate::number::{Interval, power};
use crate::{CostFunction, Error, Model, Number, Policy, Real, Regime, Result, Scalar, Waiting};

/// The most terms of a recursion or a series.
pub(super) const MOST_TERMS: usize = 200_000;

const SLOTS: u64 = 400_000;
const SEED: u64 = 1;

/// With fewer cycles, the normal approximation is too poor 5 standard errors out.
const LEAST_CYCLES: u64 = 500;

pub(super) struct Trial<'a> {
    pub paper: &'a Paper,
    pub case: &'a Case,
    pub model: &'a Model<Real>,
    pub float: &'a Model<f64>,
    pub p: &'a Real,
    pub psi: &'a Real,
    pub d: &'a Real,
    pub bits: u32,
}

impl<'a> Trial<'a> {
    pub fn new(paper: &'a Paper, case: &'a Case, bits: u32) -> Self {
        let model = &case.model;
        let (p, psi, d) = (
            model.arrival_probability(),
            model.demand(),
            model.waiting_cost(),
        );
        Self {
            paper,
            case,
            model,
            float: &case.float,
            p,
            psi,
            d,
            bits,
        }
    }

    /// Runs `check` on the same parameters, under another waiting cost.
    pub fn under<T>(&self, waiting: Waiting, check: impl FnOnce(&Trial) -> T) -> T {
        check(&Trial::new(
            self.paper,
            &Case::new(self.model.clone().with_waiting(waiting)),
            self.bits,
        ))
    }

    /// The model with another p.
    pub fn with_p(&self, p: Real) -> Result<Model<Real>> {
        Model::new(p, self.psi.clone(), self.d.clone())
    }

    /// `steps` + 1 states, evenly spaced from 0 to ψ.
    pub fn states(&self, steps: i32) -> impl Iterator<Item = Real> {
        (0..=steps).map(move |i| self.psi * i / steps)
    }

    pub fn float_states(&self, steps: i32) -> impl Iterator<Item = f64> {
        (0..=steps).map(move |i| self.float.demand() * (f64::from(i) / f64::from(steps)))
    }

    pub fn optimal_policy(&self) -> Result<Policy<Real>> {
        (self.paper.optimal_policy)(self.model)
    }

    pub fn equilibrium(&self) -> Result<Policy<Real>> {
        (self.paper.equilibrium)(self.model)
    }

    /// Whether the Bellman residual is zero. Where π* has infinitely many pieces and the list stops
    /// at 1e-6·ψ from ψ, the residual must be below 1e-10·ψ².
    pub fn is_optimal(&self, policy: &Policy<Real>) -> Result<bool> {
        let cut_short =
            self.model.optimum().regime() == Regime::Accumulating && policy.pieces().len() > 1;
        let allowed = if cut_short {
            self.psi * self.psi * Real::ratio(1, 10_000_000_000)
        } else {
            Real::int(0)
        };
        Ok(self.model.bellman_residual(policy)? <= allowed)
    }

    /// Whether it is optimal, and has the library's optimal average cost.
    pub fn is_the_optimum(&self, policy: &Policy<Real>) -> Result<bool> {
        Ok(self.is_optimal(policy)?
            && self.model.average_cost(policy)?.high == self.model.optimum().average_cost())
    }

    pub fn is_equilibrium(&self, policy: &Policy<Real>) -> Result<bool> {
        Ok(self.model.nash_regret(policy)? == Real::int(0))
    }

    /// The model on intervals, with bits to spare for the steps of a recursion, which shrink like
    /// powers of p.
    pub fn on_intervals(&self) -> (Model<Interval>, u32) {
        let halvings = std::iter::successors(Some(self.p.clone()), |x| Some(x * 2));
        let smallness = halvings.take_while(|x| *x < Real::int(1)).count() as u32;
        let working = self.bits + 128 + 4 * smallness;
        (self.model.convert(|x| x.to_interval(working)), working)
    }

    /// 2^−bits of `value`.
    pub fn sliver_of(&self, value: &Real) -> Real {
        value * power(&Real::ratio(1, 2), self.bits as usize)
    }

    /// Whether `terms` move strictly in `direction` from each to the next, stay short of `limit`,
    /// and come within a sliver of it.
    pub fn approaches(
        &self,
        terms: impl Iterator<Item = Interval>,
        direction: Ordering,
        limit: &Real,
    ) -> Result<bool> {
        let working = self.on_intervals().1;
        let sliver = self.sliver_of(limit);
        let near = if direction.is_lt() {
            limit + sliver
        } else {
            limit - sliver
        };
        let (limit, near) = (limit.to_interval(working), near.to_interval(working));
        let moves = |from: &Interval, to: &Interval| {
            let unknown = || {
                Error::Limit(format!(
                    "{working} bits cannot order two terms; raise the bits"
                ))
            };
            Ok(to.compare(from).ok_or_else(unknown)? == direction)
        };
        let mut last: Option<Interval> = None;
        for (k, term) in terms.take(MOST_TERMS).enumerate() {
            if !last.map_or(Ok(true), |last| moves(&last, &term))? || !moves(&term, &limit)? {
                return Ok(false);
            }
            if k >= 2 && term.compare(&near) == Some(direction) {
                return Ok(true);
            }
            last = Some(term);
        }
        Err(too_many_terms())
    }

    /// Whether one of `terms` is within a sliver of `limit`, on either side.
    pub fn reaches(&self, terms: impl Iterator<Item = Interval>, limit: &Real) -> Result<bool> {
        let (working, sliver) = (self.on_intervals().1, self.sliver_of(limit));
        let [low, high] = [limit - &sliver, limit + &sliver].map(|end| end.to_interval(working));
        let is_near =
            |term: Interval| [low.compare(&term), term.compare(&high)] == [Some(Ordering::Less); 2];
        terms
            .take(MOST_TERMS)
            .any(is_near)
            .then_some(true)
            .ok_or_else(too_many_terms)
    }

    /// The cost function of `policy` against value iteration, as a share of that method's own error
    /// bound, with room for rounding.
    pub fn blind_values_within_bound(&self, policy: &Policy<Real>) -> Result<Finding> {
        let (grid, cost) = (
            self.case.grid()?,
            self.model.cost_function(policy)?.to_f64(),
        );
        let errors = grid.nodes().map(|(x, blind)| {
            (blind.value - cost.value(&x)) / (grid.error_bound + 1e-12 * cost.value(&x))
        });
        Ok(Finding::within(1.0, errors))
    }

    /// The cost function of `policy` against value iteration.
    pub fn blind_values(&self, policy: &Policy<Real>) -> Result<Finding> {
        let grid = self.case.grid()?;
        Ok(Finding::within(
            1e-6,
            value_errors(grid, &self.model.cost_function(policy)?),
        ))
    }

    /// `policy` against the actions of value iteration, at the nodes and by the measure that `gap`
    /// gives from (blind action, policy's action). The error is in grid steps; a node at which the
    /// two actions cost the same within the error bound counts as agreeing.
    pub fn blind_actions(
        &self,
        policy: &Policy<Real>,
        gap: fn(f64, f64) -> f64,
    ) -> Result<Finding> {
        let (grid, policy) = (self.case.grid()?, policy.to_f64());
        let errors = grid.nodes().map(|(x, blind)| {
            let action = policy.action(&x);
            let steps = gap(blind.at, action) / grid.step();
            let tied = grid.objective(x, action) - blind.value <= 2.0 * grid.error_bound;
            if steps.abs() > 2.0 && tied {
                0.0
            } else {
                steps
            }
        });
        Ok(Finding::within(2.0, errors))
    }

    /// The regret of `policy` by numerical best responses, over ψ², at 65 even states and at the
    /// ends and middle of each piece.
    pub fn blind_regret(&self, policy: &Policy<f64>) -> Result<Finding> {
        let marks = policy
            .pieces()
            .iter()
            .flat_map(|piece| [piece.from, piece.midpoint()]);
        let regret = game::regret(self.float, policy, self.float_states(64).chain(marks))?;
        Ok(Finding::within(
            1e-9,
            [regret / self.float.demand().powi(2)],
        ))
    }

    /// Simulates `policy`, and measures one of the estimates against `exact` in standard errors.
    pub fn simulated(
        &self,
        policy: &Policy<Real>,
        pick: fn(Simulation) -> Estimate,
        exact: &Real,
    ) -> Result<Finding> {
        let too_short = || {
            Error::Limit(format!(
                "{SLOTS} slots give fewer than {LEAST_CYCLES} runs of arrivals; use a p further \
                 from 0 and 1"
            ))
        };
        let estimate = match self.float.simulate(&policy.to_f64(), SLOTS, SEED) {
            Ok(run) if run.cycles >= LEAST_CYCLES => pick(run),
            Ok(_) | Err(Error::OutOfRange { .. }) => return Err(too_short()),
            Err(error) => return Err(error),
        };
        let error = estimate.mean - exact.to_f64();
        Ok(Finding::within(
            5.0,
            [if error == 0.0 {
                0.0
            } else {
                error / estimate.standard_error
            }],
        ))
    }
}

/// The relative error of `grid` at each node. One that breaks the grid's own error bound, with
/// room for rounding, counts as infinite.
pub(super) fn value_errors(grid: &Grid, cost: &CostFunction<Real>) -> Vec<f64> {
    let cost = cost.to_f64();
    let errors = grid.nodes().map(|(x, blind)| {
        let exact = cost.value(&x);
        let error = (blind.value - exact).abs();
        if error <= grid.error_bound + 1e-12 * exact {
            error / exact
        } else {
            f64::INFINITY
        }
    });
    errors.collect()
}

/// The relative error of `found`.
pub(super) fn relative(found: f64, exact: &Real) -> f64 {
    found / exact.to_f64() - 1.0
}

/// The greatest amount by which `upper` defers more than `lower`, over all states.
pub(super) fn most_above(upper: &Policy<Real>, lower: &Policy<Real>) -> Real {
    let gap = upper.zip(lower, |a, b| {
        crate::Quadratic::new(
            Real::int(0),
            &a.slope - &b.slope,
            &a.intercept - &b.intercept,
        )
    });
    gap.supremum()
}

/// The greatest difference between the actions of two policies.
pub(super) fn most_apart(a: &Policy<Real>, b: &Policy<Real>) -> Real {
    most_above(a, b).max(most_above(b, a))
}

pub(super) fn too_many_terms() -> Error {
    Error::Limit(format!(
        "more than {MOST_TERMS} terms are needed; use fewer bits, or a p further from 0 and 1"
    ))
}
