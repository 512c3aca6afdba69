//! A policy for any problem: one rule for each situation.

use super::{Affine, Arrival, Deadline, Piece, Policy, Problem, Situations};
use crate::number::Number;
use crate::{Error, Result};

/// Work that exceeds some whole requests by less than this share of itself is only rounding.
pub(crate) const WHOLE_REQUESTS: f64 = 256.0 * f64::EPSILON;

/// How much work to leave unfinished at the end of a slot, for any [`Problem`].
/// Requests are served oldest first.
///
/// It is in `f64`. An amount within rounding of some whole requests means exactly those.
///
/// ```
/// use deferlab::{Deadline, Model, Problem};
///
/// let problem = Problem::from(Model::new(0.5, 2.0, 0.1)?).with_deadline(Deadline::Slots(3))?;
/// let strategy = problem.solve(1e-9)?.strategy()?;
/// // A request finds the system empty, and then a slot brings none.
/// let first = strategy.deferred(&[Some(0)], 0.0)?;
/// let second = strategy.deferred(&[Some(0), None], first)?;
/// assert!(2.0 > first && first > second);
/// // In the request's third slot it must be finished.
/// assert_eq!(strategy.deferred(&[Some(0), None, None], second)?, 0.0);
/// # Ok::<(), deferlab::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Strategy {
    sizes: Vec<f64>,
    /// For each situation from number 1 on, the total work that is left. A rule's argument is the
    /// pending work minus the sizes of the requests that the situation lists, not counting this
    /// slot's.
    rules: Vec<Policy<f64>>,
    /// The deadline whose states the rules are for.
    states: Deadline,
    /// The deadline that is met from an empty start, which can be shorter.
    meets: Deadline,
    /// Whether the last piece of each rule goes on for ever.
    endless: bool,
}

/// What a [`Strategy`] does in one situation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// What arrived in each slot, from that of the oldest unfinished request to this one: the index
    /// of a size, or `None`. With nothing pending, or in a strategy that does not [look
    /// back](Strategy::looks_back), it has only this slot.
    pub arrivals: Vec<Option<usize>>,
    /// The work left at the end of this slot, as a function of the work pending at its start.
    pub pieces: Vec<Piece<f64, Affine<f64>>>,
}

impl Strategy {
    pub(crate) fn new(sizes: Vec<f64>, deadline: Deadline, rules: Vec<Policy<f64>>) -> Self {
        Self {
            sizes,
            rules,
            states: deadline,
            meets: deadline,
            endless: false,
        }
    }

    /// The same strategy, which is now known to finish each request within so many slots.
    pub(crate) fn meeting(self, slots: usize) -> Self {
        let meets = Deadline::Slots(slots);
        Self { meets, ..self }
    }

    /// Serves everything in an idle slot, and follows one of the `policies` for each size.
    pub(crate) fn for_two_slots(sizes: Vec<f64>, policies: Vec<Policy<f64>>) -> Self {
        let idle = Policy::whole(policies[0].psi(), Affine::zero());
        let rules = [idle].into_iter().chain(policies);
        Self::new(sizes, Deadline::Slots(2), rules.collect())
    }

    /// Serves `rate` in each slot, or all that there is.
    pub(crate) fn steady(sizes: Vec<f64>, rate: f64) -> Self {
        let top = 2.0 * sizes[sizes.len() - 1];
        let rule = |work: &f64| Policy::above(rate - work, Affine::new(1.0, work - rate), &top);
        let rules = [0.0].iter().chain(&sizes).map(rule).collect();
        Self {
            endless: true,
            ..Self::new(sizes, Deadline::None, rules)
        }
    }

    /// The sizes that the indices of the arrivals refer to, in rising order.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// A deadline that it meets after any arrivals to an empty system.
    pub fn deadline(&self) -> Deadline {
        self.meets
    }

    /// Whether an action depends on when the pending requests arrived, and not only on their work.
    pub fn looks_back(&self) -> bool {
        self.rules.len() > self.sizes.len() + 1
    }

    /// Whether the last piece of each rule holds for any pending work beyond its end too.
    pub fn is_endless(&self) -> bool {
        self.endless
    }

    /// One policy for each size, if it was made for a deadline of one or two slots.
    pub fn two_slot_policies(&self) -> Option<&[Policy<f64>]> {
        (self.states == Deadline::Slots(2)).then(|| &self.rules[1..])
    }

    /// Every rule, those for the youngest requests first.
    ///
    /// ```
    /// use deferlab::{Model, Problem};
    ///
    /// let problem = Problem::from(Model::new(0.5, 2.0, 1.0)?);
    /// let strategy = problem.solve(1e-9)?.strategy()?;
    /// // One rule is for a slot without a request, and one for a slot with one.
    /// let situations: Vec<_> = strategy.rules().map(|rule| rule.arrivals).collect();
    /// assert_eq!(situations, [[None], [Some(0)]]);
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Rule> {
        self.rules.iter().enumerate().map(|(index, policy)| {
            let arrivals = self.situations().list(index + 1);
            let earlier = arrivals.iter().rev().skip(1);
            let whole = earlier.fold(0.0, |sum, arrival| sum + self.work(*arrival));
            let mut pieces = policy.pieces().to_vec();
            if arrivals.len() > 1 {
                // If nothing is left of the oldest request, the system is in a different situation.
                pieces.retain(|piece| piece.to > 0.0);
                pieces[0].includes_from = false;
            }
            for piece in &mut pieces {
                (piece.from, piece.to) = (piece.from + whole, piece.to + whole);
                piece.formula = piece.formula.after(&Affine::new(1.0, -whole));
            }
            Rule { arrivals, pieces }
        })
    }

