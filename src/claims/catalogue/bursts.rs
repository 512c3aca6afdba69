//! Arrivals that depend on the slot before.

use super::linear::OURS;
use super::prelude::*;
use crate::Problem;
use crate::claims::general::{SLOTS, against_brute_force, is_fixed_point};

/// The problem with bursts in which a request has the trial's chance p after a busy slot, and the
/// chance p·`sevenths`/7 after an idle one.
fn bursty(t: &Trial, sevenths: i32) -> Result<Problem<Real>> {
    Problem::from(t.model.clone()).with_bursts(t.p * sevenths / 7, t.p.clone())
}

/// What the claim says a slot costs, if it costs `independent` without bursts.
fn rescaled(t: &Trial, after_idle: &Real, independent: Real) -> Real {
    t.stated(independent / t.p * after_idle / (t.model.q() + after_idle))
}

pub(super) static REDUCTION: Claim = Claim {
    id: "bursts-reduction",
    location: OURS,
    title: "at two slots, bursts change only the share of busy slots",
    statement: "Let a request come with the chance p₀ after an idle slot, and p after a busy one. \
                With a deadline of two slots, an idle slot leaves the system empty, and each \
                decision is taken in a busy slot. So the optimal policy, the equilibria and the \
                cost of a request are the paper's at p. Only the share of busy slots changes, to \
                p₀/(1 − p + p₀).",
    formulas: &[r"g = \frac{p_0}{1 - p + p_0}(1 - p)J(0)"],
    functions: &[
        "model::problem::busy_share",
        "solve::general::solver::solve",
    ],
    hypothesis: ANY,
    example: ["0.7", "2", "0.3"],
    record: Record::Holds(|t| {
        let problem = bursty(t, 1)?;
        let nash = t.model.equilibrium().cost_per_request() * problem.busy_share();
        Ok(vec![
            ("share of busy slots at p₀ = p/7", problem.busy_share()),
            ("optimal cost", problem.solve(1e-9)?.average_cost.low),
            ("cost of the equilibrium", nash),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Figures,
            text: "At p₀ = p/7, in exact arithmetic, the paper's cost function is a fixed point of \
                   the Bellman operator with bursts. The lower and the upper bound that it gives \
                   both equal the claimed cost. This is tested wherever the function has at most \
                   200 pieces.",
            run: |t| {
                let problem = bursty(t, 1)?;
                is_fixed_point(
                    &problem,
                    &rescaled(t, problem.after_idle(), t.model.optimum().average_cost()),
                )
            },
        },
        Check {
            method: BruteForce,
            over: Points::Example,
            text: "At p₀ = p/7 and p₀ = 9p/7, a search on a grid of 100 cells, whose state also \
                   says whether the last slot was busy, costs no less than the claim says, and at \
                   most 1% more.",
            run: |t| against_brute_force(t, &[bursty(t, 1)?, bursty(t, 9)?], (2, 100)),
        },
        Check {
            method: Simulation,
            over: Points::Example,
            text: "At those two values of p₀, 100,000 simulated slots of the paper's optimal \
                   policy and of its equilibrium cost what the claim says, within 5 standard \
                   errors.",
            run: |t| {
                let policies = [
                    (t.optimal_policy()?, t.model.optimum().average_cost()),
                    (t.equilibrium()?, t.model.equilibrium().average_cost()),
                ];
                let mut errors = Vec::new();
                for problem in [bursty(t, 1)?, bursty(t, 9)?] {
                    for (policy, cost) in &policies {
                        let strategy = problem.strategy_from(&[policy.to_f64()])?;
                        let seen = problem
                            .to_f64()
                            .simulate(&strategy, SLOTS, 1, |_| {})?
                            .average_cost;
                        let claimed = rescaled(t, problem.after_idle(), cost.clone());
                        errors.push((seen.mean - claimed.to_f64()) / seen.standard_error);
                    }
                }
                Ok(Finding::supporting(5.0, errors))
            },
        },
    ],
    algebra: &[],
    theorems: &["bursts_reduction"],
};
