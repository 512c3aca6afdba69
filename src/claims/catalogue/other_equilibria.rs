//! Whether the game has equilibria besides the paper's, and which one its k-stage games select.

use super::prelude::*;
use crate::Error;
use crate::crosscheck::game::{best_response, regret};

/// The most rounds of the k-stage games, and the most pieces in one of their strategies.
const MOST_ROUNDS: usize = 100_000;
const MOST_PIECES: usize = 2000;

/// π′ₖ, the strategy of an agent with at most k successors, with ties going to deferring more.
pub(super) fn game_stage(t: &Trial, k: usize) -> Result<Policy<f64>> {
    let alone = t.with_p(Real::int(0))?.to_f64();
    (0..k).try_fold(alone.best_response(&Policy::never_defer(&alone)), |successor, _| {
        if k > MOST_ROUNDS || successor.pieces().len() > MOST_PIECES {
            return Err(Error::Limit(format!(
                "the k-stage games need over {MOST_ROUNDS} rounds or {MOST_PIECES} pieces; use a p \
                 further from 0 and 1"
            )));
        }
        Ok(t.float.best_response(&successor))
    })
}

pub(super) static GAME_LIMIT: Claim = Claim {
    id: "game-limit",
    location: "Section 4",
    title: "the k-stage games tend to an equilibrium",
    statement: "As k grows, the strategy of an agent with at most k successors tends to a \
                symmetric equilibrium.",
    formulas: &[r"\pi'_k \to \pi'"],
    functions: &["solve::game::best_response"],
    hypothesis: ANY,
    example: USUAL,
    record: Record::Holds(|t| Ok(vec![("x∞", (t.paper.nash_threshold)(t.model))])),
    checks: &[Check {
        method: BellmanArgmin,
        over: Points::Game,
        text: "After 60 + 60/ln(1/p) rounds the strategy is its own numerical best response, to \
               1e-6·ψ, at those of 98 states that lie over 1e-6·ψ from a jump. Ties go to \
               deferring more, so that each round has a best response.",
        run: |t| {
            let (p, psi, _) = t.float.letters();
            let strategy = game_stage(t, (60.0 + 60.0 / p.ln().abs()) as usize)?;
            let clear = |x: &f64| {
                strategy
                    .pieces()
                    .iter()
                    .all(|piece| (x - piece.from).abs() > 1e-6 * psi)
            };
            let errors = t.float_states(97).filter(clear).map(|x| {
                Ok((best_response(t.float, &strategy, x)?.at - strategy.action(&x)) / psi)
            });
            Ok(Finding::within(1e-6, errors.collect::<Result<Vec<_>>>()?))
        },
    }],
    algebra: &[],
    theorems: &[],
};

