//! What a policy does from an empty system: the distribution of the pending work, and the average
//! cost.
//!
//! Within a run of arrivals the states are y₀ = 0, yₖ₊₁ = π(yₖ), and a share (1 − p)pᵏ of all
//! requests finds yₖ. The sums over k have closed forms once the states repeat or approach a cycle.
//!
//! The states are always followed exactly. A steep piece magnifies a rounding error at each visit,
//! and the least error can send a state to the wrong side of a jump.

use super::{Affine, Bounds, MAX_PIECES, Model, Piece, Policy, Quadratic};
use crate::number::{Number, Real, Scalar, abs, max, min, power};
use crate::{Error, Result};

/// The most states followed before the walk gives up.
const MOST_STEPS: usize = MAX_PIECES;

/// A sum with no closed form stops when the requests that it leaves out have a share below
/// 2^−`NEGLIGIBLE_SHARE_BITS`.
const NEGLIGIBLE_SHARE_BITS: usize = 100;

/// One value of the pending service, and the share of requests that find it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Atom<S> {
    /// The pending service.
    pub pending: S,
    /// Its probability.
    pub probability: S,
}

/// The long-run distribution, or *law*, of the pending work that a request finds.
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

impl<S> PendingLaw<S> {
    /// The same law, with `change` applied to each number.
    pub fn map<T>(&self, mut change: impl FnMut(&S) -> T) -> PendingLaw<T> {
        let atoms = self.atoms.iter().map(|atom| Atom {
            pending: change(&atom.pending),
            probability: change(&atom.probability),
        });
        PendingLaw {
            atoms: atoms.collect(),
            remaining_probability: change(&self.remaining_probability),
            limit: self.limit.as_ref().map(change),
        }
    }
}

/// How the states go on after the last one listed.
enum Tail {
    /// The next is the state with this index.
    Cycle(usize),
    /// The last states follow these rules, one each. Later ones go round the same rules for ever,
    /// deferring something each time, and approach a cycle.
    Converging(Vec<Affine<Real>>),
    /// Unknown, but the later states have a negligible share.
    Negligible,
}

/// The steps since some marked state. They may turn out to be a *lap*: a sequence of pieces that
/// the states go through again and again, while they approach a cycle.
struct Lap {
    rules: Vec<Affine<Real>>,
    /// The composition of the rules of those steps.
    whole: Affine<Real>,
    /// Where the states that would pass through the same pieces end up.
    reach: [Real; 2],
}

impl Lap {
    fn new(psi: &Real) -> Self {
        Self {
            rules: Vec::new(),
            whole: Affine::identity(),
            reach: [Real::int(0), psi.clone()],
        }
    }

    fn pass(&mut self, piece: &Piece<Real, Affine<Real>>) {
        let ([low, high], rule) = (self.reach.clone(), &piece.formula);
        self.reach =
            [max(low, piece.from.clone()), min(high, piece.to.clone())].map(|x| rule.at(&x));
        if rule.slope < Real::int(0) {
            self.reach.reverse();
        }
        self.whole = rule.after(&self.whole);
        self.rules.push(rule.clone());
    }

    /// Whether every further lap from `next` passes through the same pieces, at ever new points.
    fn repeats_from(&self, next: &Real) -> bool {
        let ([low, high], slope) = (&self.reach, &self.whole.slope);
        if *slope == Real::int(0) || abs(slope.clone()) >= Real::int(1) {
            return false;
        }
        // With a positive slope the laps move one way. With a negative one they spiral inwards.
        if *slope > Real::int(0) {
            (low..=high).contains(&&self.whole.fixed_point())
        } else {
            let after_next = self.whole.at(next);
            *low < after_next && after_next < *high
        }
    }
}

struct Orbit {
    states: Vec<Real>,
    tail: Tail,
}

impl Orbit {
    fn of(model: &Model<Real>, policy: &Policy<Real>) -> Result<Self> {
        let negligible = power(&Real::ratio(1, 2), NEGLIGIBLE_SHARE_BITS);
        let mut share = Real::int(1);
        let mut states = vec![Real::int(0)];
        // Brent's method of finding cycles: the mark is moved ever less often, so a cycle of any
        // length in the end returns to it.
        let (mut mark, mut since_mark) = (0, Lap::new(policy.psi()));
        for k in 0..MOST_STEPS {
            if k.is_power_of_two() {
                (mark, since_mark) = (k, Lap::new(policy.psi()));
            }
            let piece = &policy.pieces()[policy.index_of(&states[k])];
            let (next, mut last_step) = (piece.formula.at(&states[k]), Lap::new(policy.psi()));
            last_step.pass(piece);
            since_mark.pass(piece);
            share *= model.arrival_probability();
            let tail = if let Some(seen) = [0, k, mark].into_iter().find(|&i| states[i] == next) {
                let period = k + 1 - seen;
                let first = (0..seen)
                    .find(|&i| states[i] == states[i + period])
                    .unwrap_or(seen);
                states.truncate(first + period);
                Tail::Cycle(first)
            } else if let Some(lap) = [&last_step, &since_mark]
                .into_iter()
                .find(|lap| lap.repeats_from(&next))
            {
                Tail::Converging(lap.rules.clone())
            } else if share < negligible {
                Tail::Negligible
            } else {
                states.push(next);
                continue;
            };
            return Ok(Self { states, tail });
        }
        Err(Error::Limit(format!(
            "the policy's states neither repeat nor approach a cycle within {MOST_STEPS} steps; \
             use a p further from 1"
        )))
    }

