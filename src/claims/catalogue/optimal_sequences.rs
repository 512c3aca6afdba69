//! The sequences ā and b̄, and their limits.

use std::cmp::Ordering;

use super::prelude::*;
use crate::crosscheck::linear::{plan_deferrals, plan_error};
use crate::formulas::{Continuation, optimal_sequence, optimal_step};

pub(super) static LEMMA_3_3A: Claim = Claim {
    id: "lemma-3.3a",
    location: "Lemma 3.3(a)",
    title: "the sequence ā decreases to √(1 − p)",
    statement: "The sequence with ā₀ = 1 and āₖ = 1 − p/(1 + āₖ₋₁) decreases, and its limit is ā∞ \
                = √(1 − p).",
    formulas: &[r"\bar a_k = 1 - \frac{p}{1 + \bar a_{k-1}} \searrow \sqrt{1 - p}"],
    functions: &[
        "formulas::optimal::optimal_sequence",
        "formulas::optimal::optimal_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| Ok(vec![("ā∞", (t.paper.optimal_limit)(t.model).a)])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Probabilities,
            text: ON_INTERVALS,
            run: |t| decreases(t, Coefficient::A),
        },
        Check {
            method: LinearAlgebra,
            over: Points::Probabilities,
            text: FROM_PLANS,
            run: |t| from_plans(t, Coefficient::A),
        },
    ],
    algebra: &[algebra::optimal::A_BAR, algebra::optimal::CONTRACTION],
    theorems: &["lemma_3_3a"],
};

pub(super) static LEMMA_3_3B: Claim = Claim {
    id: "lemma-3.3b",
    location: "Lemma 3.3(b)",
    title: "the sequence b̄ decreases to 2pψ/(1 + √(1 − p))",
    statement: "The sequence with b̄₀ = 2pψ and b̄ₖ = p(2āₖ₋₁ψ + b̄ₖ₋₁)/(1 + āₖ₋₁) decreases, and \
                its limit is b̄∞ = 2pψ/(1 + √(1 − p)).",
    formulas: &[
        r"\bar b_k = \frac{p(2\bar a_{k-1}\psi + \bar b_{k-1})}{1 + \bar a_{k-1}} \searrow \frac{2p\psi}{1 + \sqrt{1 - p}}",
    ],
    functions: &[
        "formulas::optimal::optimal_sequence",
        "formulas::optimal::optimal_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| Ok(vec![("b̄∞", (t.paper.optimal_limit)(t.model).b)])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Probabilities,
            text: ON_INTERVALS,
            run: |t| decreases(t, Coefficient::B),
        },
        Check {
            method: LinearAlgebra,
            over: Points::Probabilities,
            text: FROM_PLANS,
            run: |t| from_plans(t, Coefficient::B),
        },
    ],
    algebra: &[algebra::optimal::B_BAR, algebra::optimal::CONTRACTION],
    theorems: &["lemma_3_3b"],
};

pub(super) static LIMIT_IDENTITY: Claim = Claim {
    id: "limit-identity",
    location: "Section 3.2",
    title: "the limits of ā and b̄ satisfy ā∞ψ + b̄∞/2 = ψ",
    statement: "The limits of Lemma 3.3 satisfy ā∞ψ + b̄∞/2 = ψ, so they meet the condition of \
                Remark 3.1.",
    formulas: &[r"\bar a_\infty\psi + \frac{\bar b_\infty}{2} = \psi"],
    functions: &["formulas::optimal::optimal_limit"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| Ok(vec![("ā∞ψ + b̄∞/2", identity_side(t))])),
    checks: &[Check {
        method: HighPrecision,
        over: Points::Probabilities,
        text: "In exact arithmetic, the two sides are equal.",
        run: |t| Ok(Finding::Exact(identity_side(t) == *t.psi)),
    }],
    algebra: &[algebra::optimal::LIMIT_IDENTITY],
    theorems: &["limit_identity"],
};

fn identity_side(t: &Trial) -> Real {
    let limit = (t.paper.optimal_limit)(t.model);
    limit.a * t.psi + limit.b / 2
}

#[derive(Clone, Copy)]
enum Coefficient {
    A,
    B,
}

impl Coefficient {
    fn of<S>(self, term: Continuation<S>) -> S {
        match self {
            Self::A => term.a,
            Self::B => term.b,
        }
    }
}

const ON_INTERVALS: &str = "The limit is exactly a fixed point of the recursion. In interval \
    arithmetic, each term is below the one before and above the limit, until one is within a \
    relative 2^−bits of the limit.";

fn decreases(t: &Trial, coefficient: Coefficient) -> Result<Finding> {
    let both = (t.paper.optimal_limit)(t.model);
    let (next, limit) = (
        coefficient.of(optimal_step(t.model, &both)),
        coefficient.of(both),
    );
    let (model, _) = t.on_intervals();
    let terms = optimal_sequence(&model).map(|term| coefficient.of(term));
    Ok(Finding::Exact(
        next == limit && t.approaches(terms, Ordering::Less, &limit)?,
    ))
}

const FROM_PLANS: &str = "Term k is recovered from the first-order conditions for k + 1 deferrals \
    in a row, solved as a linear system. The first 12 terms agree to 1e-8, and a long series of \
    deferrals gives the limit as closely. Here b̄ is in units of ψ.";

fn from_plans(t: &Trial, coefficient: Coefficient) -> Result<Finding> {
    let psi = *t.float.demand();
    let read_off = |n: usize| -> Result<f64> {
        let (low, high) = (
            plan_deferrals(t.float, n, 0.0)?[0],
            plan_deferrals(t.float, n, psi)?[0],
        );
        let one_plus_a = psi / (high - low);
        Ok(coefficient.of(Continuation {
            a: one_plus_a - 1.0,
            b: 2.0 * (1.0 - low / psi * one_plus_a),
        }))
    };
    // The influence of a plan's end on its first deferral shrinks by the factor 1 − √(1 − p) with
    // each deferral between them.
    let fading = -(-t.model.q().to_f64().sqrt()).ln_1p();
    let long = (23.0 / fading).min(1e6) as usize + 2;
    let terms = (1..).zip((t.paper.optimal_terms)(t.model, 12));
    let errors = terms
        .chain([(long, (t.paper.optimal_limit)(t.model))])
        .map(|(n, term)| {
            Ok(read_off(n)?
                - coefficient
                    .of(Continuation {
                        a: term.a,
                        b: term.b / t.psi,
                    })
                    .to_f64())
        });
    // Recovering a term magnifies an error at most 20 times, and the long plan differs from the
    // limit by at most 4e⁻²³.
    let bound = 20.0 * plan_error(long.max(12)) + 5e-10;
    Ok(Finding::within(
        1e-8,
        bound,
        errors.collect::<Result<Vec<_>>>()?,
    ))
}
