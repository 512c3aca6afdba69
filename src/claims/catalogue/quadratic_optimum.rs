//! The draft's optimal policy under the quadratic waiting cost.

use super::prelude::*;
use crate::crosscheck::riccati;
use crate::formulas::{Continuation, optimal_sequence, optimal_step};

pub(super) const DRAFT: &str = "Draft text that the paper does not print";

const TERMS: usize = 12;

fn terms(t: &Trial) -> Vec<Continuation<Real>> {
    (t.paper.optimal_terms)(t.model, TERMS)
}

fn line(t: &Trial) -> Affine<Real> {
    (t.paper.optimal_limit)(t.model).rule(t.model)
}

/// Compares the Riccati recursion's policies with those of the first terms, and its last policy
/// with that of the limit.
const RICCATI: Check = Check {
    method: LinearAlgebra,
    over: Points::Optimal,
    text: "The Riccati recursion of linear-quadratic control gives the policies of the first 12 \
           terms, and in the end that of the limit. They agree to 1e-9 in the slope and 1e-9·ψ in \
           the intercept.",
    run: |t| {
        t.under(Waiting::Quadratic, |t| {
            // Each round shrinks the error by 1 − √(1 − p) or more.
            let rounds = (30.0 / t.float.q().sqrt()) as usize;
            let exact = terms(t)
                .into_iter()
                .map(|later| later.rule(t.model))
                .chain([line(t)]);
            let found = riccati::rules(t.float)
                .take(TERMS)
                .chain(riccati::rules(t.float).nth(rounds));
            Ok(Finding::within(
                1e-9,
                // The rounding errors of all the rounds, plus the distance from the limit that
                // remains after them.
                256.0 * f64::EPSILON / t.float.q() + 4e-13,
                exact
                    .zip(found)
                    .flat_map(|(exact, found)| rule_errors(t, &found, &exact)),
            ))
        })
    },
};

pub(super) fn rule_errors(t: &Trial, found: &Affine<f64>, exact: &Affine<Real>) -> [f64; 2] {
    [
        found.slope - exact.slope.to_f64(),
        (found.intercept - exact.intercept.to_f64()) / t.float.demand(),
    ]
}

pub(super) fn is_inside(t: &Trial, rule: &Affine<Real>) -> bool {
    [&Real::int(0), t.psi]
        .iter()
        .all(|x| rule.at(x) > Real::int(0) && rule.at(x) < *t.psi)
}

pub(super) static LEMMA_1A: Claim = Claim {
    id: "quadratic-lemma-1a",
    location: DRAFT,
    title: "the sequence a* increases to its limit a∞",
    statement: "The sequence with a*₀ = 1 + d and a*ₖ = 1 + d − p/(1 + a*ₖ₋₁) increases, and its \
                limit is a∞ = (d + √(d² + 4(1 + d − p)))/2.",
    formulas: &[r"a^*_k \nearrow \frac{d + \sqrt{d^2 + 4(1 + d - p)}}{2}"],
    functions: &[
        "formulas::optimal::optimal_sequence",
        "formulas::optimal::optimal_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "the sequence decreases, as the draft's own proof says",
        correction: "The sequence decreases, to the same limit.",
        formulas: &[r"a^*_k \searrow a_\infty"],
        explanation: "The second term is below the first.",
        pointwise: true,
        others: &[],
        refute: |t| {
            t.under(Waiting::Quadratic, |t| {
                let terms = terms(t);
                Ok((terms[1].a < terms[0].a)
                    .then(|| vec![("a*₀", terms[0].a.clone()), ("a*₁", terms[1].a.clone())]))
            })
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "In exact arithmetic, the limit is a fixed point of the recursion, and the first \
                   12 terms fall and stay above it. In interval arithmetic, a term comes within a \
                   relative 2^−bits of the limit.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let (limit, terms) = ((t.paper.optimal_limit)(t.model), terms(t));
                    let falls =
                        terms.is_sorted_by(|a, b| a.a > b.a) && terms[TERMS - 1].a > limit.a;
                    let later = t.on_intervals().0;
                    Ok(Finding::Exact(
                        falls
                            && optimal_step(t.model, &limit).a == limit.a
                            && t.reaches(optimal_sequence(&later).map(|term| term.a), &limit.a)?,
                    ))
                })
            },
        },
        RICCATI,
    ],
    algebra: &[algebra::waiting::RISES_AS_PRINTED, algebra::waiting::FALLS],
    theorems: &["quadratic_lemma_1a", "quadratic_lemma_1a_as_printed"],
};

