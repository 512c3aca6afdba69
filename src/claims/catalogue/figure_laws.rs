//! What the text says of Figure 3: the law of pending service.

use super::prelude::*;
use crate::crosscheck::linear::Chain;
use crate::number::{abs, power};

pub(super) static PENDING_LAW: Claim = Claim {
    id: "pending-law",
    location: "Section 5, on Figure 3",
    title: "the distribution of the work that a request finds pending",
    statement: "Let π be the optimal policy or the equilibrium. The successive requests of a run \
                find y₀ = 0, y₁, y₂, … pending, where yₖ = π(yₖ₋₁). If π(0) > 0, then in the long \
                run a share (1 − p)pᵏ of all requests finds yₖ, and no yₖ is above the fixed \
                point of π.",
    formulas: &[r"P(x = y_k) = (1 - p)p^k", r"y_k = \pi(y_{k-1})"],
    functions: &["model::orbit::pending_law"],
    hypothesis: Hypothesis {
        text: "The optimal policy or the equilibrium defers from an empty system.",
        is_met: |t| !deferring_policies(t).is_empty(),
    },
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let first = deferring_policies(t)
            .into_iter()
            .next()
            .unwrap_or_else(|| Policy::never_defer(t.model));
        let y = first.action(&Real::int(0));
        Ok(vec![
            ("y₁", y.clone()),
            ("y₂", first.action(&y)),
            ("fixed point", first.formula_at(&y).fixed_point()),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, the first 12 of the yₖ rise, stay below the fixed point, \
                   and have the stated shares in the distribution that we compute.",
            run: |t| {
                let mut finding = Finding::Skipped;
                for policy in deferring_policies(t) {
                    let (atoms, bound) = (
                        t.model.pending_law(&policy, 12)?.atoms,
                        policy.formula_at(t.psi).fixed_point(),
                    );
                    let stated = atoms.iter().enumerate().all(|(k, atom)| {
                        atom.probability == t.stated(t.model.q()) * power(t.p, k)
                            && atom.pending < bound
                    });
                    finding = Finding::Exact(
                        !finding.fails()
                            && stated
                            && atoms.is_sorted_by(|a, b| a.pending < b.pending),
                    );
                }
                Ok(finding)
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::All,
            text: "The pending work forms a Markov chain. Its stationary distribution, from a \
                   linear system, has those shares to 1e-9.",
            run: |t| {
                let (mut errors, mut bound, q) = (Vec::new(), 0.0, t.stated(t.model.q()).to_f64());
                for policy in deferring_policies(t) {
                    let chain = Chain::new(t.float, &policy.to_f64(), 0.0)?;
                    let mut law = chain.stationary_law()?;
                    bound += chain.law_error();
                    // The last state stands for all later ones.
                    law.pop();
                    errors.extend(
                        (0..)
                            .zip(law)
                            .map(|(k, share)| share - q * t.p.to_f64().powi(k)),
                    );
                }
                Ok(Finding::within(1e-9, bound, errors))
            },
        },
        Check {
            method: Simulation,
            over: Points::Figures,
            text: "In 400,000 simulated slots of the equilibrium, the mean work that requests find \
                   is within 5 standard errors of the mean of that distribution.",
            run: |t| {
                let Some(policy) = deferring_policies(t).pop() else {
                    return Ok(Finding::Skipped);
                };
                // Σ (1 − p)pᵏyₖ, for yₖ = a·yₖ₋₁ + b.
                let rule = policy.formula_at(t.psi);
                t.simulated(
                    &policy,
                    |run| run.pending,
                    &t.stated(t.p * &rule.intercept / (1 - t.p * &rule.slope)),
                )
            },
        },
    ],
    algebra: &[],
    theorems: &["pending_law"],
};

/// Those of the optimal policy and the equilibrium that defer from an empty system.
fn deferring_policies(t: &Trial) -> Vec<Policy<Real>> {
    let optimal = t
        .paper
        .always_defers(t.model)
        .then(|| t.paper.always(t.model));
    let selfish = ((t.paper.nash_threshold)(t.model) < Real::int(0))
        .then(|| t.paper.threshold_equilibrium(t.model));
    optimal.into_iter().chain(selfish).collect()
}

/// y₈, y₉ and their limit, under the equilibrium.
fn late_states(t: &Trial) -> Result<[Real; 3]> {
    let policy = t.equilibrium()?;
    let y = |k| (0..k).fold(Real::int(0), |y, _| policy.action(&y));
    Ok([y(8), y(9), policy.formula_at(t.psi).fixed_point()])
}

pub(super) static FIGURE_3: Claim = Claim {
    id: "figure-3-values",
    location: "Section 5, on Figure 3",
    title: "in Figure 3, a share p⁹ of the requests finds 1.2053",
    statement: "Under the optimal policy every request finds an empty system. Under the \
                equilibrium, the work that the requests of a run find pending rises to the fixed \
                point 1.2053. Let yₖ be the pending work after k requests of a run. It has that \
                value for every k ≥ 9, which accounts for a share p⁹ of all requests. We read \
                this to the four decimals given, as the fixed point is never reached exactly.",
    formulas: &[r"y_9 \approx 1.2053", r"(1 - p)\sum_{k \ge 9} p^k = p^9"],
    functions: &["model::orbit::pending_law"],
    hypothesis: Hypothesis {
        text: "p = 0.85, ψ = 2 and d = 1.",
        is_met: |t| has_figure_psi_and_d(t) && p_is(t, 85),
    },
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| {
        Ok(["y₈", "y₉", "fixed point"]
            .into_iter()
            .zip(late_states(t)?)
            .chain([("p⁹", power(t.p, 9))])
            .collect())
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "In exact arithmetic, π*(0) = 0. Both y₉ and the fixed point round to 1.2053, \
                   and y₈ does not. The states from y₉ on have the total probability p⁹.",
            run: |t| {
                let rounds = late_states(t)?
                    .map(|y| abs(y - Real::ratio(12_053, 10_000)) < Real::ratio(1, 20_000));
                let mass = t
                    .model
                    .pending_law(&t.equilibrium()?, 9)?
                    .remaining_probability;
                let empty = t.optimal_policy()?.action(&Real::int(0)) == Real::int(0);
                Ok(Finding::Exact(
                    empty && rounds == [false, true, true] && mass == power(t.p, 9),
                ))
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::Example,
            text: "In the stationary distribution, the states that round to 1.2053 have the total \
                   probability p⁹, to 1e-9.",
            run: |t| {
                let chain = Chain::new(t.float, &t.equilibrium()?.to_f64(), 0.0)?;
                let law = chain.states.iter().zip(chain.stationary_law()?);
                let mass: f64 = law
                    .filter(|(y, _)| (*y - 1.2053).abs() < 5e-5)
                    .map(|(_, share)| share)
                    .sum();
                let bound = chain.law_error() * chain.states.len() as f64;
                Ok(Finding::within(
                    1e-9,
                    bound,
                    [mass - power(t.p, 9).to_f64()],
                ))
            },
        },
    ],
    algebra: &[],
    theorems: &["figure_3_values"],
};
