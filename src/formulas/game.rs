//! Section 4 of the paper: the game between selfish agents.

use crate::model::{Affine, Model, Quadratic, Waiting};
use crate::number::Scalar;

impl<S: Scalar> Model<S> {
    /// g(u) = 2u² − (2 − p)ψu − p·u·rule(u), plus the waiting cost.
    /// An agent who finds x, and defers u to a successor who
    /// follows `rule`, pays g(u) − x·u more than by serving in full.
    pub(crate) fn deferral_price(&self, rule: &Affine<S>) -> Quadratic<S> {
        let (p, psi, _) = self.p_psi_d();
        let linear = (S::int(2) - &p) * psi + p.clone() * &rule.intercept;
        Quadratic::new(S::int(2) - p * &rule.slope, -linear, S::int(0)).plus(&self.waiting_price())
    }
}

/// What an agent who finds an empty system saves for each unit of a small deferral, before any
/// fixed fee: (2 − p)ψ, minus d under the linear waiting cost.
fn incentive<S: Scalar>(model: &Model<S>) -> S {
    let (p, psi, _) = model.p_psi_d();
    (S::int(2) - p) * psi - model.waiting_price().linear
}

/// The best response to a successor who defers a·u + b, if the bounds on an action are ignored:
/// (x + (2 − p)ψ + pb)/(2(2 − pa)).
pub(crate) fn nash_step<S: Scalar>(model: &Model<S>, successor: &Affine<S>) -> Affine<S> {
    let (p, curvature) = (
        model.arrival_probability(),
        S::int(2) + model.waiting_price().square,
    );
    let slope = S::int(1) / (S::int(2) * (curvature - p.clone() * &successor.slope));
    let intercept = (incentive(model) + p.clone() * &successor.intercept) * &slope;
    Affine::new(slope, intercept)
}

/// ãₖx + b̃ₖ for k = −1, 0, 1, …, without end. It starts from zero, and each step takes (a, b) to
/// (1, (2 − p)ψ + pb)/(2(2 − pa)).
pub fn nash_sequence<S: Scalar>(model: &Model<S>) -> impl Iterator<Item = Affine<S>> {
    std::iter::successors(Some(Affine::zero()), |last| Some(nash_step(model, last)))
}

/// ã∞x + b̃∞, where ã∞ = 1/(2 + √(4 − 2p)) and b̃∞ = ã∞(2 − p)ψ/(1 − ã∞p).
///
/// The paper writes ã∞ as 1/p − √(4 − 2p)/(2p), which is equal but loses digits to cancellation as
/// p → 0.
pub fn nash_limit<S: Scalar>(model: &Model<S>) -> Affine<S> {
    let (p, curvature) = (
        model.arrival_probability(),
        S::int(2) + model.waiting_price().square,
    );
    let square = match model.waiting() {
        Waiting::Quadratic => curvature.clone().squared(),
        _ => S::int(4),
    };
    let a = S::int(1) / (curvature + (square - S::int(2) * p).sqrt());
    let b = incentive(model) * &a / (S::int(1) - p.clone() * &a);
    Affine::new(a, b)
}

/// x∞ = (√(2ã∞d) − b̃∞)/ã∞, the state at which deferring starts to pay if the successor always
/// defers by [`nash_limit`].
pub fn nash_threshold<S: Scalar>(model: &Model<S>) -> S {
    let Affine { slope, intercept } = nash_limit(model);
    ((S::int(2) * &slope * model.waiting_price().constant).sqrt() - intercept) / slope
}

/// √(8d) − (2 − p)ψ, the state at which deferring starts to pay if nobody else defers.
pub(crate) fn lone_threshold<S: Scalar>(model: &Model<S>) -> S {
    (S::int(8) * model.waiting_price().constant).sqrt() - incentive(model)
}

/// The smaller root t of (1 − p)t² − (2 − p)ψt + d, for d ≤ ψ². An agent who finds t is
/// indifferent between deferring nothing and deferring t to a successor who does the same.
pub(crate) fn corner<S: Scalar>(model: &Model<S>) -> S {
    let (p, psi, d) = model.p_psi_d();
    // The discriminant (2 − p)²ψ² − 4(1 − p)d, as a sum of terms that are not negative.
    let spare = S::int(4) * model.q() * (psi.clone().squared() - &d);
    let root = ((p.clone() * &psi).squared() + spare).sqrt();
    S::int(2) * d / ((S::int(2) - p) * psi + root)
}
