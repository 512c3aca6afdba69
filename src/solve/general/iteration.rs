//! Relative value iteration, with bounds on the average cost.
//!
//! Let J be any list of functions, T the Bellman operator, and Tπ the step of a policy. A step then
//! costs on average at least inf (TJ − J) under every policy, and between the infimum and the supremum
//! of TπJ − J under π. As J may be anything, pruning it cannot make the bounds wrong. It can only keep
//! them apart, so its error is held to a share of their distance.

use super::extrapolation::Extrapolation;
use super::operator::{BellmanOperator, range_above};
use super::pace::{Budget, Memory, Pace};
use super::prune::{prune, tidy};
use super::threads::{count_pieces, each};
use crate::model::{Bounds, CostFunction, Policy, Quadratic};
use crate::{Error, Result};

/// The bounds are widened by this share of the largest value in J, for rounding.
const ROUNDING: f64 = 32.0 * f64::EPSILON;

/// The share of a tolerance that the bounds may use. The rest is left for printing them.
pub(super) const USABLE: f64 = 0.9;

/// Where an iteration ended.
pub(super) struct Converged {
    /// Bounds on the cost of a step.
    pub bounds: Bounds<f64>,
    /// J, which is 0 in the empty system.
    pub costs: Vec<CostFunction<f64>>,
    /// The most by which the last pruning changed it.
    pub pruning_error: f64,
}

pub(super) const OUT_OF_WORK: &str =
    "the bounds on the cost would not come that close within the limits on time and memory";

/// The error to return when a search gives up. It names a tolerance that can be met.
pub(super) fn too_fine(why: &str, budget: &Budget) -> Error {
    let reached = budget.so_far.width;
    Error::Limit(if reached < 0.02 {
        format!("{why}; use a tolerance of {:.0e} or more", 4.0 * reached)
    } else {
        format!("{why}, at any tolerance")
    })
}

/// What an iteration is for.
#[derive(Clone, Copy)]
pub(super) enum Goal<'a> {
    /// The least cost, to the tolerance of the budget.
    Optimum,
    /// The cost of these rules, to the same.
    CostOf(&'a [Policy<f64>]),
    /// The least cost under a cap on the backlog, to this tolerance. Its bounds are not yet bounds
    /// on the problem with no cap.
    CappedOptimum(f64),
}

/// Iterates from `costs` until the bounds are as close as the `goal` asks.
pub(super) fn converge(
    operator: &BellmanOperator<f64>,
    mut costs: Vec<CostFunction<f64>>,
    goal: Goal,
    budget: &mut Budget,
) -> Result<Converged> {
    let (problem, memory) = (&operator.problem, operator.memory());
    let (mut pace, mut pruning_error) = (Pace::new(memory), 0.0);
    let mut leaps = (memory == Memory::Long).then(|| Extrapolation::new(*problem.largest_size()));
    while budget.begin_sweep(count_pieces(&costs), problem.sizes().len(), memory) {
        let next = match goal {
            Goal::CostOf(rules) => operator.follow(rules, &costs),
            _ => operator.minimise(&costs, false).map(|(next, _)| next),
        };
        let Ok(mut next) = next else { break };
        let (bounds, margin) = bounds(operator, &next, &costs);
        let width = bounds.high - bounds.low;
        let tolerance = match goal {
            Goal::CappedOptimum(tolerance) => tolerance,
            _ => {
                budget.reach(width / bounds.low.max(0.0));
                budget.tolerance()
            }
        };
        if bounds.high <= bounds.low * (1.0 + USABLE * tolerance) {
            return Ok(Converged {
                bounds,
                costs,
                pruning_error,
            });
        }
        // Under a long deadline the rounding errors of many sweeps add up, so the bounds can stop
        // approaching each other before they are as close as the margins would allow.
        if width < 3.0 * margin || pace.is_stuck_within(32.0 * margin) {
            let why = match memory {
                Memory::Long => "the average cost is tiny beside the cost of the largest backlog",
                _ if margin > 2.0 * ROUNDING * largest(&next) => {
                    "some pieces of the policy are very steep (write them as jumps)"
                }
                Memory::Short => "the sizes differ too much",
            };
            let why =
                format!("floating point cannot bring the bounds on the cost that close, as {why}");
            return Err(too_fine(&why, budget));
        }
        let has_stalled = pace.has_stalled(width);
        if let Some(leap) = leaps
            .as_mut()
            .and_then(|leaps| leaps.after_sweep(&next, width))
        {
            next = leap;
            pace.allow_next_width_to_grow();
        } else if has_stalled {
            // Either the pruning was too coarse, or J swings back and forth, which averaging stops.
            let mean = |(a, b): (&CostFunction<_>, _)| a.zip(b, Quadratic::plus).times(&0.5);
            next = next.iter().zip(&costs).map(mean).collect();
        }
        (costs, pruning_error) = pruned(next, pace.pruning_allowance(width).max(margin / 4.0));
    }
    Err(too_fine(OUT_OF_WORK, budget))
}

/// The functions with fewer pieces and 0 in the empty system, and the error of the pruning.
fn pruned(costs: Vec<CostFunction<f64>>, allowed: f64) -> (Vec<CostFunction<f64>>, f64) {
    let pieces = count_pieces(&costs);
    let (costs, errors): (Vec<_>, Vec<_>) = each(costs, pieces, |cost| prune(cost, allowed));
    let if_empty = costs[0].value(&0.0);
    let costs = costs.into_iter().map(|cost| cost.raised(&-if_empty));
    (costs.collect(), errors.into_iter().fold(0.0, f64::max))
}

