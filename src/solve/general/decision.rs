//! The two ways to take a slot's decision: at the least cost, or by given rules.

use crate::Result;
use crate::model::{Affine, CostFunction, Cut, Policy, Quadratic, WHOLE_REQUESTS};
use crate::number::Number;
use crate::solve::minimiser::Minimiser;

/// The cost of a decision as a function of the pending work, and its rule if that was asked for.
pub(super) type Outcome<S> = (CostFunction<S>, Option<Policy<S>>);

/// The costs after a step, and those rules, for the situations from number 1 on.
pub(crate) type Swept<S> = (Vec<CostFunction<S>>, Vec<Policy<S>>);

/// One slot's decision: a load, and the amounts that may be left for later. Its state is the
/// pending work that is added to that load.
pub(super) trait Decision<S>: Clone + Send + Sync {
    /// The most work that pays the fees of no more requests than `whole`, the work of some whole
    /// requests.
    fn counted_as(whole: S) -> S {
        whole
    }

    /// Allows leaving `base` + t at the later cost `later`(t), for t up to `most`.
    fn allow(&mut self, base: &S, later: &CostFunction<S>, most: &S);

    /// The same choices with more load, for the states up to `top`.
    fn with_more_load(&self, more: &S, top: &S) -> Self;

    /// Decides in the situation with this number, for the states up to `top`.
    fn settle(&self, situation: usize, top: &S) -> Result<Outcome<S>>;
}

/// Takes the cheapest amount.
#[derive(Clone)]
pub(super) struct Cheapest<S> {
    minimiser: Minimiser<S>,
    keeps_rules: bool,
}

impl<S: Number> Cheapest<S> {
    pub fn new(top: &S, if_empty: S, keeps_rules: bool) -> Self {
        Self {
            minimiser: Minimiser::new(S::int(0), top, if_empty),
            keeps_rules,
        }
    }
}

impl<S: Number> Decision<S> for Cheapest<S> {
    fn allow(&mut self, base: &S, later: &CostFunction<S>, most: &S) {
        self.minimiser.offer_above(base, later, most);
    }

    fn with_more_load(&self, more: &S, top: &S) -> Self {
        Self {
            minimiser: self.minimiser.with_more_load(more, top),
            ..*self
        }
    }

    fn settle(&self, _: usize, top: &S) -> Result<Outcome<S>> {
        let rule = self.keeps_rules.then(|| self.minimiser.policy(top));
        Ok((self.minimiser.cost(top), rule))
    }
}

/// Takes the amount that a rule gives.
#[derive(Clone)]
pub(super) struct Given<'a> {
    /// For the situations from number 1 on.
    rules: &'a [Policy<f64>],
    load: f64,
    /// The later cost of every amount that is allowed, piece by piece.
    later: Vec<(Cut<f64>, Quadratic<f64>)>,
}

impl<'a> Given<'a> {
    pub fn new(rules: &'a [Policy<f64>], if_empty: f64) -> Self {
        Self {
            rules,
            load: 0.0,
            later: vec![(Cut::after(0.0), Quadratic::zero().raised(&if_empty))],
        }
    }
}

impl Decision<f64> for Given<'_> {
    /// A rule that leaves exactly some whole requests may leave slightly more by rounding. That
    /// must not cost another fee.
    fn counted_as(whole: f64) -> f64 {
        whole * (1.0 + WHOLE_REQUESTS / 4.0)
    }

    fn allow(&mut self, base: &f64, later: &CostFunction<f64>, most: &f64) {
        let above = Affine::new(1.0, -base);
        let pieces = later.pieces().iter();
        for piece in pieces.take_while(|piece| piece.from <= *most) {
            let mut end = if piece.to > *most {
                Cut::after(*most)
            } else {
                piece.end()
            };
            end.at += base;
            if piece.to >= *most && end.after {
                end.at = Self::counted_as(end.at);
            }
            self.later.push((end, piece.formula.after(&above)));
        }
    }

    fn with_more_load(&self, more: &f64, _: &f64) -> Self {
        Self {
            load: self.load + more,
            ..self.clone()
        }
    }

    fn settle(&self, situation: usize, _: &f64) -> Result<Outcome<f64>> {
        let later = CostFunction::from_ends(self.later.iter().cloned());
        let cost = self.rules[situation - 1].cells_into(&later)?.map(|cell| {
            let rule = &cell.formula.rule;
            let served = Affine::new(1.0 - rule.slope, self.load - rule.intercept);
            let then = later.pieces()[cell.formula.next].formula.after(rule);
            served.squared().plus(&then)
        });
        Ok((cost, None))
    }
}