    /// The work left at the end of a slot that starts with `pending` work.
    ///
    /// `arrivals` has what the latest slots brought, oldest first and ending with this slot: the
    /// index of a size, or `None`. It must go back to the oldest unfinished request, if the
    /// strategy [looks back](Self::looks_back).
    ///
    /// # Errors
    ///
    /// If `arrivals` is empty or has an index that is no size's, or if `pending` is negative or more
    /// than can be pending after those arrivals.
    pub fn deferred(&self, arrivals: &[Option<usize>], pending: f64) -> Result<f64> {
        let is_known = |arrival: &Arrival| arrival.is_none_or(|size| size < self.sizes.len());
        let Some((now, earlier)) = arrivals
            .split_last()
            .filter(|_| arrivals.iter().all(is_known))
        else {
            return Err(Error::out_of_range(
                "arrivals",
                format!(
                    "one or more slots, each with no request or the index of a size below {}",
                    self.sizes.len()
                ),
            ));
        };
        self.action(*now, earlier.iter().rev().copied(), pending)
            .ok_or_else(|| {
                Error::out_of_range(
                    "state",
                    "a pending service from 0 to the most that the latest requests can have left",
                )
            })
    }

    /// As [`deferred`](Self::deferred), with the `earlier` arrivals newest first. `None` if there
    /// is no such state.
    pub(crate) fn action(
        &self,
        now: Arrival,
        mut earlier: impl Iterator<Item = Arrival>,
        pending: f64,
    ) -> Option<f64> {
        let (situations, rounding) = (self.situations(), WHOLE_REQUESTS * pending);
        let (mut number, mut length, mut whole) = (situations.then(0, now), 1, 0.0);
        while self.looks_back() && pending > 0.0 {
            let arrival = earlier.next()?;
            if pending <= whole + self.work(arrival) + rounding {
                break;
            }
            number = situations.after(arrival, number, length);
            (length, whole) = (length + 1, whole + self.work(arrival));
            self.rules.get(number - 1)?;
        }
        let (policy, x) = (&self.rules[number - 1], pending - whole);
        let is_state = x.is_finite() && x >= 0.0 && (self.endless || x <= policy.psi() + rounding);
        let action = || policy.formula_at(&x).at(&x);
        is_state.then(|| action().clamp(0.0, pending + self.work(now)))
    }

    /// The deadline whose states the rules are for.
    pub(crate) fn states(&self) -> Deadline {
        self.states
    }

    /// The rules as they are kept.
    pub(crate) fn policies(&self) -> &[Policy<f64>] {
        &self.rules
    }

    pub(crate) fn into_policies(self) -> Vec<Policy<f64>> {
        self.rules
    }

    fn situations(&self) -> Situations {
        Situations::new(self.sizes.len())
    }

    pub(crate) fn work(&self, arrival: Arrival) -> f64 {
        arrival.map_or(0.0, |size| self.sizes[size])
    }
}

impl<S: Number> Problem<S> {
    /// The strategy that follows one of the `policies` for each size, in rising order of size, and so
    /// finishes each request within two slots.
    ///
    /// ```
    /// use deferlab::{Model, Policy, Problem};
    ///
    /// let model = Model::new(0.5, 2.0, 1.0)?;
    /// let problem = Problem::from(model.clone());
    /// let never = problem.strategy_from(&[Policy::never_defer(&model)])?;
    /// assert!(problem.average_cost(&never, 1e-9)?.contains(&2.0));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the policies do not fit the sizes, or are too steep for `f64`.
    pub fn strategy_from(&self, policies: &[Policy<f64>]) -> Result<Strategy> {
        self.within_a_run().to_f64().check_policies(policies)?;
        Ok(Strategy::for_two_slots(
            self.rounded_sizes(),
            policies.to_vec(),
        ))
    }

    pub(crate) fn rounded_sizes(&self) -> Vec<f64> {
        self.sizes().map(|(size, _)| size.to_f64()).collect()
    }

    /// Refuses a strategy for other sizes, or one that can miss the deadline.
    pub(crate) fn check_strategy(&self, strategy: &Strategy) -> Result<()> {
        let fault = match (strategy.meets, self.deadline()) {
            _ if strategy.sizes != self.rounded_sizes() => "it was made for other sizes",
            (_, Deadline::None) => return Ok(()),
            (Deadline::Slots(taken), Deadline::Slots(allowed)) if taken <= allowed => return Ok(()),
            _ => "it can take longer than the deadline allows",
        };
        Err(Error::InvalidPolicy(format!(
            "{fault}; solve this problem for one that fits"
        )))
    }
}
