//! The solver's costs, restated for the states of a certificate.
//!
//! The solver steps from one request to the next. Its cost function, called K here, is the cost
//! from the end of a slot if the next slot has a request. A certificate steps one slot at a time,
//! so its J is the expected value of K and of the cost if the next slot is idle. A certificate also
//! has one function of all the pending work, where the solver has one for each possible oldest
//! request, so the solver's functions are joined end to end. All of this is in floating point.

use std::collections::BTreeMap;

use rug::Rational;

use super::fractions::rounded;
use crate::Result;
use crate::certificate::{Context, Occasion, Terms, check_pieces};
use crate::model::{Affine, CostFunction, Cut, Policy, Quadratic, Situations};
use crate::number::{Number, min};
use crate::solve::minimiser::Minimiser;

pub(super) struct Slots<'a, S> {
    terms: &'a Terms,
    /// K, for each of the solver's situations. It is not needed if no work is ever pending.
    by_request: Vec<CostFunction<S>>,
    /// J, in the contexts in which work can be pending.
    costs: BTreeMap<Context, CostFunction<S>>,
}

impl<'a, S: Number> Slots<'a, S> {
    /// `tops` has the most work that can be pending in each context.
    ///
    /// # Errors
    ///
    /// As soon as J has more pieces than a certificate may.
    pub fn new(
        terms: &'a Terms,
        by_request: &[CostFunction<f64>],
        tops: &BTreeMap<Context, Rational>,
    ) -> Result<Self> {
        let convert = |value: &f64| S::from_real(&value.to_real().expect("costs are finite"));
        let by_request = by_request.iter().map(|cost| cost.with_numbers(convert));
        let mut slots = Self {
            terms,
            by_request: by_request.collect(),
            costs: BTreeMap::new(),
        };
        // J needs that of the context after one more idle slot, which comes earlier in this order.
        let mut order: Vec<_> = tops.keys().filter(|context| tops[context] > 0).collect();
        order.sort_by_cached_key(|context| {
            Vec::from_iter(context.recent.iter().map(|arrival| *arrival > 0))
        });
        let mut pieces = 0;
        for context in order {
            let cost = slots.mean_cost(context);
            pieces += cost.pieces().len();
            check_pieces(pieces, 0, terms.sizes.len())?;
            slots.costs.insert(context.clone(), cost);
        }
        Ok(slots)
    }

    /// J in a context, if work can be pending there. In an empty system it is 0.
    pub fn cost(&self, context: &Context) -> Option<&CostFunction<S>> {
        self.costs.get(context)
    }

    /// The best amount to leave, for the loads up to `top`.
    pub fn rule(&self, occasion: &Occasion, top: &S) -> Policy<S> {
        let Some(leaving) = self.cost_of_leaving(occasion) else {
            return Policy::whole(top, Affine::zero());
        };
        // A piece of a certificate excludes its lower end. So an action that lies exactly on a
        // border is moved just past it, if the cost is lower there.
        minimiser(Some(&leaving), top).policy(top).map(|piece| {
            let Affine {
                slope,
                intercept: action,
            } = &piece.formula;
            let above = (S::int(1) + S::rounding()) * action;
            let is_inside = *slope == S::int(0) && above < *leaving.psi();
            match is_inside && leaving.value(&above) < leaving.value(action) {
                true => Affine::constant(above),
                false => piece.formula.clone(),
            }
        })
    }

    fn mean_cost(&self, context: &Context) -> CostFunction<S> {
        let (if_busy, chance) = (
            self.cost_before_a_request(context),
            self.terms.chance_of_request(context),
        );
        if *chance == 1 {
            return if_busy;
        }
        let [busy, idle]: [S; 2] = [chance, &(1 - chance.clone())].map(rounded);
        let (leaving, top) = (self.cost_of_leaving(&context.then(0)), if_busy.psi());
        let if_idle = minimiser(leaving.as_ref(), top).cost(top);
        let mean = |if_busy: &Quadratic<S>, if_idle: &Quadratic<S>| {
            if_busy.times(&busy).plus(&if_idle.times(&idle))
        };
        if_busy.zip(&if_idle, mean).merged()
    }

    /// K as a function of all the pending work, which belongs to the newest requests. It is 0 in
    /// the empty system.
    fn cost_before_a_request(&self, context: &Context) -> CostFunction<S> {
        let (sizes, less_if_empty) = (
            self.terms.sizes.len(),
            -self.by_request[0].value(&S::int(0)),
        );
        let mut ends = vec![(Cut::after(S::int(0)), Quadratic::zero())];
        let (mut situation, mut newer) = (0, S::int(0));
        // The context does not record the oldest request that can be unfinished, so that may be of
        // the largest size.
        for (length, arrival) in context.recent.iter().copied().chain([sizes]).enumerate() {
            let (size, shift): (S, _) = (
                rounded(&self.terms.work(arrival)),
                Affine::new(S::int(1), -newer.clone()),
            );
            let pieces = self.by_request[situation].pieces().iter();
            ends.extend(pieces.take_while(|piece| piece.from < size).map(|piece| {
                let end = match piece.to == *self.by_request[situation].psi() {
                    true => size.clone(),
                    false => min(piece.to.clone(), size.clone()),
                };
                (
                    Cut::after(end + &newer),
                    piece.formula.after(&shift).raised(&less_if_empty),
                )
            }));
            situation = Situations::new(sizes).after(arrival.checked_sub(1), situation, length);
            newer = newer + size;
        }
        CostFunction::from_ends(ends)
    }

    /// The waiting cost and J of the work that is left, if any may be.
    fn cost_of_leaving(&self, occasion: &Occasion) -> Option<CostFunction<S>> {
        let allowance = self.terms.allowance(occasion);
        let later = self
            .cost(&self.terms.next(occasion))
            .filter(|_| allowance > 0)?;
        let (most, waiting): (S, _) = (rounded(&allowance), self.terms.waiting_cost(&allowance));
        let waiting = CostFunction::from_ends(waiting.iter().map(|piece| {
            let [_, to, square, linear, constant] = piece.numbers().map(rounded);
            (Cut::after(to), Quadratic::new(square, linear, constant))
        }));
        // Rounding may have left J a little short of the allowance.
        let pieces = later.pieces().iter().filter(|piece| piece.from < most);
        let mut ends: Vec<_> = pieces
            .map(|piece| (piece.end(), piece.formula.clone()))
            .collect();
        ends.last_mut()?.0 = Cut::after(most);
        Some(CostFunction::from_ends(ends).zip(&waiting, Quadratic::plus))
    }
}

/// The decision for the loads up to `top`, where leaving nothing costs nothing later.
fn minimiser<S: Number>(leaving: Option<&CostFunction<S>>, top: &S) -> Minimiser<S> {
    let mut minimiser = Minimiser::new(S::int(0), top, S::int(0));
    if let Some(leaving) = leaving {
        minimiser.offer_above(&S::int(0), leaving, leaving.psi());
    }
    minimiser
}
