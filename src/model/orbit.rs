//! What a policy does from an empty system: the law of pending service, and the average cost.
//!
//! Within a run of arrivals the states are y₀ = 0, yₖ₊₁ = π(yₖ), and a share (1 − p)pᵏ of all
//! requests finds yₖ. The sums over k are closed once the states repeat or stay in one piece.

use super::{Affine, MAX_PIECES, Model, Piece, Policy};
use crate::number::{Number, Scalar, abs, power};
use crate::{Error, Result};

/// The most states followed before the walk gives up.
const MOST_STEPS: usize = MAX_PIECES;

/// A sum with no closed form stops when the requests left out have a share below 2 to this power.
const NEGLIGIBLE_SHARE_BITS: usize = 100;

/// An interval for a value. Its ends are equal when the value has a closed form.
/// In `f64` the ends do not allow for rounding.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds<S> {
    /// A lower bound.
    pub low: S,
    /// An upper bound.
    pub high: S,
}

/// One value of the pending service, and the share of requests that find it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Atom<S> {
    /// The pending service.
    pub pending: S,
    /// Its probability.
    pub probability: S,
}

/// The long-run law of the pending service that a request finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PendingLaw<S> {
    /// The first values, in the order in which a run of arrivals meets them.
    pub atoms: Vec<Atom<S>>,
    /// The probability of all the values not listed.
    pub remaining_probability: S,
    /// The point that the values approach without reaching it, if they do.
    pub limit: Option<S>,
}

/// How the states go on after the last one listed.
enum Tail<S> {
    /// The next is the state with this index.
    Cycle(usize),
    /// The last state and all later ones follow this rule, which contracts and defers something.
    Converging(Affine<S>),
    /// Unknown, but the later states have a negligible share.
    Negligible,
}

struct Orbit<S> {
    states: Vec<S>,
    tail: Tail<S>,
}

impl<S: Number> Orbit<S> {
    fn of(model: &Model<S>, policy: &Policy<S>) -> Result<Self> {
        model.check_policy(policy)?;
        let negligible = power(&S::int(1).half(), NEGLIGIBLE_SHARE_BITS);
        let mut share = S::int(1);
        let mut states = vec![S::int(0)];
        for k in 0..MOST_STEPS {
            let next = policy.action(&states[k]);
            let piece = &policy.pieces()[policy.index_of(&states[k])];
            // Brent's method: a cycle of any length comes back to one of these marks.
            let mark = k.checked_ilog2().map_or(0, |bits| 1 << bits);
            share = share * model.arrival_probability();
            let tail = if let Some(seen) = [0, k, mark].into_iter().find(|&i| states[i] == next) {
                let period = k + 1 - seen;
                let first = (0..seen)
                    .find(|&i| states[i] == states[i + period])
                    .unwrap_or(seen);
                states.truncate(first + period);
                Tail::Cycle(first)
            } else if next > S::int(0) && keeps(piece, &next, policy.psi()) {
                Tail::Converging(piece.formula.clone())
            } else if share < negligible {
                Tail::Negligible
            } else {
                states.push(next);
                continue;
            };
            return Ok(Self { states, tail });
        }
        Err(Error::Limit(format!(
            "the policy's states neither repeat nor settle in one piece within {MOST_STEPS} steps; \
             use a p further from 1"
        )))
    }

    /// The share of each listed state; for a converging tail the last stands for all later ones.
    fn shares(&self, model: &Model<S>) -> Vec<S> {
        let p = model.arrival_probability();
        let count = self.states.len();
        let first_recurring = match self.tail {
            Tail::Cycle(first) => first,
            Tail::Converging(_) => count - 1,
            Tail::Negligible => count,
        };
        // (1 − p)/(1 − p^period) as 1/(1 + p + …), which also serves at p = 1.
        let laps = (first_recurring..count).fold(S::int(0), |sum, _| sum * p + S::int(1));
        let powers = std::iter::successors(Some(S::int(1)), |last| Some(last.clone() * p));
        (0..count)
            .zip(powers)
            .map(|(k, power)| {
                if k < first_recurring {
                    power * model.q()
                } else {
                    power / &laps
                }
            })
            .collect()
    }
}

/// Whether a state of `piece` that moves to `next` stays in it for ever, at ever new points.
fn keeps<S: Number>(piece: &Piece<S, Affine<S>>, next: &S, psi: &S) -> bool {
    let (rule, zero) = (&piece.formula, S::int(0));
    if rule.slope == zero || abs(rule.slope.clone()) >= S::int(1) || !piece.contains(next) {
        return false;
    }
    // A negative slope spirals in between the two states. A positive one moves one way, and no
    // action passes 0 or ψ, whatever rounding says of the fixed point.
    let limit = rule.fixed_point();
    rule.slope < zero
        || ((piece.from == zero || limit >= piece.from) && (piece.to == *psi || limit <= piece.to))
}

