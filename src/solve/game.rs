//! One agent's problem: its best response to a successor, and its regret.
//!
//! Against a successor who plays π, an agent who finds x and defers u > 0 pays
//! ψ(ψ + x) + g(u) − x·u, where g(u) = d + 2u² − (2 − p)ψu − p·u·π(u).

use super::envelope::{Choice, Envelope, Ties};
use crate::Result;
use crate::model::{Model, Piecewise, Policy, Quadratic, Widened};
use crate::number::{Number, Scalar};

impl<S: Number> Model<S> {
    fn best_choices(&self, successor: &Policy<S>, ties: Ties) -> Piecewise<S, Choice<S>> {
        let mut envelope = Envelope::serving_in_full(self.demand());
        for piece in successor.pieces() {
            envelope.offer(&piece.from, &piece.to, &self.deferral_price(&piece.formula));
        }
        envelope.finish(ties)
    }

    /// The best response to a successor whose policy rises. If each piece includes its left end and
    /// ties go to deferring more, the response is such a policy too. An action at a left end that is
    /// not included stands for the actions just above it, whose costs approach the least one.
    pub(crate) fn best_response(&self, successor: &Policy<S>, ties: Ties) -> Policy<S> {
        self.best_choices(successor, ties)
            .map(|piece| piece.formula.rule.clone())
            .merged()
    }

    /// `start` and the two best responses that follow it, with ties going to serving in full. From the
    /// policy of Proposition 4.1 these are π′₀, π′₁ and π′₂ of the proof of Lemma 4.3.
    pub(crate) fn appendix_iteration(&self, start: Policy<S>) -> [Policy<S>; 3] {
        let first = self.best_response(&start, Ties::DeferLess);
        let second = self.best_response(&first, Ties::DeferLess);
        [start, first, second]
    }

    /// What an agent at `x` saves against serving in full, if both it and its successor follow
    /// `policy`.
    pub(crate) fn gain_from_deferring(&self, policy: &Policy<S>, x: &S) -> S {
        let u = policy.action(x);
        if u == S::int(0) {
            return u;
        }
        x.clone() * &u - self.deferral_price(policy.formula_at(&u)).at(&u)
    }

    /// The supremum over all states of what one agent can save by deviating, when all the others
    /// follow `policy`. It is zero if and only if the policy is a symmetric Nash equilibrium.
    ///
    /// It does not use [`Model::equilibrium`]. In `f64` it is as accurate as the
    /// [`bellman_residual`](Self::bellman_residual).
    ///
    /// ```
    /// use deferlab::{Model, Policy, Real};
    ///
    /// let model = Model::parse("0.85", "2", "1")?;
    /// assert_eq!(model.nash_regret(&model.equilibrium().policy()?)?, Real::from(0));
    /// assert!(model.nash_regret(&Policy::never_defer(&model))? > Real::from(0));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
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
                .best_choices(&policy, Ties::DeferMore)
                .map(|piece| piece.formula.value.clone());
            let regret = paid.minus(&best).supremum();
            Ok(S::narrow(&model.not_negative("regret", regret)?))
        })
    }
}

#[test]
fn the_iteration_of_the_appendix_falls_below_its_start_in_the_second_round() {
    use crate::formulas::{nash_limit, nash_threshold};
    let model = Model::parse("1/2", "2", "27/8").unwrap();
    let start = Policy::above(nash_threshold(&model), nash_limit(&model), model.demand());
    let rounds = model.appendix_iteration(start);
    let thresholds = rounds
        .each_ref()
        .map(|policy| format!("{:.6}", policy.first_deferral()));
    assert_eq!(thresholds, ["1.55500", "1.60798", "1.53737"]);
    assert!(rounds.iter().all(|policy| policy.pieces()[0].includes_to));
    // Against the step at 3/2, deferring 3/2 gains 3/2 for each unit of state above that.
    let step = model.equilibrium().policy().unwrap();
    let gains = ["1", "3/2", "2"].map(|x| {
        model
            .gain_from_deferring(&step, &x.parse().unwrap())
            .to_string()
    });
    assert_eq!(gains, ["0", "0", "0.75"]);
}
