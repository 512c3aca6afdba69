//! One agent's choice between deferring and serving in full.

use super::equilibria::{NO_NUMERICAL_REGRET, NO_REGRET};
use super::prelude::*;
use crate::crosscheck::game::{best_deferral, best_response};
use crate::crosscheck::minimise::VALUE_ERROR;

/// What an agent who finds `x` pays if it defers ã∞x + b̃∞, and its successor follows that line
/// too.
fn cost_deferring(t: &Trial, x: &Real) -> Real {
    let rule = (t.paper.nash_limit)(t.model);
    let u = rule.at(x);
    (t.psi + x - &u) * (t.psi - &u) + t.d + &u * (&u + t.p * (t.psi - rule.at(&u)))
}

fn cost_in_full(t: &Trial, x: &Real) -> Real {
    t.psi * (t.psi + x)
}

pub(super) static LEMMA_X_INFINITY: Claim = Claim {
    id: "lemma-x-infinity",
    location: "Appendix, the lemma within the proof of Proposition 4.1",
    title: "x∞ is the state above which deferring pays",
    statement: "Suppose that the next agent defers ã∞u + b̃∞ whenever it finds u. For an agent who \
                finds x, serving in full then costs no more than the best deferral if and only if \
                x ≤ x∞, where x∞ = (√(2ã∞d) − b̃∞)/ã∞.",
    formulas: &[r"x_\infty = \frac{\sqrt{2\tilde a_\infty d} - \tilde b_\infty}{\tilde a_\infty}"],
    functions: &["formulas::game::nash_threshold"],
    hypothesis: ANY,
    example: ["0.5", "2", "27/8"],
    record: Record::Holds(|t| Ok(vec![("x∞", (t.paper.nash_threshold)(t.model))])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "The two costs are exactly equal at x∞, and the equivalence holds exactly at 17 \
                   states.",
            run: |t| {
                let threshold = (t.paper.nash_threshold)(t.model);
                let equivalent = t
                    .states(16)
                    .all(|x| (cost_in_full(t, &x) <= cost_deferring(t, &x)) == (x <= threshold));
                Ok(Finding::Exact(
                    equivalent && cost_in_full(t, &threshold) == cost_deferring(t, &threshold),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Game,
            text: "Bisection, with the best deferral found numerically, locates the state at which \
                   deferring starts to pay. That is within 1e-9·ψ of x∞, or of the nearer end of \
                   [0, ψ] if x∞ lies outside.",
            run: |t| {
                let (rule, psi) = ((t.paper.nash_limit)(t.model).to_f64(), *t.float.demand());
                let (mut low, mut high) = (0.0, psi);
                for _ in 0..40 {
                    let x = (low + high) / 2.0;
                    let defers =
                        best_deferral(t.float, x, &rule, 0.0, psi)?.value < psi * (psi + x);
                    *(if defers { &mut high } else { &mut low }) = x;
                }
                Ok(Finding::within(
                    1e-9,
                    // The gain from deferring rises with the state at a rate above ψ/4.
                    4.0 * VALUE_ERROR + 0.5_f64.powi(40),
                    [(low - (t.paper.nash_threshold)(t.model).to_f64().clamp(0.0, psi)) / psi],
                ))
            },
        },
    ],
    algebra: &[algebra::game::INDIFFERENCE],
    theorems: &["lemma_x_infinity"],
};

pub(super) static EQUILIBRIUM_CONDITION: Claim = Claim {
    id: "equilibrium-condition",
    location: "Section 4",
    title: "the condition under which an agent defers",
    statement: "In equilibrium, an agent who finds x defers if its least cost of deferring is \
                below (ψ + x)² + c, and serves in full otherwise.",
    formulas: &[r"\text{cost of deferring} < (\psi + x)^2 + c"],
    functions: &["crosscheck::game::best_response"],
    hypothesis: ANY,
    example: ["0.85", "2", "2.5"],
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "(ψ + x)² + c should be ψ(ψ + x)",
        correction: "The comparison is with ψ(ψ + x), the agent's own cost of serving in full, as \
                     in the paper's equation for C.",
        formulas: &[r"\text{cost of deferring} < \psi(\psi + x)"],
        explanation: "At x = x∞ the policy of Proposition 4.1 serves in full, though deferring \
                      costs less than (ψ + x)². So the paper's own equilibrium fails the printed \
                      condition, for any c ≥ 0.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let x = (t.paper.nash_threshold)(t.model);
            let serves = t.paper.threshold_equilibrium(t.model).at(&x) == Ok(Real::int(0));
            let (deferring, printed) = (cost_deferring(t, &x), (t.psi + &x).squared());
            let contradicts =
                t.paper.has_threshold_equilibrium(t.model) && serves && deferring < printed;
            Ok(contradicts.then(|| {
                vec![
                    ("x", x),
                    ("least cost deferring", deferring),
                    ("(ψ + x)²", printed),
                ]
            }))
        },
    }),
    checks: &[NO_REGRET, NO_NUMERICAL_REGRET],
    algebra: &[
        algebra::game::CONDITION_AS_PRINTED,
        algebra::game::CONDITION,
    ],
    theorems: &["equilibrium_condition", "equilibrium_condition_as_printed"],
};

