//! The draft's equilibrium under the quadratic waiting cost.

use super::prelude::*;
use super::quadratic_optimum::{DRAFT, is_inside, rule_errors};
use crate::crosscheck::game::{REPLY_ERROR, iterated_reply};
use crate::formulas::{nash_sequence, nash_step};
use crate::solve::Ties;

const ITERATED_RESPONSES: Check = Check {
    method: BellmanArgmin,
    over: Points::Optimal,
    text: "The best response in [0, ψ] to the previous strategy is found numerically 40 times \
           over. The last one is a′∞x + b′∞, to 1e-6 in the slope and 1e-6·ψ in the intercept.",
    run: |t| {
        t.under(Waiting::Quadratic, |t| {
            Ok(Finding::within(
                1e-6,
                REPLY_ERROR,
                rule_errors(
                    t,
                    &iterated_reply(t.float, 40)?,
                    &(t.paper.nash_limit)(t.model),
                ),
            ))
        })
    },
};

pub(super) static LEMMA_3A: Claim = Claim {
    id: "quadratic-lemma-3a",
    location: DRAFT,
    title: "the sequence a′ has a limit below (1 + d/2)/p",
    statement: "The sequence with a′₋₁ = 0 and a′ₖ = 1/(2(2 + d − pa′ₖ₋₁)) tends to a′∞ = (2 + d \
                − √((2 + d)² − 2p))/(2p), which is below (1 + d/2)/p.",
    formulas: &[r"a'_k \to \frac{2 + d - \sqrt{(2 + d)^2 - 2p}}{2p}"],
    functions: &[
        "formulas::game::nash_sequence",
        "formulas::game::nash_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            Ok(vec![("a′∞", (t.paper.nash_limit)(t.model).slope)])
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "In exact arithmetic, the limit has the printed form, and is below the bound. In \
                   interval arithmetic, a term comes within a relative 2^−bits of the limit.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let (a, later) = ((t.paper.nash_limit)(t.model).slope, t.on_intervals().0);
                    let printed = (2 + t.d - ((2 + t.d).squared() - 2 * t.p).sqrt()) / (2 * t.p);
                    Ok(Finding::Exact(
                        a == printed
                            && a < (1 + t.d / 2) / t.p
                            && t.reaches(nash_sequence(&later).map(|rule| rule.slope), &a)?,
                    ))
                })
            },
        },
        ITERATED_RESPONSES,
    ],
    algebra: &[algebra::waiting::A_PRIME],
    theorems: &["quadratic_lemma_3a"],
};

pub(super) static LEMMA_3B: Claim = Claim {
    id: "quadratic-lemma-3b",
    location: DRAFT,
    title: "the sequence b′ tends to a′∞(2 − p)ψ/(1 − a′∞p)",
    statement: "The sequence with b′₋₁ = 0 and b′ₖ = ((2 − p)ψ + pb′ₖ₋₁)/(2(2 + d − pa′ₖ₋₁)) \
                tends to b′∞ = a′∞(2 − p)ψ/(1 − a′∞p).",
    formulas: &[r"b'_k \to \frac{a'_\infty(2 - p)\psi}{1 - a'_\infty p}"],
    functions: &[
        "formulas::game::nash_sequence",
        "formulas::game::nash_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            Ok(vec![("b′∞", (t.paper.nash_limit)(t.model).intercept)])
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "The limit is exactly a fixed point of the recursion. In interval arithmetic, a \
                   term comes within a relative 2^−bits of the limit.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let (limit, later) = ((t.paper.nash_limit)(t.model), t.on_intervals().0);
                    Ok(Finding::Exact(
                        nash_step(t.model, &limit) == limit
                            && t.reaches(
                                nash_sequence(&later).map(|rule| rule.intercept),
                                &limit.intercept,
                            )?,
                    ))
                })
            },
        },
        ITERATED_RESPONSES,
    ],
    algebra: &[algebra::waiting::B_PRIME],
    theorems: &["quadratic_lemma_3b"],
};

pub(super) static LEMMA_4: Claim = Claim {
    id: "quadratic-lemma-4",
    location: DRAFT,
    title: "in each k-stage game, agents defer some work but not all",
    statement: "Under the quadratic waiting cost, repeated best responses that start from never \
                deferring are the lines a′ₖx + b′ₖ. For every k ≥ 0 and every state x, that \
                action is strictly between 0 and ψ.",
    formulas: &[r"0 < a'_k x + b'_k < \psi"],
    functions: &[
        "formulas::game::nash_sequence",
        "solve::game::best_response",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            let rule = nash_step(t.model, &Affine::zero());
            Ok(vec![
                ("k = 0, at x = 0", rule.at(&Real::int(0))),
                ("k = 0, at x = ψ", rule.at(t.psi)),
            ])
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "For k up to 11 and for the limit, in exact arithmetic and at every state, the \
                   action is strictly between 0 and ψ. Each line is also the best response in [0, \
                   ψ] to the one before.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let limit = (t.paper.nash_limit)(t.model);
                    let pairs = nash_sequence(t.model)
                        .zip(nash_sequence(t.model).skip(1))
                        .take(12);
                    Ok(Finding::Exact(pairs.chain([(limit.clone(), limit)]).all(
                        |(last, rule)| {
                            is_inside(t, &rule)
                                && t.model
                                    .best_response(&Policy::whole(t.psi, last), Ties::DeferMore)
                                    == Policy::whole(t.psi, rule)
                        },
                    )))
                })
            },
        },
        ITERATED_RESPONSES,
    ],
    algebra: &[algebra::waiting::REPLIES_INSIDE],
    theorems: &["quadratic_lemma_4"],
};

fn line(t: &Trial) -> Policy<Real> {
    Policy::whole(t.psi, (t.paper.nash_limit)(t.model))
}

pub(super) static THEOREM_2: Claim = Claim {
    id: "quadratic-theorem-2",
    location: DRAFT,
    title: "under the waiting cost du², one line is an equilibrium",
    statement: "If deferring u costs du², deferring a′∞x + b′∞ at every state is a symmetric Nash \
                equilibrium.",
    formulas: &[r"\pi'(x) = a'_\infty x + b'_\infty"],
    functions: &["formulas::game::nash_limit", "solve::equilibrium::policy"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            Ok(vec![("average cost", t.model.equilibrium().average_cost())])
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "In exact arithmetic, the line is our equilibrium, and no agent at any state \
                   gains by departing from it.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    Ok(Finding::Exact(
                        line(t) == t.equilibrium()? && t.is_equilibrium(&line(t))?,
                    ))
                })
            },
        },
        ITERATED_RESPONSES,
    ],
    algebra: &[algebra::waiting::EQUILIBRIUM],
    theorems: &["quadratic_equilibrium"],
};
