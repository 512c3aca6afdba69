//! Closed forms for the plans "defer n times, then serve in full" and "defer for ever".
//!
//! With q = 1 − p and s = √q, write Dₙ = ((1 + s)ⁿ⁺¹ − (1 − s)ⁿ⁺¹)/(2s), Tₙ = D₀ + … + Dₙ and
//! Gₙ = 1 + p + … + pⁿ⁻¹. D and T are built from sums of positive terms, so nothing cancels as
//! p → 1. `docs/optimal-policy.md` derives every formula here.
//!
//! Under the linear waiting cost the plans are the same, with no fee and with qψ − d/2 in place of
//! qψ. An *epoch* is a state at which one plan becomes cheaper than another, so that the optimal
//! policy changes line.

use super::always_defer_border;
use super::optimal::limit_curvature;
use crate::model::{Affine, Model, Quadratic, Waiting};
use crate::number::Scalar;

/// The plan "defer n times, then serve in full".
#[derive(Clone, Debug)]
pub(crate) struct Plan<S> {
    /// Dₙ₋₁.
    pub d: S,
    /// Tₙ₋₂.
    pub t: S,
    /// Gₙ.
    pub g: S,
    /// (Dₙ₋₁ − Gₙ)/q, which has a limit at p = 1.
    pub h: S,
}

impl<S: Scalar> Plan<S> {
    /// n = 0.
    pub fn serve_now() -> Self {
        Self {
            d: S::int(0),
            t: S::int(0),
            g: S::int(0),
            h: S::int(0),
        }
    }

    /// n = 1.
    pub fn defer_once() -> Self {
        Self {
            d: S::int(1),
            t: S::int(0),
            g: S::int(1),
            h: S::int(0),
        }
    }

    /// The plan whose number of deferrals is the sum of these two plans'. The formulas follow from
    /// (1 + s)ⁿ = 1 + qTₙ₋₂ + sDₙ₋₁.
    pub fn then(&self, other: &Self, model: &Model<S>) -> Self {
        let q = model.q();
        let even = |plan: &Self| S::int(1) + q.clone() * &plan.t;
        Self {
            d: even(self) * &other.d + even(other) * &self.d,
            t: even(self) * &other.t + &self.t + self.d.clone() * &other.d,
            g: (S::int(1) - q.clone() * &self.g) * &other.g + &self.g,
            h: self.t.clone() * &other.d
                + self.d.clone() * &other.t
                + self.g.clone() * &other.g
                + &self.h
                + &other.h,
        }
    }

    /// The plan with one more deferral.
    pub fn next(&self, model: &Model<S>) -> Self {
        Self {
            d: S::int(1) + model.q() * &self.t + &self.d,
            t: self.t.clone() + &self.d,
            g: S::int(1) + self.g.clone() * model.arrival_probability(),
            h: self.h.clone() + &self.t + &self.g,
        }
    }

    /// The first deferral: (Dₙ₋₁x + qψ(Tₙ₋₂ + Gₙ))/Dₙ.
    pub fn rule(&self, model: &Model<S>) -> Affine<S> {
        let divisor = self.next(model).d;
        let lift = drift(model) * (self.t.clone() + &self.g);
        Affine::new(self.d.clone() / &divisor, lift / divisor)
    }

    /// The plan's cost, minus the cost ψ²/q of never deferring from an empty system. Its value at 0
    /// is (d − qψ²)Gₙ + ψ(y₁ + pⁿyₙ), with first and last deferrals y₁ and yₙ = qψTₙ₋₁/Dₙ.
    pub fn relative_cost(&self, model: &Model<S>) -> Quadratic<S> {
        let (_, psi, d) = model.p_psi_d();
        let (rule, next) = (self.rule(model), self.next(model));
        if model.waiting() == Waiting::Linear {
            // With c = qψ − d/2 it is −c·Σ pᵏ⁻¹yₖ, in a form that does not divide by q.
            let Self { d: last, t, g, h } = self.clone();
            let sum = g * (next.t + &t) + t.squared() - h * (last + S::int(1));
            return cost_of_rule(model, &rule, -(drift(model).squared() * sum / next.d));
        }
        let last = model.q() * &psi * next.t / next.d;
        let at_zero = (d - model.q() * &psi * &psi) * &self.g
            + ((S::int(1) - model.q() * &self.g) * last + &rule.intercept) * psi;
        cost_of_rule(model, &rule, at_zero)
    }