pub(super) static LEMMA_1B: Claim = Claim {
    id: "quadratic-lemma-1b",
    location: DRAFT,
    title: "b* stays below 2ψ, and tends to 2pa∞ψ/(1 + a∞ − p)",
    statement: "The sequence with b*₀ = 0 and b*ₖ = p(2a*ₖ₋₁ψ + b*ₖ₋₁)/(1 + a*ₖ₋₁) stays below \
                2ψ, and its limit is b∞ = 2pa∞ψ/(1 + a∞ − p).",
    formulas: &[
        r"b^*_k \to \frac{2pa_\infty\psi}{1 + a_\infty - p}",
        r"b^*_k < 2\psi",
    ],
    functions: &[
        "formulas::optimal::optimal_sequence",
        "formulas::optimal::optimal_limit",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            let limit = (t.paper.optimal_limit)(t.model);
            Ok(vec![("a∞", limit.a), ("b∞", limit.b)])
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "In exact arithmetic, the limit is a fixed point of the recursion, and the first \
                   12 terms are below 2ψ. In interval arithmetic, a term comes within a relative \
                   2^−bits of the limit.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let (limit, later) = ((t.paper.optimal_limit)(t.model), t.on_intervals().0);
                    let below = terms(t).iter().all(|term| term.b < 2 * t.psi);
                    Ok(Finding::Exact(
                        below
                            && optimal_step(t.model, &limit).b == limit.b
                            && t.reaches(optimal_sequence(&later).map(|term| term.b), &limit.b)?,
                    ))
                })
            },
        },
        RICCATI,
    ],
    algebra: &[algebra::waiting::B_STAR],
    theorems: &["quadratic_lemma_1b"],
};

pub(super) static ROOTS: Claim = Claim {
    id: "quadratic-roots",
    location: DRAFT,
    title: "the two fixed points of the recursion for a*",
    statement: "The solutions of a = 1 + d − p/(1 + a) are (d + √((d + 2)² − p))/2 and (d − √((d \
                + 2)² − p))/2.",
    formulas: &[r"\frac{d \pm \sqrt{(d + 2)^2 - p}}{2}"],
    functions: &["formulas::optimal::optimal_limit"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "p should be 4p under the root, as in the lemma that is being proved",
        correction: "The square root is that of (d + 2)² − 4p.",
        formulas: &[r"\frac{d \pm \sqrt{(d + 2)^2 - 4p}}{2}"],
        explanation: "The larger of the two printed numbers should be the limit a∞ of the lemma, \
                      and is not.",
        pointwise: true,
        others: &[],
        refute: |t| {
            t.under(Waiting::Quadratic, |t| {
                let (printed, limit) = (larger_root(t, 1), (t.paper.optimal_limit)(t.model).a);
                Ok((printed != limit).then(|| vec![("as printed", printed), ("a∞", limit)]))
            })
        },
    }),
    checks: &[Check {
        method: HighPrecision,
        over: Points::Optimal,
        text: "With 4p under the root, the larger solution is exactly a∞.",
        run: |t| {
            t.under(Waiting::Quadratic, |t| {
                Ok(Finding::Exact(
                    larger_root(t, 4) == (t.paper.optimal_limit)(t.model).a,
                ))
            })
        },
    }],
    algebra: &[algebra::waiting::ROOTS_AS_PRINTED, algebra::waiting::ROOTS],
    theorems: &["quadratic_roots", "quadratic_roots_as_printed"],
};

fn larger_root(t: &Trial, factor: i32) -> Real {
    (t.d + ((t.d + 2).squared() - factor * t.p).sqrt()) / 2
}

pub(super) static LEMMA_2: Claim = Claim {
    id: "quadratic-lemma-2",
    location: DRAFT,
    title: "each k-stage policy defers some work but not all",
    statement: "Under the quadratic waiting cost, with at most k more requests, it is best to \
                defer (x + ψ − b*ₖ/2)/(1 + a*ₖ). For every k and every state x, that is strictly \
                between 0 and ψ.",
    formulas: &[r"0 < \frac{x + \psi - b^*_k/2}{1 + a^*_k} < \psi"],
    functions: &[
        "formulas::optimal::optimal_sequence",
        "solve::bellman::stage",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            let rule = terms(t)[1].rule(t.model);
            Ok(vec![
                ("k = 1, at x = 0", rule.at(&Real::int(0))),
                ("k = 1, at x = ψ", rule.at(t.psi)),
            ])
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "For k up to 11, in exact arithmetic and at every state, the action is strictly \
                   between 0 and ψ. It is also the optimal action of the k-stage problem, solved \
                   with the action held to [0, ψ].",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let rules = terms(t).into_iter().map(|later| later.rule(t.model));
                    let mut pairs = rules.zip(t.model.stages());
                    Ok(Finding::Exact(pairs.all(|(rule, stage)| {
                        is_inside(t, &rule) && stage.policy == Policy::whole(t.psi, rule)
                    })))
                })
            },
        },
        RICCATI,
    ],
    algebra: &[algebra::waiting::INSIDE],
    theorems: &["quadratic_lemma_2"],
};

