//! One check at one parameter point, and the exact comparisons that many checks share.

use std::cmp::Ordering;

use super::paper::Paper;
use super::samples::Case;
use crate::number::{Interval, power};
use crate::{Error, Model, Number, Policy, Real, Regime, Result, Scalar, Waiting};

/// The most terms of a recursion or a series.
pub(super) const MOST_TERMS: usize = 200_000;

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

    /// Runs `check` on another model.
    pub fn at<T>(&self, model: Model<Real>, check: impl FnOnce(&Trial) -> T) -> T {
        check(&Trial::new(self.paper, &Case::new(model), self.bits))
    }

    /// Runs `check` on the same parameters, under another waiting cost.
    pub fn under<T>(&self, waiting: Waiting, check: impl FnOnce(&Trial) -> T) -> T {
        self.at(self.model.clone().with_waiting(waiting), check)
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

    /// A number that the claim asserts; see [`Paper::stated`].
    pub fn stated(&self, value: Real) -> Real {
        (self.paper.stated)(value)
    }

    /// Whether the Bellman residual is zero. Where π* has infinitely many pieces and the list stops
    /// at 1e-6·ψ from ψ, the residual must be below 1e-10·ψ².
    pub fn is_optimal(&self, policy: &Policy<Real>) -> Result<bool> {
        let residual = self.model.bellman_residual(policy)?;
        if self.model.optimum().regime() != Regime::Accumulating || policy.pieces().len() == 1 {
            return Ok(residual == Real::int(0));
        }
        unless_cut_short(
            self.model,
            residual <= self.psi * self.psi * Real::ratio(1, 10_000_000_000),
        )
    }

    /// Whether it is optimal, and has the library's optimal average cost.
    pub fn is_the_optimum(&self, policy: &Policy<Real>) -> Result<bool> {
        Ok(self.is_optimal(policy)?
            && self.model.average_cost(policy)?.high == self.model.optimum().average_cost())
    }

    pub fn is_equilibrium(&self, policy: &Policy<Real>) -> Result<bool> {
        Ok(self.model.nash_regret(policy)? == Real::int(0))
    }

    /// The model in interval arithmetic, and its precision. That has bits to spare, so that it can
    /// resolve the steps of a recursion, which shrink like powers of p.
    pub fn on_intervals(&self) -> (Model<Interval>, u32) {
        let halvings = std::iter::successors(Some(self.p.clone()), |x| Some(x * 2));
        let smallness = halvings.take_while(|x| *x < Real::int(1)).count() as u32;
        let working = self.bits + 128 + 4 * smallness;
        (self.model.convert(|x| x.to_interval(working)), working)
    }

    /// 2^−bits times `value`: how near a recursion or a series must come to the limit `value`.
    pub fn tolerance_at(&self, value: &Real) -> Real {
        value * power(&Real::ratio(1, 2), self.bits as usize)
    }

    /// Whether `terms` move strictly in `direction` from each to the next, stay short of `limit`,
    /// and come within [`tolerance_at`](Self::tolerance_at) of it.
    pub fn approaches(
        &self,
        terms: impl Iterator<Item = Interval>,
        direction: Ordering,
        limit: &Real,
    ) -> Result<bool> {
        let working = self.on_intervals().1;
        let tolerance = self.tolerance_at(limit);
        let near = if direction.is_lt() {
            limit + tolerance
        } else {
            limit - tolerance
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

    /// Whether one of `terms` is within [`tolerance_at`](Self::tolerance_at) of `limit`, on either
    /// side.
    pub fn reaches(&self, terms: impl Iterator<Item = Interval>, limit: &Real) -> Result<bool> {
        let (working, tolerance) = (self.on_intervals().1, self.tolerance_at(limit));
        let [low, high] =
            [limit - &tolerance, limit + &tolerance].map(|end| end.to_interval(working));
        let is_near =
            |term: Interval| [low.compare(&term), term.compare(&high)] == [Some(Ordering::Less); 2];
        terms
            .take(MOST_TERMS)
            .any(is_near)
            .then_some(true)
            .ok_or_else(too_many_terms)
    }
}

/// The result of an exact check of the optimal policy for `model`. Where its list of pieces is cut
/// short, a failure may be due to that, and so is an error.
pub(super) fn unless_cut_short(model: &Model<Real>, passed: bool) -> Result<bool> {
    if passed || model.optimum().regime() != Regime::Accumulating {
        return Ok(passed);
    }
    Err(Error::Limit(
        "the optimal policy has infinitely many pieces, and those listed do not settle the check"
            .into(),
    ))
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
