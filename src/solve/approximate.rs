//! The paper's approximate policy, and what any policy loses against the optimum.

use super::Regime;
use crate::Result;
use crate::formulas::plans::forever_rule;
use crate::formulas::{limit_threshold, never_defer_border};
use crate::model::{CostFunction, Mixture, Model, Policy, Waiting};
use crate::number::{Number, max};

impl<S: Number> Model<S> {
    /// The paper's π̄. It never defers under the hypothesis of Proposition 3.2(a). Otherwise it
    /// defers (x + ψ − b̄∞/2)/(1 + ā∞) when x > θ(ā∞, b̄∞).
    ///
    /// From an empty system it acts as the optimal policy does, so its average cost is optimal.
    ///
    /// The paper has it for the fixed waiting cost alone. Under the others this gives the
    /// [heuristic](Mixture::heuristic) for one size, which also acts optimally from an empty system.
    pub fn approximate_policy(&self) -> Policy<S> {
        if self.waiting() != Waiting::Fixed {
            return Mixture::from(self.clone()).heuristic().remove(0);
        }
        let (psi, rule) = (self.demand(), forever_rule(self));
        if *self.waiting_cost() > never_defer_border(self) {
            Policy::never_defer(self)
        } else if Regime::of(self) == Regime::AlwaysDefer {
            Policy::whole(psi, rule)
        } else {
            Policy::above(max(limit_threshold(self), S::int(0)), rule, psi)
        }
    }

    /// How much more a run of arrivals costs under `policy` than under the optimal policy, from
    /// each state. [`CostFunction::supremum`] gives the worst case.
    ///
    /// # Errors
    ///
    /// As for [`cost_function`](Self::cost_function) and [`Optimum::policy`](super::Optimum::policy).
    /// At p = 1 it is the limit, if the policy is optimal on average and every state leads to 0.
    pub fn excess_cost(&self, policy: &Policy<S>) -> Result<CostFunction<S>> {
        let optimum = self.optimum();
        let (relative, per_request) = self.evaluate(policy)?;
        let excess = relative.minus(&optimum.relative_cost_function()?);
        let loss = per_request - optimum.cost_per_request();
        if loss <= S::rounding() * optimum.cost_per_request() {
            return Ok(excess);
        }
        self.require_finite_runs()?;
        Ok(excess.raised(&(loss / self.q())))
    }
}