fn largest(costs: &[CostFunction<f64>]) -> f64 {
    costs.iter().map(CostFunction::supremum).fold(0.0, f64::max)
}

/// The rounding error in a value of `cost` where a steep policy has made its terms cancel.
fn cancellation(cost: &CostFunction<f64>) -> f64 {
    ROUNDING / 8.0 * cost.size_of_terms()
}

/// The allowance for rounding in a step from `costs` to `next`.
pub(super) fn margin(
    operator: &BellmanOperator<f64>,
    next: &[CostFunction<f64>],
    costs: &[CostFunction<f64>],
) -> f64 {
    let whole = ROUNDING * largest(next).max(operator.hidden_terms(costs));
    next.iter()
        .chain(costs)
        .map(cancellation)
        .fold(whole, f64::max)
}

/// The bounds that one step from `costs` to `next` gives, and the margin for rounding that is in each.
fn bounds(
    operator: &BellmanOperator<f64>,
    next: &[CostFunction<f64>],
    costs: &[CostFunction<f64>],
) -> (Bounds<f64>, f64) {
    let ((low, high), margin) = (range_above(next, costs), margin(operator, next, costs));
    let (low, high) = (low - margin, high + margin);
    (Bounds { low, high }, margin)
}

/// The rules that attain the step from `found`, and their upper bound. They are given fewer pieces
/// if that keeps the bound within `ceiling`.
pub(super) fn best_rules(
    operator: &BellmanOperator<f64>,
    found: &Converged,
    ceiling: f64,
) -> Result<(Vec<Policy<f64>>, f64)> {
    let (costs, high) = (&found.costs, found.bounds.high);
    let rules = operator.minimise(costs, true)?.1;
    // The loss grows with the square of a change in the action.
    let price = operator.problem.within_a_run().largest().waiting_price();
    let allowed = ((ceiling - high) / (3.0 + price.square)).sqrt() / 2.0;
    let tidied = |allowed: f64| {
        let tidy = |(number, rule)| tidy(rule, &operator.borders(number, costs), allowed);
        let rules: Vec<_> = each((1..).zip(&rules).collect(), count_pieces(costs), tidy);
        let next = operator.follow(&rules, costs).ok()?;
        let high = bounds(operator, &next, costs).0.high;
        (high <= ceiling).then_some((rules, high))
    };
    let tidied = tidied(allowed).or_else(|| tidied(allowed / 4.0));
    Ok(tidied.unwrap_or((rules, high)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Deadline, Mixture, Number, Problem, Real, Waiting};

    #[test]
    fn exact_arithmetic_confirms_the_pruning_error_and_the_allowance_for_rounding() {
        let exact = |cost: &CostFunction<f64>| cost.with_numbers(|value| value.to_real().unwrap());
        let cases: [(&[&str], _, _); 3] = [
            (&["1:1/2", "5/2:1/4", "3:1/4"], Deadline::Slots(2), 12),
            (&["3:1/2"], Deadline::Slots(5), 5),
            (&["3:3/4"], Deadline::None, 8),
        ];
        for ((demands, deadline, sweeps), waiting) in cases
            .into_iter()
            .flat_map(|case| Waiting::ALL.map(|waiting| (case, waiting)))
        {
            let mixture = Mixture::parse(demands, "1/8")
                .unwrap()
                .with_waiting(waiting);
            let problem = Problem::from(mixture).with_deadline(deadline).unwrap();
            let operator = problem.to_f64().bellman_operator().unwrap();
            let mut costs = operator.start();
            for _ in 0..sweeps {
                let next = operator.minimise(&costs, false).unwrap().0;
                let (margin, (low, high)) =
                    (margin(&operator, &next, &costs), range_above(&next, &costs));
                let later: Vec<_> = costs.iter().map(exact).collect();
                let truly = problem.bellman_operator().unwrap().minimise(&later, false);
                let (least, greatest) = range_above(&truly.unwrap().0, &later);
                let errors = [low - least.to_f64(), high - greatest.to_f64()];
                assert!(
                    errors.iter().all(|error| error.abs() < margin / 4.0),
                    "{waiting} {deadline}"
                );

                let (first, error) = prune(next[0].clone(), 1e-5);
                let (below, above) = exact(&first).range_above(&exact(&next[0]));
                assert!(
                    error <= 1e-5 && (Real::max(-below, above).to_f64() - error).abs() < margin
                );
                costs = pruned(next, 1e-5).0;
            }
        }
    }

    #[test]
    fn a_search_that_is_cut_short_names_a_tolerance_that_it_can_meet_and_no_coarser() {
        let problem = Problem::from(Mixture::new([(10.0, 0.2), (30.0, 0.7)], 100.0).unwrap());
        let solve = |tolerance: f64| problem.search(&mut Budget::new(4000, tolerance, &mut |_| {}));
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
        let steep = CostFunction::whole(&1.0, Quadratic::new(1000.0, -2000.0, 1000.0));
        assert_eq!(cancellation(&steep), 500.0 * ROUNDING);
    }
}