impl<S: Scalar> Model<S> {
    /// (1 − p)·Σ pᵏ c(yₖ) from y₀ = `start`, when every request defers by the contracting `rule`.
    pub(crate) fn mean_cost_following(&self, rule: &Affine<S>, start: &S) -> S {
        let (limit, a) = (rule.fixed_point(), &rule.slope);
        let cost = self.stage_cost(rule, true);
        let gap = start.clone() - &limit;
        // (1 − p)·Σ (pr)ᵏ, with 1 − pr written as a sum of positive terms.
        let mean = |r: S| self.q() / (self.q() + (S::int(1) - r) * self.arrival_probability());
        cost.at(&limit)
            + cost.derivative_at(&limit) * &gap * mean(a.clone())
            + cost.square * gap.squared() * mean(a.clone().squared())
    }
}

impl<S: Number> Model<S> {
    /// The long-run cost per slot of any policy, from an empty system.
    ///
    /// The bounds coincide unless the states wander between pieces without repeating. Then they
    /// differ by less than 2⁻¹⁰⁰ of the largest cost of a slot.
    ///
    /// # Errors
    ///
    /// If the policy is for another ψ, or if its states wander and p is above about 0.9993.
    pub fn average_cost(&self, policy: &Policy<S>) -> Result<Bounds<S>> {
        let Bounds { low, high } = self.cost_per_request(policy)?;
        let p = self.arrival_probability();
        Ok(Bounds {
            low: low * p,
            high: high * p,
        })
    }

    /// (1 − p)·J(0), where J is the policy's cost function. It is finite at both ends of p.
    pub(crate) fn cost_per_request(&self, policy: &Policy<S>) -> Result<Bounds<S>> {
        let orbit = Orbit::of(self, policy)?;
        let last = orbit.states.len() - 1;
        let mut low = S::int(0);
        for (k, (state, share)) in orbit.states.iter().zip(orbit.shares(self)).enumerate() {
            let cost = match &orbit.tail {
                Tail::Converging(rule) if k == last => self.mean_cost_following(rule, state),
                _ => {
                    let action = policy.action(state);
                    let pays_fee = action > S::int(0);
                    self.stage_cost(&Affine::constant(action), pays_fee)
                        .at(state)
                }
            };
            low = low + share * cost;
        }
        let mut high = low.clone();
        if matches!(orbit.tail, Tail::Negligible) {
            let (p, psi, _) = self.letters();
            let dearest = self.waiting_price().at(&psi) + S::int(4) * psi.squared();
            high = high + power(&p, last + 1) * dearest;
        }
        Ok(Bounds { low, high })
    }

    /// The law of the pending service under any policy, with at most `most_atoms` values listed.
    ///
    /// # Errors
    ///
    /// As for [`average_cost`](Self::average_cost), or if `most_atoms` is above [`MAX_PIECES`].
    pub fn pending_law(&self, policy: &Policy<S>, most_atoms: usize) -> Result<PendingLaw<S>> {
        if most_atoms > MAX_PIECES {
            return Err(Error::out_of_range(
                "atoms",
                format!("at most {MAX_PIECES}"),
            ));
        }
        let mut orbit = Orbit::of(self, policy)?;
        let mut limit = None;
        if let Tail::Converging(rule) = &orbit.tail {
            let point = super::feasible(rule.fixed_point(), self.demand());
            limit = Some(point.clone());
            if self.q() == S::int(0) {
                orbit = Orbit {
                    states: vec![point],
                    tail: Tail::Cycle(0),
                };
            }
        }
        if !matches!(orbit.tail, Tail::Cycle(_)) {
            // One more than is listed, to carry the share of all the rest.
            while orbit.states.len() <= most_atoms {
                orbit
                    .states
                    .push(policy.action(&orbit.states[orbit.states.len() - 1]));
            }
            orbit.tail = Tail::Cycle(orbit.states.len() - 1);
        }
        let shares = orbit.shares(self);
        let mut atoms = (orbit.states.into_iter().zip(shares))
            .filter(|(_, share)| *share > S::int(0))
            .map(|(pending, probability)| Atom {
                pending,
                probability,
            });
        let listed = atoms.by_ref().take(most_atoms).collect();
        let remaining_probability = atoms.fold(S::int(0), |sum, atom| sum + atom.probability);
        Ok(PendingLaw {
            atoms: listed,
            remaining_probability,
            limit,
        })
    }
}
