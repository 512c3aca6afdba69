//! Relative value iteration, with bounds on the average cost.
//!
//! Let J be any function with J(0) = 0, T the Bellman operator, and Tπ the step of a policy. A
//! request then costs on average at least inf (TJ − J) under every policy, and between the infimum
//! and the supremum of TπJ − J under π. As J may be anything, pruning it cannot make the bounds
//! wrong. It can only keep them apart, so its error is held to a share of their distance.

use super::MixedOptimum;
use super::pace::Pace;
use super::prune::{prune, tidy};
use crate::model::{Affine, Bounds, CostFunction, Mixture, Policy, Quadratic};
use crate::{Error, Result};

/// The bounds are widened by this share of the largest value in J, for rounding.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// The optimum, or the cost of the `given` policies. The average cost is per request.
pub(super) fn iterate(
    mixture: &Mixture<f64>,
    tolerance: f64,
    given: Option<&[Policy<f64>]>,
    most_work: usize,
) -> Result<MixedOptimum<f64>> {
    let mut cost = CostFunction::whole(mixture.largest().demand(), Affine::identity().squared());
    let (mut pace, mut pruning_error, mut reached) = (Pace::new(most_work), 0.0, f64::INFINITY);
    while pace.begin_sweep(cost.pieces().len(), mixture.sizes().len()) {
        let (mut next, greedy) = match given {
            Some(policies) => match mixture.policy_operator(policies, &cost) {
                Ok(next) => (next, Vec::new()),
                Err(_) => break,
            },
            None => mixture.bellman_operator(&cost),
        };
        let (Bounds { low, high }, margin) = bounds(&next, &cost);
        // A tenth of the tolerance is left for printing the bounds.
        let (width, ceiling) = (high - low, low * (1.0 + 0.9 * tolerance));
        if high <= ceiling {
            let (policies, high) = match given {
                Some(policies) => (policies.to_vec(), high),
                None => tidied(mixture, &greedy, &cost, [high, ceiling]).unwrap_or((greedy, high)),
            };
            return Ok(MixedOptimum {
                average_cost: Bounds { low, high },
                policies,
                sweeps: pace.sweeps,
                pieces: cost.pieces().len(),
                pruning_error,
                cost,
            });
        }
        drop(greedy);
        reached = reached.min(width / low.max(0.0));
        if width < 3.0 * margin {
            let why = if margin > 2.0 * ROUNDING * next.supremum() {
                "f64 cannot bring the bounds that close, with pieces so steep (write them as jumps)"
            } else {
                "f64 cannot bring the bounds that close, with sizes so unlike"
            };
            return Err(too_fine(why, reached));
        }
        if pace.has_stalled(width) {
            // Either the pruning was too coarse, or J swings back and forth, which averaging stops.
            next = next.zip(&cost, Quadratic::plus).times(&0.5);
        }
        (cost, pruning_error) = prune(&next, pace.pruning_allowance(width).max(margin / 4.0));
        cost = cost.raised(&-cost.value(&0.0));
    }
    Err(too_fine(
        "the bounds did not come that close within the limit on pieces and sweeps",
        reached,
    ))
}

/// The rounding error in a value of `cost` where a steep policy has made its terms cancel.
fn cancellation(cost: &CostFunction<f64>) -> f64 {
    ROUNDING / 8.0 * cost.size_of_terms()
}

/// The bounds that one step from `cost` to `next` gives, and the margin for rounding that is in each.
fn bounds(next: &CostFunction<f64>, cost: &CostFunction<f64>) -> (Bounds<f64>, f64) {
    let (low, high) = next.range_above(cost);
    let margin = (ROUNDING * next.supremum()).max(cancellation(next).max(cancellation(cost)));
    (
        Bounds {
            low: low - margin,
            high: high + margin,
        },
        margin,
    )
}

/// The policies with fewer pieces, and their upper bound, if that rises from `high` to `ceiling` at most.
fn tidied(
    mixture: &Mixture<f64>,
    policies: &[Policy<f64>],
    cost: &CostFunction<f64>,
    [high, ceiling]: [f64; 2],
) -> Option<(Vec<Policy<f64>>, f64)> {
    // The loss grows with the square of a change in the action.
    let allowed =
        ((ceiling - high) / (3.0 + mixture.largest().waiting_price().square)).sqrt() / 2.0;
    let sized = policies.iter().zip(mixture.sizes());
    let policies: Vec<_> = sized
        .map(|(policy, (_, model))| tidy(policy, *model.demand(), allowed))
        .collect();
    let high = bounds(&mixture.policy_operator(&policies, cost).ok()?, cost)
        .0
        .high;
    (high <= ceiling).then_some((policies, high))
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

    #[test]
    fn a_search_that_is_cut_short_names_a_tolerance_that_it_can_meet_and_no_coarser() {
        let mixture = Mixture::new([(10.0, 0.2), (30.0, 0.7)], 100.0).unwrap();
        let solve = |tolerance: f64| iterate(&mixture, tolerance, None, 4000);
        let message = solve(1e-9).unwrap_err().to_string();
        let advice: f64 = message.rsplit(' ').nth(2).unwrap().parse().unwrap();
        assert!(
            solve(advice).is_ok() && solve(advice / 10.0).is_err(),
            "{message}"
        );
    }

    #[test]
    fn the_allowance_for_rounding_grows_with_terms_that_cancel() {
        // This is 0 at the state 1, where the sizes of its terms add up to 4,000.
        let steep = CostFunction::whole(&1.0, crate::Quadratic::new(1000.0, -2000.0, 1000.0));
        assert_eq!(cancellation(&steep), 500.0 * ROUNDING);
    }
}
