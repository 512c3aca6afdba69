//! The sequences ã and b̃, and the rule that their limits make.

use std::cmp::Ordering;

use super::prelude::*;
use crate::crosscheck::game::{REPLY_ERROR, best_deferral, iterated_reply, service_cost};
use crate::crosscheck::minimise::is_clearly_less;
use crate::formulas::{nash_sequence, nash_step};

/// Each round divides the error by at least 3, so after this many it is far below what `f64`
/// resolves.
const ROUNDS: usize = 40;

pub(super) static LEMMA_4_1A: Claim = Claim {
    id: "lemma-4.1a",
    location: "Lemma 4.1(a)",
    title: "the sequence ã has a limit between 1/4 and 1/3",
    statement: "The sequence with ã₋₁ = 0 and ãₖ = 1/(2(2 − pãₖ₋₁)) tends to ã∞ = 1/p − √(4 − \
                2p)/(2p), and 1/4 < ã∞ < 1/3.",
    formulas: &[
        r"\tilde a_k \to \tilde a_\infty = \frac{1}{p} - \frac{\sqrt{4 - 2p}}{2p}",
        r"\frac{1}{4} < \tilde a_\infty < \frac{1}{3}",
    ],
    functions: &[
        "formulas::game::nash_sequence",
        "formulas::game::nash_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| Ok(vec![("ã∞", (t.paper.nash_limit)(t.model).slope)])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Probabilities,
            text: "In exact arithmetic, the limit has the printed form, is a fixed point of the \
                   recursion, and lies between 1/4 and 1/3. In interval arithmetic, each term is \
                   above the one before and below the limit, until one is within a relative \
                   2^−bits of the limit.",
            run: |t| {
                let limit = (t.paper.nash_limit)(t.model);
                let (a, (model, _)) = (&limit.slope, t.on_intervals());
                let printed = 1 / t.p - (4 - 2 * t.p).sqrt() / (2 * t.p);
                let bounded = Real::ratio(1, 4) < *a && *a < Real::ratio(1, 3);
                let exact = *a == printed && nash_step(t.model, &limit).slope == *a && bounded;
                let terms = nash_sequence(&model).map(|rule| rule.slope);
                Ok(Finding::Exact(
                    exact && t.approaches(terms, Ordering::Greater, a)?,
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Probabilities,
            text: "With no fee, the best response to the previous strategy is found numerically 40 \
                   times over. The last one has the slope ã∞, to 1e-6.",
            run: |t| {
                let limit = (t.paper.nash_limit)(t.model).slope.to_f64();
                Ok(Finding::within(
                    1e-6,
                    REPLY_ERROR,
                    [iterated_reply(t.float, ROUNDS)?.slope - limit],
                ))
            },
        },
    ],
    algebra: &[algebra::game::A_TILDE],
    theorems: &["lemma_4_1a"],
};

pub(super) static LEMMA_4_1B: Claim = Claim {
    id: "lemma-4.1b",
    location: "Lemma 4.1(b), which the paper does not prove",
    title: "the sequence b̃ tends to ã∞(2 − p)ψ/(1 − ã∞p)",
    statement: "The sequence with b̃₋₁ = 0 and b̃ₖ = ((2 − p)ψ + pb̃ₖ₋₁)/(2(2 − pãₖ₋₁)) tends to \
                b̃∞ = ã∞(2 − p)ψ/(1 − ã∞p).",
    formulas: &[
        r"\tilde b_k \to \tilde b_\infty = \frac{\tilde a_\infty(2 - p)\psi}{1 - \tilde a_\infty p}",
    ],
    functions: &[
        "formulas::game::nash_sequence",
        "formulas::game::nash_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| Ok(vec![("b̃∞", (t.paper.nash_limit)(t.model).intercept)])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Probabilities,
            text: "The limit is exactly a fixed point of the recursion. In interval arithmetic, \
                   each term is above the one before and below the limit, until one is within a \
                   relative 2^−bits of the limit.",
            run: |t| {
                let limit = (t.paper.nash_limit)(t.model);
                let (b, (model, _)) = (&limit.intercept, t.on_intervals());
                let terms = nash_sequence(&model).map(|rule| rule.intercept);
                Ok(Finding::Exact(
                    nash_step(t.model, &limit).intercept == *b
                        && t.approaches(terms, Ordering::Greater, b)?,
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Probabilities,
            text: "With no fee, the best response to the previous strategy is found numerically 40 \
                   times over. The last one defers b̃∞ at x = 0, to a relative 1e-6.",
            run: |t| {
                let limit = (t.paper.nash_limit)(t.model).intercept;
                Ok(Finding::within(
                    1e-6,
                    REPLY_ERROR * (t.psi / &limit).to_f64(),
                    [relative(iterated_reply(t.float, ROUNDS)?.intercept, &limit)],
                ))
            },
        },
    ],
    algebra: &[algebra::game::B_TILDE],
    theorems: &["lemma_4_1b"],
};

pub(super) static LEMMA_4_2: Claim = Claim {
    id: "lemma-4.2",
    location: "Lemma 4.2",
    title: "the line ã∞x + b̃∞ stays strictly between 0 and ψ",
    statement: "With the limits of Lemma 4.1, 0 < ã∞x + b̃∞ < ψ at every state x in [0, ψ].",
    formulas: &[r"0 < \tilde a_\infty x + \tilde b_\infty < \psi"],
    functions: &["formulas::game::nash_limit"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let rule = (t.paper.nash_limit)(t.model);
        Ok(vec![
            ("at x = 0", rule.intercept.clone()),
            ("at x = ψ", rule.at(t.psi)),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Probabilities,
            text: "In exact arithmetic, the line is the best response to itself if the bounds on \
                   an action are ignored. Both inequalities hold at x = 0 and at x = ψ, and hence \
                   at the states between.",
            run: |t| {
                let rule = (t.paper.nash_limit)(t.model);
                let inside = t
                    .states(1)
                    .map(|x| rule.at(&x))
                    .all(|u| Real::int(0) < u && u < *t.psi);
                Ok(Finding::Exact(inside && nash_step(t.model, &rule) == rule))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Probabilities,
            text: "At 17 states, the best deferral in [0, ψ] against a successor who follows the \
                   line is found numerically. It is neither 0 nor ψ, and is on the line to \
                   1e-6·ψ.",
            run: |t| {
                let (rule, psi) = ((t.paper.nash_limit)(t.model).to_f64(), *t.float.demand());
                let readings = t.float_states(16).map(|x| {
                    let (u, own) = (best_deferral(t.float, x, &rule, 0.0, psi)?.at, rule.at(&x));
                    let [found, paid] = [u, own].map(|u| service_cost(t.float, x, u, rule.at(&u)));
                    let error = if 0.0 < u && u < psi {
                        (u - own) / psi
                    } else {
                        1.0
                    };
                    Ok((error, is_clearly_less(found, paid, psi * psi)))
                });
                Ok(Finding::of(1e-6, readings.collect::<Result<Vec<_>>>()?))
            },
        },
    ],
    algebra: &[algebra::game::INSIDE],
    theorems: &["lemma_4_2"],
};
