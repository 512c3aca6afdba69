//! The best action against a quadratic later cost.

use super::prelude::*;
use crate::crosscheck::minimise::{defer_or_not, is_clearly_less};
use crate::formulas::Continuation;
use crate::{CostFunction, Quadratic};

pub(super) static LEMMA_3_2: Claim = Claim {
    id: "lemma-3.2",
    location: "Lemma 3.2",
    title: "the best action against a quadratic later cost",
    statement: "Suppose that deferring u adds au² + bu to the later cost. Let π(x) be the u in [0, \
                ψ] that minimises (ψ + x − u)² + d + au² + bu, if that minimum is at most the \
                cost (ψ + x)² of serving in full, and let it be 0 otherwise. Write θ(a, \
                b) = √(d(1 + a)) + b/2 − ψ. If aψ + b/2 ≥ min(ψ, θ(a, b)), then π(x) is 0 for \
                x ≤ θ(a, b) and min(ψ, (x + ψ − b/2)/(1 + a)) beyond. If not, it is 0 for \
                x ≤ ((a − 1)ψ + b)/2 + d/(2ψ) and ψ beyond.",
    formulas: &[
        r"\theta(a, b) = \sqrt{d(1 + a)} + \frac{b}{2} - \psi",
        r"\pi(\theta) > 0 \text{ and } \pi(\theta) = 0",
    ],
    functions: &["formulas::optimal::threshold", "formulas::optimal::rule"],
    hypothesis: ANY,
    example: ["0.5", "2", "4.5"],
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "its definition defers at a tie, and its conclusion does not",
        correction: "The conclusion holds if π defers only when that is strictly cheaper. The \
                     costs are the same either way.",
        formulas: &[
            r"\pi(x) > 0 \iff \min_u h(u) < (\psi + x)^2",
            r"h(u) = (\psi + x - u)^2 + d + au^2 + bu",
        ],
        explanation: "Take a = 1, b = 0 and x = θ. Deferring then costs the same as serving in \
                      full. So by its definition π defers, but the lemma concludes that π(x) = 0.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let later = Continuation {
                a: Real::int(1),
                b: Real::int(0),
            };
            let x = (t.paper.theta)(t.model, &later);
            let Ok(concluded) = t.paper.one_step(t.model, &later).at(&x) else {
                return Ok(None);
            };
            let u = later.rule(t.model).at(&x);
            let (deferring, in_full) = (
                (t.psi + &x - &u).squared() + t.d + &u * &u,
                (t.psi + &x).squared(),
            );
            Ok((deferring <= in_full && u != concluded).then(|| {
                vec![
                    ("x", x),
                    ("cost deferring", deferring),
                    ("cost in full", in_full),
                    ("π(x) by the definition", u),
                ]
            }))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "For 20 pairs (a, b), which cover every case of the proof, the lemma's formula \
                   is exactly the best action at every state, ties included.",
            run: |t| Ok(check_exactly(t, lemma_policies(t))),
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: "For the same pairs, at 33 states, numerical minimisation finds an action within \
                   1e-6·ψ of the formula's. At a jump it may instead find another action of the \
                   same cost.",
            run: |t| check_numerically(t, lemma_policies(t)),
        },
    ],
    algebra: &[
        algebra::optimal::FIRST_ORDER,
        algebra::optimal::INDIFFERENCE,
    ],
    theorems: &["lemma_3_2", "lemma_3_2_tie", "lemma_3_2_as_printed"],
};

pub(super) static REMARK_3_1: Claim = Claim {
    id: "remark-3.1",
    location: "Remark 3.1",
    title: "if aψ + b/2 ≥ ψ, the action needs no cap at ψ",
    statement: "If aψ + b/2 ≥ ψ, the policy π of Lemma 3.2 is 0 for x ≤ θ(a, b) and \
                (x + ψ − b/2)/(1 + a) beyond, with no need to cap it at ψ. Ties are broken as in \
                the correction of that lemma.",
    formulas: &[r"x > \theta(a, b) \implies \pi(x) = \frac{x + \psi - b/2}{1 + a}"],
    functions: &["formulas::optimal::threshold", "formulas::optimal::rule"],
    hypothesis: ANY,
    example: ["0.5", "2", "4.5"],
    record: Record::Holds(|t| {
        let later = Continuation {
            a: Real::int(1),
            b: Real::int(0),
        };
        Ok(vec![
            ("θ(1, 0)", (t.paper.theta)(t.model, &later)),
            ("its rule at x = ψ", later.rule(t.model).at(t.psi)),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "For 15 pairs (a, b), some with aψ + b/2 = ψ, the formula is exactly the best \
                   action at every state.",
            run: |t| Ok(check_exactly(t, remark_policies(t))),
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: "For the same pairs, at 33 states, numerical minimisation finds an action within \
                   1e-6·ψ of the formula's. At a jump it may instead find another action of the \
                   same cost.",
            run: |t| check_numerically(t, remark_policies(t)),
        },
    ],
    algebra: &[algebra::optimal::CAP],
    theorems: &["remark_3_1"],
};

/// Later costs, each with the policy that is claimed to be best against it.
type Claimed = Vec<(Continuation<Real>, Policy<Real>)>;

fn later_costs(t: &Trial) -> impl Iterator<Item = Continuation<Real>> {
    let with_a = move |a| {
        [0, 1, 3, 4, 5].map(|b| Continuation {
            a: Real::ratio(a, 4),
            b: t.psi * b / 2,
        })
    };
    [0, 1, 4, 12].into_iter().flat_map(with_a)
}

fn lemma_policies(t: &Trial) -> Claimed {
    later_costs(t)
        .map(|later| (later.clone(), t.paper.one_step(t.model, &later)))
        .collect()
}

fn remark_policies(t: &Trial) -> Claimed {
    let uncapped = later_costs(t).filter(|later| &later.a * t.psi + &later.b / 2 >= *t.psi);
    let policy = |later: &Continuation<Real>| {
        Policy::above((t.paper.theta)(t.model, later), later.rule(t.model), t.psi)
    };
    uncapped
        .map(|later| (later.clone(), policy(&later)))
        .collect()
}

fn check_exactly(t: &Trial, claimed: Claimed) -> Finding {
    Finding::Exact(claimed.into_iter().all(|(later, policy)| {
        // The J for which pJ(u) + (1 − p)u² = au² + bu.
        let cost = Quadratic::new((later.a - t.model.q()) / t.p, later.b / t.p, Real::int(0));
        t.model
            .bellman_operator(&CostFunction::whole(t.psi, cost))
            .policy
            == policy
    }))
}

fn check_numerically(t: &Trial, claimed: Claimed) -> Result<Finding> {
    let (_, psi, d) = t.float.p_psi_d();
    let mut readings = Vec::new();
    for (later, policy) in claimed {
        let (a, b, policy) = (later.a.to_f64(), later.b.to_f64(), policy.to_f64());
        for x in t.float_states(32) {
            let deferring = |u: f64| (psi + x - u).powi(2) + d + a * u * u + b * u;
            let (in_full, action) = ((psi + x).powi(2), policy.action(&x));
            let best = defer_or_not(in_full, deferring, psi)?;
            let tied = (deferring(action.max(best.at)) / in_full - 1.0).abs() < 1e-12;
            let paid = if action > 0.0 {
                deferring(action)
            } else {
                in_full
            };
            let error = if tied { 0.0 } else { (best.at - action) / psi };
            readings.push((error, is_clearly_less(best.value, paid, in_full)));
        }
    }
    Ok(Finding::of(1e-6, readings))
}