    /// The state above which one more deferral is cheaper: √(d·Dₙ·Dₙ₊₁) − qψTₙ.
    pub fn epoch_to_next(&self, model: &Model<S>) -> S {
        let next = self.next(model);
        let after = next.next(model);
        (next.d * model.waiting_price().constant * after.d).sqrt() - drift(model) * after.t
    }

    /// The state above which deferring for ever is cheaper: √(K·Dₙ·A) − ψ(A − 1), where
    /// A = (1 + s)ⁿ⁺¹ and K = d/q − (1 − s)ψ². For p < 1, outside the always-defer regime.
    pub fn epoch_to_forever(&self, model: &Model<S>) -> S {
        let (_, psi, d) = model.p_psi_d();
        let (next, s) = (self.next(model), model.q().sqrt());
        let growth = model.q() * next.t + s * &next.d;
        // K as a sum of terms that are not negative in this regime, even after rounding.
        let border = always_defer_border(model);
        let k = (d - &border) / model.q() + border;
        (k * next.d * (S::int(1) + &growth)).sqrt() - psi * growth
    }
}

/// The right side qψ of a plan's first-order conditions, minus d/2 under the linear waiting cost.
pub(crate) fn drift<S: Scalar>(model: &Model<S>) -> S {
    match model.waiting() {
        Waiting::Linear => model.q() * model.demand() - model.waiting_cost().clone().half(),
        _ => model.q() * model.demand(),
    }
}

/// The plan "defer for ever": (x + sψ)/(1 + s). The linear waiting cost needs p < 1, and the
/// quadratic one needs p < 1 or d > 0.
pub(crate) fn forever_rule<S: Scalar>(model: &Model<S>) -> Affine<S> {
    let a = limit_curvature(model);
    let slope = S::int(1) / (S::int(1) + &a);
    let intercept = match model.waiting() {
        Waiting::Fixed => a * model.demand() * &slope,
        _ => drift(model) / (model.q() + a),
    };
    Affine::new(slope, intercept)
}

/// What a request saves on average, before any fixed fee, if an empty system defers for ever:
/// (1 + a)·y₁², where y₁ is the first deferral.
pub(crate) fn forever_saving<S: Scalar>(model: &Model<S>) -> S {
    let rule = forever_rule(model);
    rule.intercept.clone() / rule.slope * rule.intercept
}

/// The cost J′ of deferring for ever, minus ψ²/q. Its value at 0 is (d − qψ²/(1 + s))/q, for p < 1.
pub(crate) fn forever_relative_cost<S: Scalar>(model: &Model<S>) -> Quadratic<S> {
    let at_zero = (model.waiting_cost().clone() - always_defer_border(model)) / model.q();
    cost_of_rule(model, &forever_rule(model), at_zero)
}

/// (1 − p)(1 + s)ψ². Deferring for ever is optimal on an interval of states when d is below this.
pub(crate) fn forever_border<S: Scalar>(model: &Model<S>) -> S {
    model.q() * (S::int(1) + model.q().sqrt()) * model.demand().clone().squared()
}

/// The cost of a plan from its first rule and its value at 0. By the envelope theorem the
/// derivative of the cost is twice the load, 2(ψ + x − rule(x)).
pub(crate) fn cost_of_rule<S: Scalar>(
    model: &Model<S>,
    rule: &Affine<S>,
    at_zero: S,
) -> Quadratic<S> {
    let linear = S::int(2) * (model.demand().clone() - &rule.intercept);
    Quadratic::new(S::int(1) - &rule.slope, linear, at_zero)
}
