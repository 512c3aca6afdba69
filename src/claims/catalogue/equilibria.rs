//! The numbered statements about equilibria.

use super::prelude::*;
use crate::crosscheck::game::best_response;

const REGRET: &str = "Numerical best responses, at 65 even states and the start and middle of each \
                      piece, save at most 1e-9·ψ² against the equilibrium.";

pub(super) const NO_BLIND_REGRET: Check = Check {
    method: BellmanArgmin,
    over: Points::Game,
    text: REGRET,
    run: |t| t.blind_regret(&t.equilibrium()?.to_f64()),
};

/// The state at which `policy` starts to defer, or ψ if it never does.
fn first_deferral(policy: &Policy<Real>) -> Real {
    let first = policy
        .pieces()
        .iter()
        .find(|piece| piece.formula != Affine::zero());
    first.map_or(policy.psi(), |piece| &piece.from).clone()
}

pub(super) static LEMMA_4_3: Claim = Claim {
    id: "lemma-4.3",
    location: "Lemma 4.3",
    title: "in equilibrium nobody defers up to x∞",
    statement: "A symmetric equilibrium, which the paper takes as the limit of the k-stage games, \
                defers nothing at any state x ≤ x∞.",
    formulas: &[r"x \le x_\infty \implies \pi'(x) = 0"],
    functions: &[
        "formulas::game::corner",
        "solve::equilibrium::policy",
        "solve::game::nash_regret",
    ],
    hypothesis: ANY,
    example: ["0.5", "2", "27/8"],
    record: Record::Faulty(Fault {
        severity: Severity::Substance,
        summary: "agents can defer exactly the next agent's threshold, below x∞",
        correction: "It holds for the equilibrium of Proposition 4.1, where x∞ ≤ b̃∞/(1 − ã∞). \
                     Elsewhere our equilibrium defers nothing below min(t, √(8d) − (2 − p)ψ), \
                     where t is the smaller root of (1 − p)t² − (2 − p)ψt + d, or ψ if d ≥ ψ². At \
                     your own parameters only this equilibrium is examined.",
        formulas: &[
            r"x < \min(t, \sqrt{8d} - (2 - p)\psi) \implies {}",
            r"\pi'(x) = 0",
        ],
        explanation: "In this equilibrium an agent defers nothing below the x shown, and exactly x \
                      from there on, at least at first; `solve --criterion nash` prints it. Its \
                      regret is exactly 0, yet x is below x∞. The proof looks only at interior \
                      minima, and misses this corner.",
        pointwise: true,
        refute: |t| {
            let (policy, threshold) = (t.equilibrium()?, (t.paper.nash_threshold)(t.model));
            let x = first_deferral(&policy);
            let (deferred, regret) = (policy.action(&x), t.model.nash_regret(&policy)?);
            let contradicts = x <= threshold && deferred > Real::int(0) && regret == Real::int(0);
            Ok(contradicts.then(|| {
                vec![
                    ("x", x),
                    ("π′(x)", deferred),
                    ("π′(ψ)", policy.action(t.psi)),
                    ("x∞", threshold),
                    ("regret", regret),
                ]
            }))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "Our equilibrium has a regret of exactly 0 over all states, and starts to defer \
                   exactly where stated.",
            run: |t| {
                let policy = t.equilibrium()?;
                Ok(Finding::Exact(
                    first_deferral(&policy) == t.paper.first_deferral(t.model)
                        && t.is_equilibrium(&policy)?,
                ))
            },
        },
        NO_BLIND_REGRET,
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "At the example, the counterexample is also the limit of the k-stage games: \
                   after 60 rounds, the numerical best response midway between its threshold and \
                   x∞ is its action, to 1e-6·ψ.",
            run: |t| {
                let policy = t.equilibrium()?;
                let x = (first_deferral(&policy) + (t.paper.nash_threshold)(t.model)) / 2;
                let successor = super::other_equilibria::game_stage(t, 60)?;
                let error =
                    best_response(t.float, &successor, x.to_f64())?.at - policy.action(&x).to_f64();
                Ok(Finding::within(1e-6, [error / t.float.demand()]))
            },
        },
    ],
    algebra: &[algebra::game::CORNER],
    theorems: &["lemma_4_3_refuted", "lemma_4_3_mended"],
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
                    t.blind_regret(&t.paper.threshold_equilibrium(t.model).to_f64())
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
                    let errors = clear.map(|x| {
                        Ok((best_response(t.float, &policy, x)?.at - policy.action(&x)) / psi)
                    });
                    Ok(Finding::within(1e-6, errors.collect::<Result<Vec<_>>>()?))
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
    example: USUAL,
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
        NO_BLIND_REGRET,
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
