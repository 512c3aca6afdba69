//! Whether the game has equilibria besides the paper's.

use super::early_deferral::{STAIRCASE, STAIRCASE_HAS_NO_NUMERICAL_REGRET, staircase_deferring_at};
use super::equilibria::{NO_NUMERICAL_REGRET, NO_REGRET};
use super::prelude::*;
use crate::crosscheck::game::regret;
use crate::crosscheck::minimise::VALUE_ERROR;

pub(super) static UNIQUE: Claim = Claim {
    id: "equilibrium-unique",
    location: "Appendix, proof of Proposition 4.1",
    title: "repeated best responses have one limit from any start",
    statement: "Replacing a strategy by the best response to it, again and again, leads to the \
                same limit whatever the first strategy is.",
    formulas: &[r"\pi'_k \to \pi' \text{ for every } \pi'_0"],
    functions: &["formulas::game::lone_threshold", "solve::game::nash_regret"],
    hypothesis: ANY,
    example: ["0.85", "2", "2.5"],
    record: Record::Faulty(Fault {
        severity: Severity::Substance,
        summary: "\"never defer\" can be a second equilibrium",
        correction: "The limit depends on the first strategy. \"Never defer\" is an equilibrium \
                     exactly when 8d ≥ (3 − p)²ψ², and other equilibria can exist at the same \
                     parameters. Proposition 4.1 still holds, as it needs only that its policy is \
                     a best response to itself.",
        formulas: &[
            r"\pi' = 0 \text{ is an equilibrium} \iff {}",
            r"8d \ge (3 - p)^2\psi^2",
        ],
        explanation: "Both \"never defer\" and the policy that `solve --criterion nash` prints are \
                      equilibria, in exact arithmetic. So an iteration that starts at either one \
                      stays there.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let (policy, never) = (t.equilibrium()?, Policy::never_defer(t.model));
            let both = policy != never && t.is_equilibrium(&policy)? && t.is_equilibrium(&never)?;
            Ok(both.then(|| {
                vec![
                    ("one defers at x = ψ", policy.action(t.psi)),
                    ("the other", never.action(t.psi)),
                ]
            }))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, no agent gains by departing from \"never defer\" if and \
                   only if the inequality holds.",
            run: |t| {
                Ok(Finding::Exact(
                    t.is_equilibrium(&Policy::never_defer(t.model))?
                        == (never_gain(t) <= Real::int(0)),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Game,
            text: "Over 17 states, the most that a numerical best response gains by departing from \
                   \"never defer\" is max(0, (3 − p)²ψ²/8 − d), to 1e-9·ψ².",
            run: |t| {
                let found = regret(t.float, &Policy::never_defer(t.float), t.float_states(16))?;
                Ok(Finding::within(
                    1e-9,
                    VALUE_ERROR,
                    [(found - never_gain(t).to_f64().max(0.0)) / t.float.demand().powi(2)],
                ))
            },
        },
    ],
    algebra: &[algebra::game::ALONE],
    theorems: &["two_equilibria", "never_defer_equilibrium"],
};

/// What an agent who finds ψ saves by deferring, if nobody else defers.
fn never_gain(t: &Trial) -> Real {
    t.stated(((3 - t.p) * t.psi).squared() / 8) - t.d
}

pub(super) static COMPLETE: Claim = Claim {
    id: "equilibrium-complete",
    location: "Section 4.2, around Theorem 4.1",
    title: "Theorem 4.1 describes every equilibrium",
    statement: "The paper says that Theorem 4.1 settles what selfish agents do in all cases. Read \
                as a statement about every symmetric equilibrium, that means: if x∞ ≥ 0, then in \
                none of them does an agent defer when it finds an empty system.",
    formulas: &[
        r"x_\infty \ge 0 \implies \pi'(0) = 0",
        r"\text{for every equilibrium } \pi'",
    ],
    functions: &[
        "formulas::game::nash_threshold",
        "solve::staircase::certify",
    ],
    hypothesis: ANY,
    example: ["0.95", "2", "1.25"],
    record: Record::Faulty(Fault {
        severity: Severity::Substance,
        summary: "another equilibrium defers from an empty system although x∞ > 0",
        correction: "Theorem 4.1 describes one equilibrium for each choice of the parameters. In \
                     others, which have infinitely many steps, an agent who finds an empty system \
                     can act differently.",
        formulas: &[
            r"x_\infty \ge 0 \implies \pi'(0) = 0",
            r"\text{for some equilibrium } \pi'",
        ],
        explanation: STAIRCASE,
        pointwise: false,
        others: &[],
        refute: staircase_deferring_at_once,
    }),
    checks: &[
        NO_REGRET,
        NO_NUMERICAL_REGRET,
        STAIRCASE_HAS_NO_NUMERICAL_REGRET,
    ],
    algebra: &[],
    theorems: &["equilibrium_complete_as_printed", "equilibrium_complete"],
};

/// The values of a staircase in which an empty system defers. The name of the first stair says so
/// if that is what an empty system defers.
fn staircase_deferring_at_once(t: &Trial) -> Result<Option<Values>> {
    Ok(staircase_deferring_at(t, &Real::int(0))?.map(|mut values| {
        if values.contains(&("π′(x)", values[0].1.clone())) {
            values[0].0 = "y₁ = π′(0)";
        }
        values
    }))
}
