//! One step of value iteration for several sizes.
//!
//! J is the cost of the rest of a run, averaged over the size of the request that finds x. Each size
//! takes the step of the model of one size, on the states of the largest.

use rayon::prelude::*;

use crate::Result;
use crate::model::{CostFunction, Mixture, Model, Policy, Quadratic};
use crate::number::Number;
use crate::solve::Stage;

/// Whether waking a thread would take longer than the work on so many pieces.
fn is_small(pieces: usize) -> bool {
    pieces < 2000
}

impl<S: Number> Mixture<S> {
    /// TJ, and the policy that attains it for each size.
    pub(crate) fn bellman_operator(
        &self,
        later: &CostFunction<S>,
    ) -> (CostFunction<S>, Vec<Policy<S>>) {
        let stages = self.for_each_size(later, |_, share, model| {
            let Stage { policy, cost } = model.bellman_operator(later);
            (cost.times(share), policy)
        });
        let (costs, policies) = stages.into_iter().unzip();
        (sum(costs), policies)
    }

    /// The same step with the actions of `policies`.
    pub(crate) fn policy_operator(
        &self,
        policies: &[Policy<S>],
        later: &CostFunction<S>,
    ) -> Result<CostFunction<S>> {
        let costs = self.for_each_size(later, |index, share, model| {
            Ok(following(model, &policies[index], later)?.times(share))
        });
        Ok(sum(costs.into_iter().collect::<Result<_>>()?))
    }

    /// The result of `step` for each size's index, share and model, on all cores if that pays.
    fn for_each_size<T: Send>(
        &self,
        later: &CostFunction<S>,
        step: impl Fn(usize, &S, &Model<S>) -> T + Sync,
    ) -> Vec<T> {
        let sizes = self.sizes();
        let one = |index: usize| step(index, &sizes[index].0, &sizes[index].1);
        if is_small(sizes.len() * later.pieces().len()) {
            return (0..sizes.len()).map(one).collect();
        }
        (0..sizes.len()).into_par_iter().map(one).collect()
    }
}

fn following<S: Number>(
    model: &Model<S>,
    policy: &Policy<S>,
    later: &CostFunction<S>,
) -> Result<CostFunction<S>> {
    Ok(policy.cells_into(later)?.map(|cell| {
        let step = &cell.formula;
        let then = later.pieces()[step.next]
            .formula
            .after(&step.rule)
            .times(model.arrival_probability());
        model.stage_cost(&step.rule, step.defers).plus(&then)
    }))
}

/// Adds in pairs, in an order that does not depend on the threads.
fn sum<S: Number>(mut terms: Vec<CostFunction<S>>) -> CostFunction<S> {
    if terms.len() == 1 {
        return terms.remove(0);
    }
    let pieces: usize = terms.iter().map(|term| term.pieces().len()).sum();
    let rest = terms.split_off(terms.len() / 2);
    let (first, second) = if is_small(pieces) {
        (sum(terms), sum(rest))
    } else {
        rayon::join(|| sum(terms), || sum(rest))
    };
    first.zip(&second, Quadratic::plus)
}
