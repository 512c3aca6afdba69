//! The numbers of a problem, with their rounding errors.

use super::ball::Ball;
use crate::check::layout::Layout;
use crate::model::{Affine, Problem, Quadratic};
use crate::number::{Real, Scalar};

pub(super) struct Terms {
    /// The work of each arrival.
    pub works: Vec<Ball>,
    /// The chance of each arrival after an idle slot, and after a busy one; none if it is exactly 0.
    chances: [Vec<Option<Ball>>; 2],
    /// The chances that a run of arrivals goes on, and that it ends.
    pub p: Ball,
    pub q: Ball,
    /// Each size's share of the requests.
    pub shares: Vec<Ball>,
    /// What is paid for each unfinished request.
    pub fee: Ball,
    pub has_fee: bool,
    /// The rest of the waiting cost, by the work that is left.
    pub price: Quadratic<Ball>,
}

impl Terms {
    /// If an idle slot empties the system, these are the terms within a run of arrivals.
    pub fn new(problem: &Problem<Real>, layout: &Layout) -> Self {
        let chances = [layout.is_short(), true].map(|was_busy| {
            let [busy, idle] = problem.chances_after(was_busy);
            let all = [idle]
                .into_iter()
                .chain(problem.sizes().map(|(_, share)| share * &busy));
            all.map(|chance| (chance > Real::int(0)).then(|| Ball::from(&chance)))
                .collect()
        });
        let [p, q] = problem.chances_after(true).each_ref().map(Ball::from);
        let price = problem.within_a_run().largest().waiting_price();
        let sizes = problem.sizes().map(|(size, _)| Ball::from(size));
        Self {
            works: [Ball::int(0)].into_iter().chain(sizes).collect(),
            chances,
            p,
            q,
            shares: problem.sizes().map(|(_, share)| share.into()).collect(),
            fee: Ball::from(&price.constant),
            has_fee: price.constant > Real::int(0),
            price: Quadratic::new((&price.square).into(), (&price.linear).into(), Ball::int(0)),
        }
    }

    /// The chance of each arrival at `place`.
    pub fn chances(&self, layout: &Layout, place: usize) -> &[Option<Ball>] {
        &self.chances[usize::from(layout.follows_a_request(place))]
    }

    pub fn fees(&self, count: u32) -> Ball {
        self.fee * Ball::from(f64::from(count))
    }

    /// The cost of a slot without its fees, as the state and the action move along two lines.
    pub fn slot_cost(
        &self,
        arrival: usize,
        state: &Affine<Ball>,
        action: &Affine<Ball>,
    ) -> Quadratic<Ball> {
        let served = state.intercept + self.works[arrival] - action.intercept;
        let service = Affine::new(state.slope - action.slope, served).squared();
        if self.has_fee {
            service
        } else {
            service.plus(&self.price.after(action))
        }
    }

    /// The same at one state.
    pub fn slot_cost_at(&self, arrival: usize, state: Ball, action: Ball) -> Ball {
        (state + self.works[arrival] - action).squared() + self.price.at(&action)
    }
}
