//! One agent's problem: its best response to a successor, and its regret.
//!
//! Against a successor who plays π, an agent who finds x and defers u > 0 pays
//! ψ(ψ + x) + g(u) − x·u, where g(u) = d + 2u² − (2 − p)ψu − p·u·π(u).

use super::envelope::{Choice, Envelope, Ties};
use crate::Result;
use crate::model::{Model, Piecewise, Policy, Quadratic};
use crate::number::{Number, max};

impl<S: Number> Model<S> {
    fn best_choices(&self, successor: &Policy<S>) -> Piecewise<S, Choice<S>> {
        let mut envelope = Envelope::serving_in_full(self.demand());
        for piece in successor.pieces() {
            envelope.offer(&piece.from, &piece.to, &self.deferral_price(&piece.formula));
        }
        envelope.finish(Ties::DeferMore)
    }

    /// The best response to a successor whose policy rises and includes the left end of each
    /// piece. Ties go to deferring more, so the response is such a policy too.
    pub(crate) fn best_response(&self, successor: &Policy<S>) -> Policy<S> {
        self.best_choices(successor)
            .map(|piece| piece.formula.rule.clone())
            .merged()
    }

    /// The supremum over all states of what one agent can save by deviating, when all the others
    /// follow `policy`. It is zero if and only if the policy is a symmetric Nash equilibrium.
    ///
    /// It does not use [`Model::equilibrium`]. In exact numbers it can be very slow for an equilibrium
    /// of more than about 20 pieces, whose ties involve many square roots; use `f64` for those.
    ///
    /// # Errors
    ///
    /// If the policy is for another ψ, or its pieces map into more than
    /// [`MAX_PIECES`](crate::MAX_PIECES) stretches of one another.
    pub fn nash_regret(&self, policy: &Policy<S>) -> Result<S> {
        self.check_policy(policy)?;
        let paid = policy.split_by_next_piece()?.map(|cell| {
            let action = policy.typical_action(cell);
            if action == S::int(0) {
                return Quadratic::zero();
            }
            let rule = &cell.formula;
            let x_times_u = Quadratic::new(rule.slope.clone(), rule.intercept.clone(), S::int(0));
            self.deferral_price(policy.formula_at(&action))
                .after(rule)
                .minus(&x_times_u)
        });
        let best = self
            .best_choices(policy)
            .map(|piece| piece.formula.value.clone());
        Ok(max(paid.minus(&best).supremum(), S::int(0)))
    }
}