pub(super) static THEOREM_1: Claim = Claim {
    id: "quadratic-theorem-1",
    location: DRAFT,
    title: "under the waiting cost du², the optimal policy is a line",
    statement: "If deferring u costs du², the optimal policy is (x + ψ − b∞/2)/(1 + a∞) at every \
                state.",
    formulas: &[r"\pi^*(x) = \frac{x + \psi - b_\infty/2}{1 + a_\infty}"],
    functions: &[
        "formulas::plans::forever_rule",
        "solve::optimum::average_cost",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            let rule = line(t);
            Ok(vec![
                ("slope", rule.slope),
                ("intercept", rule.intercept),
                ("average cost", t.model.optimum().average_cost()),
            ])
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "In exact arithmetic, the line is our optimal policy and has the average cost \
                   that we give. At no state does another action improve on it.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let policy = Policy::whole(t.psi, line(t));
                    Ok(Finding::Exact(
                        policy == t.optimal_policy()? && t.is_the_optimum(&policy)?,
                    ))
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Probabilities,
            text: super::linear::WITHIN_ITS_BOUND,
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    t.compare_values_to_bound(&Policy::whole(t.psi, line(t)))
                })
            },
        },
        Check {
            method: Simulation,
            over: Points::Probabilities,
            text: "In 400,000 simulated slots, our optimal policy's cost is within 5 standard \
                   errors of the line's exact cost.",
            run: |t| {
                t.under(Waiting::Quadratic, |t| {
                    let cost = t.model.mean_cost_following(&line(t), &Real::int(0)) * t.p;
                    t.simulated(&t.optimal_policy()?, |run| run.average_cost, &cost)
                })
            },
        },
    ],
    algebra: &[algebra::waiting::OPTIMUM],
    theorems: &["quadratic_optimum"],
};

pub(super) static RICCATI_FORM: Claim = Claim {
    id: "quadratic-riccati",
    location: DRAFT,
    title: "without bounds on actions, it is linear-quadratic control",
    statement: "Take the pair (x, ψ) as the state, and the work served as the control. If the \
                bounds on an action are dropped, the problem with a quadratic waiting cost is one \
                of linear-quadratic control. Its Riccati recursion gives the sequences a* and b*.",
    formulas: &[
        r"A = \begin{pmatrix} 1 & 1 \\ 0 & 1 \end{pmatrix}",
        r"B = \begin{pmatrix} -1 \\ 0 \end{pmatrix}",
        r"Q = \begin{pmatrix} d & 0 \\ 0 & 0 \end{pmatrix}",
        r"R = 1",
    ],
    functions: &["crosscheck::riccati::rules"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            let second = terms(t).remove(1);
            Ok(vec![("a*₁", second.a), ("b*₁", second.b)])
        })
    }),
    checks: &[RICCATI],
    algebra: &[],
    theorems: &["quadratic_riccati"],
};

pub(super) static OBSERVABLE: Claim = Claim {
    id: "quadratic-observable",
    location: DRAFT,
    title: "that control system is observable, but not controllable",
    statement: "Let A, B and Q be the matrices of the claim quadratic-riccati, and let C be the \
                square root of Q. The pair (A, C) is observable. The pair (A, B) is not \
                controllable, as no control changes ψ.",
    formulas: &[
        r"\operatorname{rank} \begin{pmatrix} C \\ CA \end{pmatrix} = 2",
        r"\operatorname{rank} \begin{pmatrix} B & AB \end{pmatrix} = 1",
    ],
    functions: &["crosscheck::riccati::ranks"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let ranks = riccati::ranks(t.float).map(|rank| Real::int(rank as i32));
        Ok(["rank for observing", "rank for controlling"]
            .into_iter()
            .zip(ranks)
            .collect())
    }),
    checks: &[Check {
        method: LinearAlgebra,
        over: Points::Optimal,
        text: "Counting singular values, the observability matrix has the rank 2, and the \
               controllability matrix the rank 1.",
        run: |t| {
            // The matrices are multiples of small integer ones, so rounding cannot change a rank.
            let ranks = riccati::ranks(t.float).into_iter().zip([2, 1]);
            let errors =
                ranks.map(|(found, rank)| found as f64 - t.stated(Real::int(rank)).to_f64());
            Ok(Finding::within(0.0, 0.0, errors))
        },
    }],
    algebra: &[],
    theorems: &["quadratic_observable"],
};
