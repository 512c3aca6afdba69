//! The borders between regimes and between kinds of equilibrium: the values of d or p at which a
//! threshold reaches a given state, or two thresholds meet.
//!
//! The thresholds x∞, x₀ and t are those of `docs/equilibrium.md`.

use super::nash_limit;
use crate::model::Model;
use crate::number::Scalar;

/// The d at which x∞ = `x`: (ã∞x + b̃∞)²/(2ã∞).
pub(crate) fn fee_for_nash_threshold<S: Scalar>(model: &Model<S>, x: &S) -> S {
    let rule = nash_limit(model);
    (rule.at(x).squared() / rule.slope).half()
}

/// The d at which x₀ = `x`: (x + (2 − p)ψ)²/8.
pub(crate) fn fee_for_lone_threshold<S: Scalar>(model: &Model<S>, x: &S) -> S {
    let (p, psi, _) = model.p_psi_d();
    ((S::int(2) - p) * psi + x).squared() / S::int(8)
}

/// The state at which the corner t overtakes x₀ as d rises: (2 − p)ψ/(3 − √(8p)). It lies within
/// [0, ψ] only for p ≤ 3 − √8.
pub(crate) fn corner_meets_lone_threshold<S: Scalar>(model: &Model<S>) -> S {
    let (p, psi, _) = model.p_psi_d();
    (S::int(2) - &p) * psi / (S::int(3) - (S::int(8) * p).sqrt())
}

/// The state at which the corner t overtakes x∞ as d rises. Equating the fees for both gives
/// (ã∞/2 + 1 − p)t² + (b̃∞ − (2 − p)ψ)t + b̃∞²/(2ã∞) = 0, whose other root is b̃∞/(1 − ã∞).
pub(crate) fn corner_meets_nash_threshold<S: Scalar>(model: &Model<S>) -> S {
    let rule = nash_limit(model);
    let product =
        fee_for_nash_threshold(model, &S::int(0)) / (rule.slope.clone().half() + model.q());
    product / rule.fixed_point()
}

/// The p from which an empty system optimally defers nothing, for the model's ψ and d ≤ ψ²/2. With
/// r = d/ψ² it is 1 − s², where s is the positive root of s² = r(1 + s).
pub(crate) fn probability_of_always_defer_border<S: Scalar>(model: &Model<S>) -> S {
    let (_, psi, d) = model.p_psi_d();
    let r = d / psi.squared();
    S::int(1) - (((r.clone() + S::int(4)) * &r).sqrt() + r).half().squared()
}

#[test]
fn the_corner_does_meet_each_threshold_where_that_is_said() {
    use super::{corner, lone_threshold, nash_threshold};
    for p in ["1/50", "1/8"] {
        let base = Model::parse(p, "3", "0").unwrap();
        let with_fee = |d| Model::new(p.parse().unwrap(), base.demand().clone(), d).unwrap();
        let meeting = corner_meets_lone_threshold(&base);
        let model = with_fee(fee_for_lone_threshold(&base, &meeting));
        assert!(
            corner(&model) == meeting && lone_threshold(&model) == meeting,
            "{model}"
        );
        // t and x₀ meet at two fees. At this one, t goes from below x₀ to above it.
        let later = with_fee(model.waiting_cost() * 1001 / 1000);
        assert!(corner(&later) > lone_threshold(&later), "{later}");
        let meeting = corner_meets_nash_threshold(&base);
        let model = with_fee(fee_for_nash_threshold(&base, &meeting));
        assert!(
            corner(&model) == meeting && nash_threshold(&model) == meeting,
            "{model}"
        );
    }
}