pub(super) static UNIQUE: Claim = Claim {
    id: "equilibrium-unique",
    location: "Appendix, proof of Proposition 4.1",
    title: "best responses have one limit from any start",
    statement: "Iterating best responses leads to the same strategy, whatever it starts from.",
    formulas: &[r"\pi'_k \to \pi' \text{ for every } \pi'_0"],
    functions: &["formulas::game::lone_threshold", "solve::game::nash_regret"],
    hypothesis: ANY,
    example: ["0.85", "2", "2.5"],
    record: Record::Faulty(Fault {
        severity: Severity::Substance,
        summary: "\"never defer\" can be a second equilibrium",
        correction: "The limit depends on the start. \"Never defer\" is an equilibrium exactly \
                     when 8d ≥ (3 − p)²ψ², and others can exist beside it. Proposition 4.1 needs \
                     only a fixed point, and stands.",
        formulas: &[
            r"\pi' = 0 \text{ is an equilibrium} \iff {}",
            r"8d \ge (3 - p)^2\psi^2",
        ],
        explanation: "Both \"never defer\" and the policy that `solve --criterion nash` prints \
                      have a regret of exactly 0. An iteration that starts at either stays there.",
        pointwise: false,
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
            text: "The regret of never deferring is exactly 0 if and only if the inequality holds.",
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
            text: "Over 17 states, the most that a numerical best response to never deferring \
                   saves is max(0, (3 − p)²ψ²/8 − d), to 1e-9·ψ².",
            run: |t| {
                let found = regret(t.float, &Policy::never_defer(t.float), t.float_states(16))?;
                Ok(Finding::within(
                    1e-9,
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
    ((3 - t.p) * t.psi).squared() / 8 - t.d
}

pub(super) static COMPLETE: Claim = Claim {
    id: "equilibrium-complete",
    location: "Section 4.2, around Theorem 4.1",
    title: "Theorem 4.1 characterises equilibrium play completely",
    statement: "Theorem 4.1 settles what selfish agents do in all cases. Read for every symmetric \
                equilibrium: if x∞ ≥ 0, none defers from an empty system.",
    formulas: &[
        r"x_\infty \ge 0 \implies \pi'(0) = 0",
        r"\text{for every equilibrium } \pi'",
    ],
    functions: &[
        "formulas::game::nash_threshold",
        "solve::equilibrium::policy",
    ],
    hypothesis: ANY,
    example: ["0.95", "2", "1.25"],
    record: Record::Faulty(Fault {
        severity: Severity::Substance,
        summary: "a staircase equilibrium defers from an empty system though x∞ > 0",
        correction: "Theorem 4.1 describes one equilibrium for each parameter point. Others, with \
                     infinitely many steps, can act differently from an empty system.",
        formulas: &[
            r"x_\infty \ge 0 \implies \pi'(0) = 0",
            r"\text{for some equilibrium } \pi'",
        ],
        explanation: "Let agents defer yₖ₊₁ when they find x in [yₖ, yₖ₊₁), with y₀ = 0, and y* \
                      from the limit y* of the yₖ on. Each later yₖ makes an agent at yₖ₋₂ \
                      indifferent between two steps. The inequalities that make this an \
                      equilibrium at every state hold exactly; docs/equilibrium.md derives them.",
        pointwise: false,
        refute: |t| {
            let (threshold, y) = ((t.paper.nash_threshold)(t.model), stairs(t.model, 8));
            Ok(
                (threshold >= Real::int(0) && is_staircase_equilibrium(t, &y)).then(|| {
                    vec![
                        ("x∞", threshold),
                        ("y₁ = π′(0)", y[0].clone()),
                        ("y₂", y[1].clone()),
                        ("y₃", y[2].clone()),
                    ]
                }),
            )
        },
    }),
    checks: &[
        super::equilibria::NO_BLIND_REGRET,
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "At the example, numerical best responses save at most 1e-9·ψ² against the \
                   staircase too, cut off after 80 steps.",
            run: |t| {
                let y = stairs(t.float, 80);
                let steps = y.iter().fold(Policy::builder(t.float), |steps, &end| {
                    steps.below(end, Affine::constant(end))
                });
                t.blind_regret(&steps.rest(Affine::constant(y[y.len() - 1]))?)
            },
        },
    ],
    algebra: &[],
    theorems: &[],
};

/// (yₖ₊₂ − yₖ₊₁)/(yₖ₊₁ − yₖ), for an agent at yₖ = `low` to be indifferent between yₖ and yₖ₊₁ = `high`.
fn step_ratio<S: Number>(model: &Model<S>, low: &S, high: &S) -> S {
    let (p, psi, _) = model.letters();
    ((S::int(2) - &p) * (high.clone() - psi) + low) / (p * high)
}

/// y₁, y₂, …, from y₁ = 0.565ψ and y₂ = 0.675ψ. It stops early if a step would not rise.
fn stairs<S: Number>(model: &Model<S>, count: usize) -> Vec<S> {
    let mut y = vec![S::int(113), S::int(135)];
    y.iter_mut()
        .for_each(|start| *start = start.clone() * model.demand() / S::int(200));
    while let [.., low, high] = &y[..]
        && y.len() < count
        && let ratio = step_ratio(model, low, high)
        && ratio > S::int(0)
    {
        y.push((high.clone() - low) * ratio + high);
    }
    y
}

/// Whether the endless staircase that starts with `y` is an equilibrium.
fn is_staircase_equilibrium(t: &Trial, y: &[Real]) -> bool {
    let ([first, second, ..], [.., low, high]) = (y, y) else {
        return false;
    };
    let (m, ceiling) = ((2 - t.p) * t.psi, t.psi * 4 / 5);
    // The ratio of steps rises with the stairs, so below the ceiling it lies in (0, most].
    let most = step_ratio(t.model, &ceiling, &ceiling);
    let converges = step_ratio(t.model, low, high) > Real::int(0)
        && *high <= ceiling
        && (high - low) * &most <= (&ceiling - high) * (1 - &most)
        && most < Real::int(1);
    // An agent at 0 takes y₁, not nothing and not less.
    let saving = first * (&m + t.p * second - 2 * first);
    let starts = saving >= *t.d && saving >= (&m + t.p * first).squared() / 8;
    // Nobody gains by stopping between two stairs, or by going past their limit.
    let no_stop = |from: &Real, to: &Real| 3 * from >= &m + t.p * to;
    let corners = y.windows(2).all(|pair| no_stop(&pair[0], &pair[1])) && no_stop(high, &ceiling);
    converges && starts && corners && (4 - t.p) * high - m >= *t.psi
}