    /// The index of the first state that stands for later ones too.
    fn first_recurring(&self) -> usize {
        match &self.tail {
            Tail::Cycle(first) => *first,
            Tail::Converging(rules) => self.states.len() - rules.len(),
            Tail::Negligible => self.states.len(),
        }
    }

    /// The share of each listed state, with those of the later states that it stands for.
    fn shares(&self, model: &Model<Real>) -> Vec<Real> {
        let p = model.arrival_probability();
        let (first_recurring, count) = (self.first_recurring(), self.states.len());
        // (1 − p)/(1 − p^period) as 1/(1 + p + …), which also serves at p = 1.
        let laps = (first_recurring..count).fold(Real::int(0), |sum, _| sum * p + 1);
        let powers = std::iter::successors(Some(Real::int(1)), |last| Some(last * p));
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

/// The factor by which one lap of `rules` contracts, and the cycle that the laps approach.
fn limit_cycle(rules: &[Affine<Real>]) -> (Real, Vec<Real>) {
    let lap = rules
        .iter()
        .fold(Affine::identity(), |lap, rule| rule.after(&lap));
    let mut point = lap.fixed_point();
    let cycle = rules.iter().map(|rule| {
        let next = rule.at(&point);
        std::mem::replace(&mut point, next)
    });
    (lap.slope, cycle.collect())
}

/// The mean of `cost` at the states `limit` + (`start` − `limit`)·`ratio`ⁿ, where n has the chance
/// `stop`·`go`ⁿ and `stop` + `go` = 1.
fn mean_near<S: Scalar>(
    cost: Quadratic<S>,
    start: &S,
    limit: &S,
    ratio: &S,
    [stop, go]: [&S; 2],
) -> S {
    let gap = start.clone() - limit;
    // The mean of rⁿ, with 1 − go·r written as a sum of positive terms.
    let mean = |r: S| stop.clone() / (stop.clone() + (S::int(1) - r) * go);
    cost.at(limit)
        + cost.derivative_at(limit) * &gap * mean(ratio.clone())
        + cost.square * gap.squared() * mean(ratio.clone().squared())
}

impl<S: Scalar> Model<S> {
    /// (1 − p)·Σ pᵏ c(yₖ) from y₀ = `start`, when every request defers by the contracting `rule`.
    pub(crate) fn mean_cost_following(&self, rule: &Affine<S>, start: &S) -> S {
        let chances = [&self.q(), self.arrival_probability()];
        let cost = self.stage_cost(rule, true);
        mean_near(cost, start, &rule.fixed_point(), &rule.slope, chances)
    }
}

impl<S: Number> Model<S> {
    /// The long-run cost per slot of any policy, from an empty system.
    ///
    /// The bounds coincide unless the states wander between pieces without approaching a cycle.
    /// Then they differ by less than 2⁻¹⁰⁰ of the largest cost of a slot. In `f64` they are the
    /// exact bounds for the numbers given, each rounded.
    ///
    /// ```
    /// use deferlab::{Model, Policy, Real};
    ///
    /// let model = Model::parse("1/2", "2", "1")?;
    /// let cost = model.average_cost(&Policy::never_defer(&model))?;
    /// assert_eq!((cost.low, cost.high), (Real::from(2), Real::from(2)));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the policy is for another ψ, or if its states wander and p is near 1.
    pub fn average_cost(&self, policy: &Policy<S>) -> Result<Bounds<S>> {
        self.examine(policy, |model, policy| {
            let Bounds { low, high } = model.cost_per_request(policy)?;
            let [low, high] =
                [low, high].map(|end| S::from_real(&(end * model.arrival_probability())));
            Ok(Bounds { low, high })
        })
    }

    /// The law of the pending service under any policy, with at most `most_atoms` values listed.
    /// In `f64` it is the exact law for the numbers given, rounded.
    ///
    /// ```
    /// use deferlab::{Affine, Model, Policy};
    ///
    /// let model = Model::new(0.25, 2.0, 1.0)?;
    /// let half = Policy::builder(&model).rest(Affine::constant(1.0))?;
    /// let law = model.pending_law(&half, 5)?;
    /// assert_eq!((law.atoms[1].pending, law.atoms[1].probability), (1.0, 0.25));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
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
        self.examine(policy, |model, policy| {
            let (orbit, limit) = Orbit::of(model, policy)?.listing(model, policy, most_atoms);
            let mut atoms = (orbit.states.iter().zip(orbit.shares(model)))
                .filter(|(_, share)| S::from_real(share) > S::int(0));
            let listed = atoms.by_ref().take(most_atoms).map(|(state, share)| Atom {
                pending: S::from_real(state),
                probability: S::from_real(&share),
            });
            Ok(PendingLaw {
                atoms: listed.collect(),
                remaining_probability: S::from_real(
                    &atoms.fold(Real::int(0), |sum, (_, share)| sum + share),
                ),
                limit: limit.as_ref().map(S::from_real),
            })
        })
    }
}

impl Orbit {
    /// An orbit that ends in a cycle and has the same law in its first `count` states; and the one
    /// point that the states approach, if there is one.
    fn listing(
        mut self,
        model: &Model<Real>,
        policy: &Policy<Real>,
        count: usize,
    ) -> (Self, Option<Real>) {
        let mut limit = None;
        match &self.tail {
            Tail::Cycle(_) => return (self, None),
            Tail::Converging(rules) => {
                let mut states = limit_cycle(rules).1;
                // The lap that was found may go round the limit's cycle several times.
                let period = (1..states.len()).find(|&k| {
                    states.len().is_multiple_of(k)
                        && states.iter().zip(&states[k..]).all(|(a, b)| a == b)
                });
                states.truncate(period.unwrap_or(states.len()));
                limit = (states.len() == 1).then(|| states[0].clone());
                if model.q() == Real::int(0) {
                    let tail = Tail::Cycle(0);
                    return (Self { states, tail }, limit);
                }
            }
            Tail::Negligible => {}
        }
        // One more than is listed, to carry the share of all the rest.
        while self.states.len() <= count {
            let next = policy.action(&self.states[self.states.len() - 1]);
            self.states.push(next);
        }
        self.tail = Tail::Cycle(self.states.len() - 1);
        (self, limit)
    }
}

impl Model<Real> {
    /// (1 − p)·J(0), where J is the policy's cost function. It is finite at both ends of p.
    pub(crate) fn cost_per_request(&self, policy: &Policy<Real>) -> Result<Bounds<Real>> {
        let (orbit, (p, psi, _)) = (Orbit::of(self, policy)?, self.p_psi_d());
        let mut costs: Vec<Real> = (orbit.states.iter())
            .map(|state| {
                let action = policy.action(state);
                let pays_fee = action > Real::int(0);
                self.stage_cost(&Affine::constant(action), pays_fee)
                    .at(state)
            })
            .collect();
        if let Tail::Converging(rules) = &orbit.tail {
            let ((ratio, cycle), go) = (limit_cycle(rules), power(&p, rules.len()));
            let chances = [&(1 - &go), &go];
            for (k, (rule, limit)) in (orbit.first_recurring()..).zip(rules.iter().zip(&cycle)) {
                let cost = self.stage_cost(rule, true);
                costs[k] = mean_near(cost, &orbit.states[k], limit, &ratio, chances);
            }
        }
        let terms = costs.into_iter().zip(orbit.shares(self));
        let low = terms.fold(Real::int(0), |sum, (cost, share)| sum + share * cost);
        let mut high = low.clone();
        if matches!(orbit.tail, Tail::Negligible) {
            let costliest_slot = self.waiting_price().at(&psi) + 4 * psi.squared();
            high += power(&p, orbit.states.len()) * costliest_slot;
        }
        Ok(Bounds { low, high })
    }
}

#[test]
fn a_lap_that_goes_round_its_cycle_several_times_lists_each_point_once() {
    let model = Model::parse("1", "9", "1").unwrap();
    let points = |cycle: &[i32]| {
        let rules = cycle.iter().map(|&next| Affine::constant(Real::int(next)));
        let orbit = Orbit {
            states: Vec::new(),
            tail: Tail::Converging(rules.collect()),
        };
        let (listed, _) = orbit.listing(&model, &Policy::never_defer(&model), 9);
        listed.states.len()
    };
    let cycles = [&[1, 1, 1][..], &[1, 2, 1, 2], &[2, 1, 1]];
    assert_eq!(cycles.map(points), [1, 2, 3]);
}