pub(super) static FIRST_STAGE: Claim = Claim {
    id: "game-first-stage",
    location: "Section 4, the equation for C₀",
    title: "the cost of an agent with no successor",
    statement: "Let C₀(x) be the least cost of an agent who finds x, if no request can follow. It \
                is ψ(ψ + x) times the minimum over u of (ψ − u)(ψ − u + x) + u² + d.",
    formulas: &[
        r"C_0(x) = \psi(\psi + x) \cdot \min_u h(u)",
        r"h(u) = (\psi - u)(\psi - u + x) + u^2 + d",
    ],
    functions: &["crosscheck::game::best_response"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "a comma is missing between the two costs",
        correction: "C₀(x) is the lesser of those two costs, which are for serving in full and for \
                     deferring. It is not their product.",
        formulas: &[r"C_0(x) = \min(\psi(\psi + x), \min_u h(u))"],
        explanation: "Read as a product, the agent's least cost exceeds its cost of serving in \
                      full.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let in_full = cost_in_full(t, &Real::int(0));
            let printed = &in_full * lone_deferral(t, &Real::int(0));
            Ok((printed > in_full)
                .then(|| vec![("C₀(0) as printed", printed), ("cost in full", in_full)]))
        },
    }),
    checks: &[Check {
        method: BellmanArgmin,
        over: Points::Game,
        text: "At 17 states, with no request to follow, the agent's least cost is found \
               numerically. It is the lesser of the two costs, to a relative 1e-9.",
        run: |t| {
            let alone = t.with_p(Real::int(0))?.to_f64();
            let errors = t.states(16).map(|x| {
                let best = best_response(&alone, &Policy::never_defer(&alone), x.to_f64())?;
                Ok(relative(
                    best.value,
                    &t.stated(cost_in_full(t, &x).min(lone_deferral(t, &x))),
                ))
            });
            // No cost is below ψ²/2.
            Ok(Finding::within(
                1e-9,
                2.0 * VALUE_ERROR,
                errors.collect::<Result<Vec<_>>>()?,
            ))
        },
    }],
    algebra: &[
        algebra::game::FIRST_STAGE_AS_PRINTED,
        algebra::game::FIRST_STAGE,
    ],
    theorems: &["game_first_stage", "game_first_stage_as_printed"],
};

/// The minimum of (ψ − u)(ψ − u + x) + u² + d, which is at u = (2ψ + x)/4.
fn lone_deferral(t: &Trial, x: &Real) -> Real {
    cost_in_full(t, x) + t.d - (2 * t.psi + x).squared() / 8
}
