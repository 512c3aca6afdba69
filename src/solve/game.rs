//! One agent's problem: its best response to a successor, and its regret.
//!
//! Against a successor who plays π, an agent who finds x and defers u > 0 pays
//! ψ(ψ + x) + g(u) − x·u, where g(u) = d + 2u² − (2 − p)ψu − p·u·π(u).

use super::envelope::{Choice, Envelope, Ties};
use crate::Result;
use crate::model::{Model, Piecewise, Policy, Quadratic, Widened};
use crate::number::{Number, Scalar};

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
    /// It does not use [`Model::equilibrium`]. In `f64` it is as accurate as the
    /// [`bellman_residual`](Self::bellman_residual).
    ///
    /// # Errors
    ///
    /// If the policy is for another ψ, or its pieces map into more than
    /// [`MAX_PIECES`](crate::MAX_PIECES) stretches of one another; or past a few seconds of work. An
    /// exact equilibrium of more than about 20 pieces needs more, as its ties involve many square
    /// roots; use `f64` for those.
    pub fn nash_regret(&self, policy: &Policy<S>) -> Result<S> {
        self.examine(policy, |exact, policy| {
            let cells = policy.cells_into(policy)?;
            let widened = Widened::<S>::for_cells(&cells);
            let (model, policy) = (widened.model(exact), widened.policy(policy));
            let paid = widened.cells(&cells).map(|cell| {
                let (step, rule) = (&cell.formula, &cell.formula.rule);
                if !step.defers {
                    return Quadratic::zero();
                }
                let x_times_u =
                    Quadratic::new(rule.slope.clone(), rule.intercept.clone(), Scalar::int(0));
                model
                    .deferral_price(&policy.pieces()[step.next].formula)
                    .after(rule)
                    .minus(&x_times_u)
            });
            let best = model
                .best_choices(&policy)
                .map(|piece| piece.formula.value.clone());
            let regret = paid.minus(&best).supremum();
            Ok(S::narrow(&model.not_negative("regret", regret)?))
        })
    }
}
