//! Best responses in the game, by numerical minimisation of an agent's cost as the paper defines it.

use super::minimise::{FINEST, Minimum, POSITION_ERROR, minimise};
use crate::Result;
use crate::model::{Affine, Model, Policy};

/// What an agent pays who finds `x` and defers `u`, if the next agent would then defer `next`.
/// A fixed fee is not included, and any other waiting cost is.
pub(crate) fn service_cost(model: &Model<f64>, x: f64, u: f64, next: f64) -> f64 {
    let (p, psi, _) = model.p_psi_d();
    let price = model.waiting_price();
    (psi - u) * (psi - u + x) + u * (u + p * (psi - next)) + u * (price.square * u + price.linear)
}

/// The best that an agent can do who must pay the fee, with actions in [`low`, `high`], against
/// one rule of its successor.
pub(crate) fn best_deferral(
    model: &Model<f64>,
    x: f64,
    rule: &Affine<f64>,
    low: f64,
    high: f64,
) -> Result<Minimum> {
    let best = minimise(
        |u| service_cost(model, x, u, rule.at(&u)),
        low,
        high,
        FINEST,
    )?;
    Ok(Minimum {
        value: best.value + model.waiting_price().constant,
        ..best
    })
}

/// The best response at `x`. Each piece of the successor's policy is searched separately, as each
/// can have its own local minimum.
pub(crate) fn best_response(
    model: &Model<f64>,
    successor: &Policy<f64>,
    x: f64,
) -> Result<Minimum> {
    let in_full = Minimum {
        at: 0.0,
        value: service_cost(model, x, 0.0, 0.0),
    };
    successor.pieces().iter().try_fold(in_full, |best, piece| {
        Ok(best.or(best_deferral(
            model,
            x,
            &piece.formula,
            piece.from,
            piece.to,
        )?))
    })
}

/// What an agent pays who finds `x` and defers `u`, fee included. Rounding can put an action on the
/// wrong side of a jump in `successor`, so of the actions within rounding the cheapest counts.
pub(crate) fn cost_of_action(model: &Model<f64>, successor: &Policy<f64>, x: f64, u: f64) -> f64 {
    let psi = *model.demand();
    let near = [-64.0, 0.0, 64.0].map(|units| (u + units * f64::EPSILON * psi).clamp(0.0, psi));
    let next = near.iter().map(|u| successor.action(u)).fold(0.0, f64::max);
    let fee = if u > 0.0 {
        model.waiting_price().constant
    } else {
        0.0
    };
    service_cost(model, x, u, next) + fee
}

/// The most that an agent saves by deviating from `policy` at any of `states`.
pub(crate) fn regret(
    model: &Model<f64>,
    policy: &Policy<f64>,
    states: impl IntoIterator<Item = f64>,
) -> Result<f64> {
    states.into_iter().try_fold(0.0, |worst: f64, x| {
        let paid = cost_of_action(model, policy, x, policy.at(&x)?);
        Ok(worst.max(paid - best_response(model, policy, x)?.value))
    })
}

/// The error of [`iterated_reply`] in the slope, and in the intercept over ψ. Each round adds two
/// errors of position, and passes on at most 2/3 of those that it inherits.
pub(crate) const REPLY_ERROR: f64 = 6.0 * POSITION_ERROR;

/// The rule after `rounds` best replies to the last, from zero, in the game without a fixed fee. Each
/// reply is taken as the line through its values at 0 and ψ.
pub(crate) fn iterated_reply(model: &Model<f64>, rounds: usize) -> Result<Affine<f64>> {
    let psi = *model.demand();
    (0..rounds).try_fold(Affine::constant(0.0), |rule, _| {
        let reply = |x| minimise(|u| service_cost(model, x, u, rule.at(&u)), 0.0, psi, FINEST);
        let (first, last) = (reply(0.0)?.at, reply(psi)?.at);
        Ok(Affine::new((last - first) / psi, first))
    })
}
