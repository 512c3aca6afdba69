//! The paper's approximate policy, and what any policy loses against the optimum.

use super::Regime;
use super::optimum::is_long_and_exact;
use crate::Result;
use crate::formulas::plans::forever_rule;
use crate::formulas::{limit_threshold, never_defer_border};
use crate::model::{CostFunction, Evaluation, Mixture, Model, Policy, Quadratic, Waiting};
use crate::number::{Number, Scalar, max, on_demand};

impl<S: Number> Model<S> {
    /// The paper's π̄. It never defers under the hypothesis of Proposition 3.2(a). Otherwise it
    /// defers (x + ψ − b̄∞/2)/(1 + ā∞) when x > θ(ā∞, b̄∞).
    ///
    /// From an empty system it acts as the optimal policy does, so its average cost is optimal.
    ///
    /// The paper has it for the fixed waiting cost alone. Under the others this gives the
    /// [heuristic](Mixture::heuristic) for one size, which also acts optimally from an empty system.
    ///
    /// ```
    /// use deferlab::Model;
    ///
    /// let model = Model::parse("0.85", "2", "1")?;
    /// let cost = model.average_cost(&model.approximate_policy())?;
    /// assert_eq!(cost.high, model.optimum().average_cost());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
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
    /// each state. [`CostFunction::supremum`] gives the worst case. In `f64` it is as accurate as
    /// the [`cost_function`](Self::cost_function).
    ///
    /// ```
    /// use deferlab::{Model, Real};
    ///
    /// let model = Model::parse("0.85", "2", "1")?;
    /// let excess = model.excess_cost(&model.approximate_policy())?;
    /// assert_eq!(excess.at(&Real::from(0))?, Real::from(0));
    /// assert!(excess.supremum() > Real::from(3));
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`cost_function`](Self::cost_function) and [`Optimum::policy`](super::Optimum::policy).
    /// At p = 1 it is the limit, if the policy is optimal on average and every state leads to 0.
    pub fn excess_cost(&self, policy: &Policy<S>) -> Result<CostFunction<S>> {
        let found = self.examine(policy, Evaluation::of::<S>)?;
        let (model, optimum) = (&found.model, found.model.optimum());
        let mut excess = difference(&found.relative, &optimum.relative_cost_function()?);
        let loss = found.per_request - optimum.cost_per_request();
        let loss = model.not_negative("excess cost", loss)?;
        if loss > Scalar::int(0) {
            model.require_finite_runs()?;
            excess = excess.raised(&(loss / model.q()));
        }
        CostFunction::narrowed(&excess)
    }
}

/// `own` minus `optimal`. If the numbers of `optimal` are computed on demand, so are those of the
/// result.
fn difference<S: Number>(own: &CostFunction<S>, optimal: &CostFunction<S>) -> CostFunction<S> {
    if !is_long_and_exact::<S>(optimal.pieces().len()) {
        return own.minus(optimal);
    }
    let exact = |value: &S| value.to_real().expect("an exact number is finite");
    let both = own.zip(optimal, |own, optimal| [own.map(exact), optimal.map(exact)]);
    let pairs: Vec<_> = both
        .pieces()
        .iter()
        .map(|piece| piece.formula.clone())
        .collect();
    let row = on_demand(move |index| {
        let [own, optimal] = &pairs[index];
        let excess = own.minus(&optimal.map(|value| value.expanded()));
        [excess.square, excess.linear, excess.constant]
    });
    let mut rows = (0..).map(row);
    both.map(|_| {
        let row = rows.next().expect("the rows never end");
        let [square, linear, constant] = row.each_ref().map(S::from_real);
        Quadratic::new(square, linear, constant)
    })
}

#[test]
fn a_long_difference_is_the_plain_one() {
    let model = Model::parse("0.999999", "1", "2e-6").unwrap();
    let optimal = model.optimum().cost_function().unwrap();
    let own = model.cost_function(&model.approximate_policy()).unwrap();
    assert!(is_long_and_exact::<crate::Real>(optimal.pieces().len()));
    assert!(format!("{:?}", difference(&own, &optimal)) == format!("{:?}", own.minus(&optimal)));
}
