//! The paper's equilibrium: Proposition 4.1 and Theorem 4.1.

use super::prelude::*;

const REGRET: &str = "Numerical best responses, at 65 even states and the start and middle of each \
                      piece, save at most 1e-9·ψ² against the equilibrium.";

pub(super) const NO_NUMERICAL_REGRET: Check = Check {
    method: BellmanArgmin,
    over: Points::Game,
    text: REGRET,
    run: |t| t.blind_regret(&t.equilibrium()?.to_f64(), 0.0),
};

pub(super) const NO_REGRET: Check = Check {
    method: HighPrecision,
    over: Points::Game,
    text: "Our equilibrium has a regret of exactly 0 over all states.",
    run: |t| Ok(Finding::Exact(t.is_equilibrium(&t.equilibrium()?)?)),
};

pub(super) static PROP_4_1: Claim = Claim {
    id: "prop-4.1",
    location: "Proposition 4.1",
    title: "a threshold policy is a symmetric equilibrium",
    statement: "Deferring nothing up to x∞, and ã∞x + b̃∞ beyond, is a symmetric Nash equilibrium.",
    formulas: &[
        r"x \le x_\infty \implies \pi'(x) = 0",
        r"x > x_\infty \implies \pi'(x) = \tilde a_\infty x + \tilde b_\infty",
    ],
    functions: &[
        "formulas::game::nash_threshold",
        "solve::equilibrium::policy",
    ],
    hypothesis: Hypothesis {
        text: "b̃∞/(1 − ã∞) ≥ x∞.",
        is_met: |t| t.paper.has_threshold_equilibrium(t.model),
    },
    example: ["0.85", "2", "2.5"],
    record: Record::Holds(|t| {
        Ok(vec![
            ("x∞", (t.paper.nash_threshold)(t.model)),
            ("b̃∞/(1 − ã∞)", (t.paper.nash_limit)(t.model).fixed_point()),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "Where x∞ < ψ, the regret over all states is exactly 0 if the hypothesis holds, \
                   and positive if it does not. So the hypothesis is sharp.",
            run: |t| {
                given((t.paper.nash_threshold)(t.model) < *t.psi, || {
                    let stable = t.is_equilibrium(&t.paper.threshold_equilibrium(t.model))?;
                    Ok(Finding::Exact(
                        stable == t.paper.has_threshold_equilibrium(t.model),
                    ))
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Game,
            text: REGRET,
            run: |t| {
                given(t.paper.has_threshold_equilibrium(t.model), || {
                    t.blind_regret(&t.paper.threshold_equilibrium(t.model).to_f64(), 0.0)
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Game,
            text: "At 65 states, those within 1e-6·ψ of x∞ aside, the numerical best response is \
                   the policy's own action to 1e-6·ψ.",
            run: |t| {
                given(t.paper.has_threshold_equilibrium(t.model), || {
                    let (policy, psi) = (
                        t.paper.threshold_equilibrium(t.model).to_f64(),
                        t.float.demand(),
                    );
                    let threshold = (t.paper.nash_threshold)(t.model).to_f64();
                    let clear = t
                        .float_states(64)
                        .filter(|x| (x - threshold).abs() > 1e-6 * psi);
                    let readings = clear.map(|x| t.response_reading(&policy, x, policy.action(&x)));
                    Ok(Finding::of(1e-6, readings.collect::<Result<Vec<_>>>()?))
                })
            },
        },
    ],
    algebra: &[algebra::game::FIRST_ORDER],
    theorems: &["proposition_4_1"],
};

pub(super) static THEOREM_4_1: Claim = Claim {
    id: "theorem-4.1",
    location: "Theorem 4.1",
    title: "the equilibrium actions from an empty system",
    statement: "There is a symmetric equilibrium in which nobody ever defers from an empty system \
                if x∞ ≥ 0, and which is that of Proposition 4.1 if x∞ < 0. The paper sets out to \
                give one equilibrium; for the reading \"every equilibrium\" see \
                equilibrium-complete.",
    formulas: &[r"\pi'(0) > 0 \iff x_\infty < 0"],
    functions: &[
        "formulas::game::nash_threshold",
        "solve::equilibrium::average_cost",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        Ok(vec![
            ("x∞", (t.paper.nash_threshold)(t.model)),
            ("π′(0)", t.equilibrium()?.action(&Real::int(0))),
            ("average cost", t.model.equilibrium().average_cost()),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "Our equilibrium has a regret of exactly 0 over all states, and acts exactly as \
                   stated. This does not rest on Lemma 4.3, as the paper's proof does.",
            run: |t| {
                let (policy, zero) = (t.equilibrium()?, Real::int(0));
                let acts = if defers_when_empty(t) {
                    policy == stated_policy(t)
                } else {
                    policy.action(&zero) == zero
                };
                Ok(Finding::Exact(acts && t.is_equilibrium(&policy)?))
            },
        },
        NO_NUMERICAL_REGRET,
        Check {
            method: Simulation,
            over: Points::Game,
            text: "In 400,000 simulated slots the stated actions cost our equilibrium's average, \
                   within 5 standard errors.",
            run: |t| {
                t.simulated(
                    &stated_policy(t),
                    |run| run.average_cost,
                    &t.model.equilibrium().average_cost(),
                )
            },
        },
    ],
    algebra: &[],
    theorems: &["theorem_4_1"],
};

fn defers_when_empty(t: &Trial) -> bool {
    (t.paper.nash_threshold)(t.model) < Real::int(0)
}

/// A policy that acts from an empty system as Theorem 4.1 says.
fn stated_policy(t: &Trial) -> Policy<Real> {
    if defers_when_empty(t) {
        t.paper.threshold_equilibrium(t.model)
    } else {
        Policy::never_defer(t.model)
    }
}
