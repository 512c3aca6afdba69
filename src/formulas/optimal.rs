//! Section 3 of the paper: optimal scheduling.

use crate::model::{Affine, Model, Waiting};
use crate::number::{Number, Scalar};
use crate::{Error, Result};

/// The expected later cost a·u² + b·u of deferring u, up to a constant. Here a ≥ 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Continuation<S> {
    /// The coefficient of u².
    pub a: S,
    /// The coefficient of u.
    pub b: S,
}

impl<S: Scalar> Continuation<S> {
    /// The amount that is best to defer if the bounds 0 and ψ are ignored: (x + ψ − b/2)/(1 + a).
    pub fn rule(&self, model: &Model<S>) -> Affine<S> {
        let slope = S::int(1) / (S::int(1) + &self.a);
        let intercept = (model.demand().clone() - self.b.clone().half()) * &slope;
        Affine::new(slope, intercept)
    }
}

/// The mean time between the starts of two runs of arrivals, 1/(p(1 − p)), for 0 < p < 1.
pub(crate) fn renewal_mean<S: Scalar>(model: &Model<S>) -> S {
    S::int(1) / (model.q() * model.arrival_probability())
}

/// θ(a, b) = √(d(1 + a)) + b/2 − ψ, the state at which deferring starts to pay.
pub fn threshold<S: Scalar>(model: &Model<S>, later: &Continuation<S>) -> S {
    let fee = model.waiting_price().constant;
    (fee * (S::int(1) + &later.a)).sqrt() + later.b.clone().half() - model.demand()
}

/// ((a − 1)ψ + b)/2 + d/(2ψ), the state at which deferring a whole request starts to pay.
pub(crate) fn whole_threshold<S: Scalar>(model: &Model<S>, later: &Continuation<S>) -> S {
    let (_, psi, d) = model.p_psi_d();
    ((later.a.clone() - S::int(1)) * &psi + &later.b + d / psi).half()
}

/// θ(ā∞, b̄∞). It uses b̄∞/2 − ψ = −ā∞ψ, so that no digits are lost to cancellation as p → 1.
pub(crate) fn limit_threshold<S: Scalar>(model: &Model<S>) -> S {
    let s = model.q().sqrt();
    ((S::int(1) + &s) * model.waiting_cost()).sqrt() - s * model.demand()
}

/// (ā₀, b̄₀) = (1, 2pψ), the later cost if the next request serves in full. Under the quadratic
/// waiting cost no request is ever served in full, so the sequence starts instead from (1 + d, 0),
/// the later cost if no request follows.
pub(crate) fn optimal_first<S: Scalar>(model: &Model<S>) -> Continuation<S> {
    let (p, psi, d) = model.p_psi_d();
    match model.waiting() {
        Waiting::Quadratic => Continuation {
            a: S::int(1) + d,
            b: S::int(0),
        },
        _ => Continuation {
            a: S::int(1),
            b: S::int(2) * p * psi + model.waiting_price().linear,
        },
    }
}

/// (a, b) ↦ (1 − p/(1 + a), p(2aψ + b)/(1 + a)).
pub(crate) fn optimal_step<S: Scalar>(model: &Model<S>, last: &Continuation<S>) -> Continuation<S> {
    let (p, psi, _) = model.p_psi_d();
    let (share, price) = (p / (S::int(1) + &last.a), model.waiting_price());
    Continuation {
        a: S::int(1) + price.square - &share,
        b: (S::int(2) * &last.a * psi + &last.b) * share + price.linear,
    }
}

/// (āₖ, b̄ₖ) for k = 0, 1, …, without end. It starts from (1, 2pψ), and each step takes (a, b)
/// to (1 − p/(1 + a), p(2aψ + b)/(1 + a)).
pub fn optimal_sequence<S: Scalar>(model: &Model<S>) -> impl Iterator<Item = Continuation<S>> {
    std::iter::successors(Some(optimal_first(model)), |last| {
        Some(optimal_step(model, last))
    })
}

/// The limit of [`optimal_sequence`]: ā∞ = √(1 − p) and b̄∞ = 2pψ/(1 + √(1 − p)).
///
/// # Errors
///
/// At p = 1 under the linear waiting cost with d > 0, where b grows without bound.
pub fn optimal_sequence_limit<S: Number>(model: &Model<S>) -> Result<Continuation<S>> {
    if *model.waiting_cost() == S::int(0) {
        return Ok(optimal_limit(&model.clone().with_waiting(Waiting::Fixed)));
    }
    if model.waiting() == Waiting::Linear && model.q() == S::int(0) {
        return Err(Error::Undefined(
            "at p = 1 under the linear waiting cost, b grows without \
            bound; the optimal policy does exist"
                .into(),
        ));
    }
    Ok(optimal_limit(model))
}

/// As [`optimal_sequence_limit`], for any scalar. The linear waiting cost needs p < 1, and the
/// quadratic one needs p < 1 or d > 0.
pub(crate) fn optimal_limit<S: Scalar>(model: &Model<S>) -> Continuation<S> {
    let ((p, psi, d), a) = (model.p_psi_d(), limit_curvature(model));
    let push = S::int(2) * p * psi;
    let b = match model.waiting() {
        Waiting::Fixed => push / (S::int(1) + &a),
        Waiting::Linear => push / (S::int(1) + &a) + d / &a,
        Waiting::Quadratic => push * &a / (model.q() + &a),
    };
    Continuation { a, b }
}

/// The limit of a: √(1 − p), or (d + √(d² + 4(1 + d − p)))/2 under the quadratic waiting cost.
pub(super) fn limit_curvature<S: Scalar>(model: &Model<S>) -> S {
    let d = model.waiting_cost();
    match model.waiting() {
        Waiting::Quadratic => {
            ((d.clone().squared() + S::int(4) * (model.q() + d)).sqrt() + d).half()
        }
        _ => model.q().sqrt(),
    }
}

/// √(2d)/(2 − p), the bound on ψ in Proposition 3.2(a).
pub(crate) fn never_defer_bound<S: Scalar>(model: &Model<S>) -> S {
    let (p, _, d) = model.p_psi_d();
    (S::int(2) * d).sqrt() / (S::int(2) - p)
}

/// √(d(1 + ā∞))/ā∞, the bound on ψ in Proposition 3.2(b), for p < 1.
pub(crate) fn always_defer_bound<S: Scalar>(model: &Model<S>) -> S {
    let a = optimal_limit(model).a;
    ((S::int(1) + &a) * model.waiting_cost()).sqrt() / a
}

/// (2 − p)²ψ²/2. Proposition 3.2(a)'s ψ < √(2d)/(2 − p) says that d is above this.
pub(crate) fn never_defer_border<S: Scalar>(model: &Model<S>) -> S {
    let (p, psi, _) = model.p_psi_d();
    ((S::int(2) - p) * psi).squared().half()
}

/// (1 − p)ψ²/(1 + ā∞). Proposition 3.2(b)'s ψ > √(d(1 + ā∞))/ā∞ says that d is below this.
pub(crate) fn always_defer_border<S: Scalar>(model: &Model<S>) -> S {
    model.q() * model.demand().clone().squared() / (S::int(1) + model.q().sqrt())
}
