//! One step of value iteration for several sizes.
//!
//! J is the cost of the rest of a run, averaged over the size of the request that finds x. Each size
//! takes the step of the model of one size, on the states of the largest.

use rayon::prelude::*;

use crate::Result;
use crate::model::{CostFunction, Mixture, Model, Policy, Quadratic};
use crate::number::Number;
use crate::solve::Stage;

impl<S: Number> Mixture<S> {
    /// TJ, and the policy that attains it for each size.
    pub(crate) fn bellman_operator(
        &self,
        later: &CostFunction<S>,
    ) -> (CostFunction<S>, Vec<Policy<S>>) {
        let stages = self.sizes().par_iter().map(|(share, model)| {
            let Stage { policy, cost } = model.bellman_operator(later);
            (cost.times(share), policy)
        });
        let (costs, policies) = stages.unzip();
        (sum(costs), policies)
    }

    /// The same step with the actions of `policies`.
    pub(crate) fn policy_operator(
        &self,
        policies: &[Policy<S>],
        later: &CostFunction<S>,
    ) -> Result<CostFunction<S>> {
        let costs = self
            .sizes()
            .par_iter()
            .zip(policies)
            .map(|((share, model), policy)| Ok(following(model, policy, later)?.times(share)));
        Ok(sum(costs.collect::<Result<_>>()?))
    }
}

fn following<S: Number>(
    model: &Model<S>,
    policy: &Policy<S>,
    later: &CostFunction<S>,
) -> Result<CostFunction<S>> {
    Ok(policy.split_by_pieces_of(later)?.map(|cell| {
        let action = policy.typical_action(cell);
        let then = later
            .formula_at(&action)
            .after(&cell.formula)
            .times(model.arrival_probability());
        model
            .stage_cost(&cell.formula, action > S::int(0))
            .plus(&then)
    }))
}

/// Adds in pairs, in an order that does not depend on the threads.
fn sum<S: Number>(mut terms: Vec<CostFunction<S>>) -> CostFunction<S> {
    if terms.len() == 1 {
        return terms.remove(0);
    }
    let rest = terms.split_off(terms.len() / 2);
    let (first, second) = rayon::join(|| sum(terms), || sum(rest));
    first.zip(&second, Quadratic::plus)
}
