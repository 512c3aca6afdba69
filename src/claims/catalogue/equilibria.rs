//! The paper's equilibrium: Proposition 4.1 and Theorem 4.1.

use super::prelude::*;

const REGRET: &str = "Numerical best responses gain at most 1e-9·ψ² by departing from the \
                      equilibrium. They are tried at 65 evenly spaced states, and at the start \
                      and the middle of each piece.";

pub(super) const NO_NUMERICAL_REGRET: Check = Check {
    method: BellmanArgmin,
    over: Points::Game,
    text: REGRET,
    run: |t| t.numerical_regret(&t.equilibrium()?.to_f64(), 0.0),
};

pub(super) const NO_REGRET: Check = Check {
    method: HighPrecision,
    over: Points::Game,
    text: "In exact arithmetic, no agent at any state gains by departing from our equilibrium.",
    run: |t| Ok(Finding::Exact(t.is_equilibrium(&t.equilibrium()?)?)),
};

pub(super) static PROP_4_1: Claim = Claim {
    id: "prop-4.1",
    location: "Proposition 4.1",
    title: "a threshold policy is a symmetric equilibrium",
    statement: "Let every agent defer nothing at the states up to x∞, and ã∞x + b̃∞ at the states \
                x above it. This is a symmetric Nash equilibrium: no agent gains by acting \
                otherwise.",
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
            text: "In exact arithmetic, wherever x∞ < ψ: if the hypothesis holds, no agent at any \
                   state gains by departing from the policy, and if it fails, some agent does. So \
                   the hypothesis cannot be weakened there.",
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
                    t.numerical_regret(&t.paper.threshold_equilibrium(t.model).to_f64(), 0.0)
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Game,
            text: "At 65 states, except any within 1e-6·ψ of x∞, the numerical best response is \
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
    statement: "Start with an empty system. If x∞ ≥ 0, there is a symmetric equilibrium in which \
                no agent ever defers. If x∞ < 0, the policy of Proposition 4.1 is one, and every \
                agent defers. The paper sets out to give one equilibrium. The claim \
                equilibrium-complete reads the theorem as a statement about all of them.",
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
            text: "In exact arithmetic, no agent at any state gains by departing from our \
                   equilibrium, and it acts as stated. Unlike the paper's proof, this does not \
                   rely on Lemma 4.3.",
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
