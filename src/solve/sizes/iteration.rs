//! Relative value iteration, with bounds on the average cost.
//!
//! Let J be any function with J(0) = 0, T the Bellman operator, and Tπ the step of a policy. A
//! request then costs on average at least inf (TJ − J) under every policy, and between the infimum
//! and the supremum of TπJ − J under π. As J may be anything, pruning it cannot make the bounds
//! wrong. It can only keep them apart, so its error is held to a share of their distance.

use super::MixedOptimum;
use super::prune::{prune, tidy};
use crate::model::{Affine, Bounds, CostFunction, Mixture, Policy, Quadratic};
use crate::{Error, Result};

/// The pruning error, as a share of the distance between the bounds: at first, and at the least.
const FIRST_SHARE: f64 = 1.0 / 16.0;
const LEAST_SHARE: f64 = 1.0 / 4096.0;

/// The iteration has stalled if the bounds come no nearer than this in so many sweeps.
const PROGRESS: (f64, usize) = (0.7, 6);

/// The bounds are widened by this share of the largest value in J, for rounding.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// Limits on the pieces of J times the sizes, in one sweep and in all. They keep the memory to about
/// 200 MB, and the time to tens of seconds.
const MOST_PIECES: usize = 800_000;
pub(super) const MOST_WORK: usize = 100_000_000;

/// What a sweep costs besides its pieces, in the same unit.
const OVERHEAD: usize = 200;

/// The optimum, or the cost of the `given` policies. The average cost is per request.
pub(super) fn iterate(
    mixture: &Mixture<f64>,
    tolerance: f64,
    given: Option<&[Policy<f64>]>,
    most_work: usize,
) -> Result<MixedOptimum<f64>> {
    let top = *mixture.largest().demand();
    let mut cost = CostFunction::whole(&top, Affine::identity().squared());
    let (mut share, mut pruning_error, mut work) = (FIRST_SHARE, 0.0, 0);
    let (mut checkpoint, mut reached) = (f64::INFINITY, f64::INFINITY);
    for sweeps in 1.. {
        let pieces = cost.pieces().len();
        work += pieces * mixture.sizes().len() + OVERHEAD;
        if pieces * mixture.sizes().len() > MOST_PIECES || work > most_work {
            break;
        }
        let (next, greedy) = match given {
            Some(policies) => match mixture.policy_operator(policies, &cost) {
                Ok(next) => (next, Vec::new()),
                Err(_) => break,
            },
            None => mixture.bellman_operator(&cost),
        };
        let margin = ROUNDING * next.supremum();
        let (low, high) = next.range_above(&cost);
        let (low, high) = (low - margin, high + margin);
        // A tenth of the tolerance is left for printing the bounds.
        let wanted = 0.9 * tolerance * low;
        if high - low <= wanted {
            let (policies, high) = match given {
                Some(policies) => (policies.to_vec(), high),
                None => {
                    let tidied = tidy_all(mixture, &greedy, wanted - (high - low));
                    match mixture
                        .policy_operator(&tidied, &cost)
                        .map(|next| next.range_above(&cost).1 + margin)
                    {
                        Ok(its_high) if its_high - low <= wanted => (tidied, its_high),
                        _ => (greedy, high),
                    }
                }
            };
            let average_cost = Bounds { low, high };
            return Ok(MixedOptimum {
                average_cost,
                policies,
                sweeps,
                pieces,
                pruning_error,
                cost,
            });
        }
        drop(greedy);
        if low > 0.0 {
            reached = reached.min((high - low) / low);
        }
        if high - low < 3.0 * margin {
            return Err(too_fine(
                "f64 cannot bring the bounds that close, with sizes so unlike",
                (high - low) / low.max(0.0),
            ));
        }
        let mut next = next;
        if sweeps % PROGRESS.1 == 0 {
            if high - low > PROGRESS.0 * checkpoint {
                // Either the pruning is too coarse, or J swings back and forth, which averaging stops.
                share = (share / 2.0).max(LEAST_SHARE);
                next = next.zip(&cost, Quadratic::plus).times(&0.5);
            }
            checkpoint = high - low;
        }
        (cost, pruning_error) = prune(&next, (share * (high - low)).max(margin / 4.0));
        cost = cost.raised(&-cost.value(&0.0));
    }
    Err(too_fine(
        "the bounds did not come that close within the limit on pieces and sweeps",
        reached,
    ))
}

/// The policies with fewer pieces, at a loss of about a part of `spare` at most.
fn tidy_all(mixture: &Mixture<f64>, policies: &[Policy<f64>], spare: f64) -> Vec<Policy<f64>> {
    // The loss grows with the square of a change in the action.
    let allowed = (spare / (3.0 + mixture.largest().waiting_price().square)).sqrt() / 2.0;
    let sized = policies.iter().zip(mixture.sizes());
    sized
        .map(|(policy, (_, model))| tidy(policy, *model.demand(), allowed))
        .collect()
}

fn too_fine(why: &str, reached: f64) -> Error {
    Error::Limit(if reached < 0.02 {
        format!("{why}; use a tolerance of {:.0e} or more", 4.0 * reached)
    } else {
        format!("{why}, at any tolerance")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Number, Real, Waiting};

    #[test]
    fn exact_arithmetic_confirms_the_pruning_error_and_the_allowance_for_rounding() {
        let exact = |cost: &CostFunction<f64>| cost.with_numbers(|value| value.to_real().unwrap());
        for waiting in Waiting::ALL {
            let mixture = Mixture::parse(&["1:1/2", "5/2:1/4", "3:1/4"], "1/8")
                .unwrap()
                .with_waiting(waiting);
            let mut cost = CostFunction::whole(&3.0, Affine::identity().squared());
            for _ in 0..12 {
                let next = mixture.to_f64().bellman_operator(&cost).0;
                let margin = ROUNDING * next.supremum();
                let (low, high) = next.range_above(&cost);
                let (least, greatest) = mixture
                    .bellman_operator(&exact(&cost))
                    .0
                    .range_above(&exact(&cost));
                assert!(
                    (low - least.to_f64())
                        .abs()
                        .max((high - greatest.to_f64()).abs())
                        < margin / 4.0,
                    "{waiting}"
                );

                let (pruned, error) = prune(&next, 1e-5);
                let (below, above) = exact(&pruned).range_above(&exact(&next));
                assert!(
                    error <= 1e-5 && (Real::max(-below, above).to_f64() - error).abs() < margin,
                    "{waiting}"
                );
                cost = pruned.raised(&-pruned.value(&0.0));
            }
        }
    }
}
