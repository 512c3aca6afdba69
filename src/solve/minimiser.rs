//! The decision of one slot: how much of the load to leave, given what each amount costs later.
//!
//! For every pending work x at once, this minimises (x + load − u)² + later(u) over the amounts u
//! that are offered. Every Bellman operator in the crate is made of such steps.

use super::envelope::{Choice, Envelope, Ties};
use crate::model::{Affine, CostFunction, Policy, Quadratic};
use crate::number::{Number, min};

#[derive(Clone, Debug)]
pub(crate) struct Minimiser<S> {
    /// Half of what the best amount saves against leaving nothing.
    envelope: Envelope<S>,
    load: S,
    /// The later cost of leaving nothing.
    if_empty: S,
}

impl<S: Number> Minimiser<S> {
    /// For x from 0 to `top`. So far the only choice is to leave nothing.
    pub fn new(load: S, top: &S, if_empty: S) -> Self {
        Self {
            envelope: Envelope::serving_in_full(top),
            load,
            if_empty,
        }
    }

    /// Offers the amounts from `low` to `high`, which lie above all those offered before.
    pub fn offer(&mut self, low: &S, high: &S, later: &Quadratic<S>) {
        // Leaving u changes the cost by 2(g(u) − x·u), with g as follows.
        let now = Quadratic::new(S::int(1), S::int(-2) * &self.load, -self.if_empty.clone());
        let g = later.plus(&now).times(&S::int(1).half());
        self.envelope.offer(low, high, &g);
    }

    /// Offers `base` + t at the cost `later`(t), for t from 0 to `most`.
    pub fn offer_above(&mut self, base: &S, later: &CostFunction<S>, most: &S) {
        let above = Affine::new(S::int(1), -base.clone());
        for piece in later
            .pieces()
            .iter()
            .take_while(|piece| piece.from <= *most)
        {
            let high = min(piece.to.clone(), most.clone()) + base;
            self.offer(
                &(piece.from.clone() + base),
                &high,
                &piece.formula.after(&above),
            );
        }
    }

    /// The minimiser with the same amounts on offer and `more` added to the load, for x from 0 to
    /// `top`. The sum of `top` and `more` must be within the present range of x.
    pub fn with_more_load(&self, more: &S, top: &S) -> Self {
        Self {
            envelope: self.envelope.stretch(more, top),
            load: self.load.clone() + more,
            if_empty: self.if_empty.clone(),
        }
    }

    /// The best amount, for x from 0 to `top`. Ties go to the smaller.
    pub fn policy(&self, top: &S) -> Policy<S> {
        let rule = |choice: &Choice<S>| choice.rule.clone();
        self.envelope.up_to(top, Ties::DeferLess, rule).merged()
    }

    /// The cost of the best amount, for x from 0 to `top`.
    pub fn cost(&self, top: &S) -> CostFunction<S> {
        let load = Affine::new(S::int(1), self.load.clone());
        let in_full = load.squared().raised(&self.if_empty);
        let cost = |choice: &Choice<S>| choice.value.times(&S::int(2)).plus(&in_full);
        self.envelope.up_to(top, Ties::DeferLess, cost).merged()
    }
}
