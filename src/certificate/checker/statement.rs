//! What a certificate states, and what its problem means.

use std::collections::BTreeMap;

use rug::Rational;

use super::pieces::{Line, Parabola, Piece};

/// Bounds on the least average cost of a problem, with the evidence for them.
///
/// [`Problem::certify`](crate::Problem::certify) makes one. One from elsewhere proves nothing until
/// [`check`](Self::check) accepts it.
#[derive(Clone, Debug, PartialEq)]
pub struct Certificate {
    pub(crate) problem: Terms,
    /// The lower bound and the upper one.
    pub(crate) bounds: [Rational; 2],
    /// For each of the two bounds, a constant that is added to J after a slot with a request.
    pub(crate) busy_offsets: [Rational; 2],
    /// J in each context, as a function of the pending work.
    pub(crate) costs: BTreeMap<Context, Vec<Piece<Parabola>>>,
    /// The work to leave, as a function of the *load*: the pending work plus that of this slot's
    /// request.
    pub(crate) policy: BTreeMap<Occasion, Vec<Piece<Line>>>,
}

/// The terms of a problem. The reader refuses any that are out of range.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Terms {
    pub after_idle: Rational,
    pub after_busy: Rational,
    /// Each size, and its share of the requests.
    pub sizes: Vec<(Rational, Rational)>,
    pub deadline: usize,
    pub waiting: Waiting,
    pub d: Rational,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Waiting {
    Fixed,
    Linear,
    Quadratic,
}

/// What is known at the start of a slot, besides the pending work. An arrival is 0 for no request,
/// and i for one of the i-th size.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Context {
    pub after_request: bool,
    /// The latest L − 2 arrivals, newest first, for a deadline of L slots.
    pub recent: Vec<usize>,
}

/// The arrival of this slot, followed by the recent ones. Each has its own rule.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Occasion(pub Vec<usize>);

impl Context {
    pub fn then(&self, arrival: usize) -> Occasion {
        Occasion([&[arrival], &self.recent[..]].concat())
    }
}

impl Terms {
    /// The context of the first slot.
    pub fn start(&self) -> Context {
        Context {
            after_request: false,
            recent: vec![0; self.deadline.saturating_sub(2)],
        }
    }

    /// The context of the slot after this one.
    pub fn next(&self, Occasion(arrivals): &Occasion) -> Context {
        Context {
            after_request: arrivals[0] > 0,
            recent: arrivals[..self.deadline.saturating_sub(2)].to_vec(),
        }
    }

    pub fn has_context(&self, Context { recent, .. }: &Context) -> bool {
        let is_arrival = |arrival: &usize| *arrival <= self.sizes.len();
        recent.len() == self.deadline.saturating_sub(2) && recent.iter().all(is_arrival)
    }

    pub fn chance_of_request(&self, context: &Context) -> &Rational {
        match context.after_request {
            true => &self.after_busy,
            false => &self.after_idle,
        }
    }

    /// Each arrival that can happen, and its chance.
    pub fn arrivals(&self, context: &Context) -> Vec<(usize, Rational)> {
        let busy = self.chance_of_request(context);
        let requests = self.sizes.iter().map(|(_, share)| share.clone() * busy);
        let chances = [1 - busy.clone()].into_iter().chain(requests);
        (0..)
            .zip(chances)
            .filter(|(_, chance)| *chance > 0)
            .collect()
    }

    pub fn work(&self, arrival: usize) -> Rational {
        match arrival {
            0 => Rational::new(),
            _ => self.sizes[arrival - 1].0.clone(),
        }
    }

    /// The most work that may be left: that of the requests whose last slot is yet to come.
    pub fn allowance(&self, Occasion(arrivals): &Occasion) -> Rational {
        let not_due = arrivals[..self.deadline - 1].iter();
        not_due.map(|arrival| self.work(*arrival)).sum()
    }

    /// The waiting cost as a function of the work that is left, from 0 to `most`. Under a fixed
    /// fee, each piece has one more unfinished request than the piece before.
    pub fn waiting_cost(&self, most: &Rational) -> Vec<Piece<Parabola>> {
        let sizes = self.sizes.iter().map(|(size, _)| size);
        let largest = sizes
            .max()
            .expect("the shares sum to 1, so there is a size");
        let mut pieces = vec![Piece::at_zero(Parabola::default())];
        while let Some(last) = pieces.last().filter(|last| last.to < *most) {
            let mut formula = Parabola::default();
            match self.waiting {
                Waiting::Fixed => formula.constant = self.d.clone() * pieces.len(),
                Waiting::Linear => formula.linear = self.d.clone(),
                Waiting::Quadratic => formula.square = self.d.clone(),
            }
            let (from, to) = (
                last.to.clone(),
                (last.to.clone() + largest).min(most.clone()),
            );
            pieces.push(Piece { from, to, formula });
        }
        pieces
    }
}
