//! The fictitious problem, and the approximate policy and the heuristic that come from it.

use super::prelude::*;
use crate::CostFunction;
use crate::Mixture;
use crate::claims::numerical::{ONLY_THAT_ACTION, compare_actions};
use crate::crosscheck::minimise::{FINEST, is_clearly_less, minimise};
use crate::crosscheck::value_iteration::Grid;

pub(super) static PROP_3_3: Claim = Claim {
    id: "prop-3.3",
    location: "Proposition 3.3",
    title: "the approximate policy defers at least the optimal amount",
    statement: "The paper's approximate policy π̄ never defers less than the optimal policy: \
                π̄(x) ≥ π*(x) at every state x in [0, ψ].",
    formulas: &[r"\bar\pi(x) \ge \pi^*(x)"],
    functions: &["solve::approximate::approximate_policy"],
    hypothesis: ANY,
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| {
        let approximate = t.paper.approximate(t.model);
        Ok(vec![
            ("θ(ā∞, b̄∞)", t.paper.limit_theta(t.model)),
            (
                "supremum of π̄ − π*",
                most_above(&approximate, &t.optimal_policy()?),
            ),
            (
                "supremum of π̄'s excess cost",
                t.model.excess_cost(&approximate)?.supremum(),
            ),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, the inequality holds at every state. Our approximate \
                   policy is exactly the paper's π̄.",
            run: |t| {
                let approximate = t.paper.approximate(t.model);
                let bounds = most_above(&t.optimal_policy()?, &approximate) <= Real::int(0);
                Ok(Finding::Exact(
                    bounds && approximate == t.model.approximate_policy(),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: "At each of 1,281 grid nodes, value iteration defers at most 2 grid steps more \
                   than π̄, except where the two actions' costs differ by at most twice its error \
                   bound.",
            run: |t| t.compare_optimal_actions(&t.paper.approximate(t.model), |bound| [0.0, bound]),
        },
    ],
    algebra: &[],
    theorems: &["proposition_3_3", "approximate_excess_cost"],
};

pub(super) static REMARK_3_2: Claim = Claim {
    id: "remark-3.2",
    location: "Remark 3.2",
    title: "the approximate policy is optimal where it defers nothing",
    statement: "At every state where the approximate policy π̄ defers nothing, the optimal policy \
                π* defers nothing too.",
    formulas: &[r"\bar\pi(x) = 0 \implies \pi^*(x) = 0"],
    functions: &["solve::approximate::approximate_policy"],
    hypothesis: ANY,
    example: ["0.7", "2", "1"],
    record: Record::Holds(thresholds),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "The implication holds at every state, in exact arithmetic.",
            run: |t| {
                let idle = |rule: &Affine<Real>| *rule == Affine::zero();
                let agree = t
                    .paper
                    .approximate(t.model)
                    .zip(&t.optimal_policy()?, |bound, best| {
                        !idle(bound) || idle(best)
                    });
                Ok(Finding::Exact(
                    agree.pieces().iter().all(|piece| piece.formula),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: "At each of the 1,281 grid nodes where π̄ is 0, value iteration defers at most 2 \
                   grid steps, or its action beats deferring nothing by at most twice its error \
                   bound.",
            run: |t| {
                t.compare_optimal_actions(&t.paper.approximate(t.model), |bound| {
                    [0.0, if bound == 0.0 { 0.0 } else { f64::INFINITY }]
                })
            },
        },
    ],
    algebra: &[],
    theorems: &["remark_3_2"],
};

/// Where π̄ and π* start to defer.
pub(super) fn thresholds(t: &Trial) -> Result<Values> {
    let optimal = t.optimal_policy()?.pieces()[0].to.clone();
    Ok(vec![
        ("θ(ā∞, b̄∞)", t.paper.limit_theta(t.model)),
        ("end of π*'s first piece", optimal),
    ])
}

/// The model without a fee. A fee on every request adds d/(1 − p) to its costs, and changes no action.
fn without_fee(t: &Trial) -> Result<Model<Real>> {
    Model::new(t.p.clone(), t.psi.clone(), Real::int(0))
}

/// J′, the cost of the fictitious problem under the paper's policy for it.
fn fictitious_cost(t: &Trial) -> Result<CostFunction<Real>> {
    Ok(without_fee(t)?
        .cost_function(&t.paper.always(t.model))?
        .raised(&(t.d / t.model.q())))
}

const SOLVES_THE_EQUATION: Check = Check {
    method: HighPrecision,
    over: Points::Probabilities,
    text: "In exact arithmetic, the policy (x + ψ − b̄∞/2)/(1 + ā∞) solves the equation that has \
           J′(u) in it. In pJ′(x) + (1 − p)x², the coefficients of x² and x are ā∞ and b̄∞.",
    run: |t| {
        let (cost, limit) = (fictitious_cost(t)?, (t.paper.optimal_limit)(t.model));
        let cost = cost.formula_at(t.psi);
        let optimal = without_fee(t)?.bellman_residual(&t.paper.always(t.model))? == Real::int(0);
        Ok(Finding::Exact(
            optimal && t.p * &cost.square + t.model.q() == limit.a && t.p * &cost.linear == limit.b,
        ))
    },
};

pub(super) static FICTITIOUS_EQUATION: Claim = Claim {
    id: "fictitious-equation",
    location: "Section 3.2",
    title: "the Bellman equation when every request pays the fee",
    statement: "In the paper's fictitious problem, every request pays the fee whether it defers or \
                not. Its least cost J′(x) is the minimum over u in [0, ψ] of \
                (ψ − u + x)² + d + pJ′(ψ) + (1 − p)u².",
    formulas: &[r"(\psi - u + x)^2 + d + pJ'(\psi) + (1 - p)u^2"],
    functions: &["solve::bellman::bellman_residual"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "J′(ψ) should be J′(u)",
        correction: "The next request finds u pending, so the later cost is pJ′(u).",
        formulas: &[r"(\psi - u + x)^2 + d + pJ'(u) + (1 - p)u^2"],
        explanation: "As printed, the term pJ′(ψ) does not depend on u, so the best action at \
                      x = 0 is ψ/(2 − p). That is not the policy which the paper goes on to \
                      state.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let (printed, stated) = (
                t.psi / (2 - t.p),
                t.paper.always(t.model).action(&Real::int(0)),
            );
            Ok((printed != stated)
                .then(|| vec![("minimiser as printed", printed), ("stated policy", stated)]))
        },
    }),
    checks: &[SOLVES_THE_EQUATION],
    algebra: &[
        algebra::optimal::FICTITIOUS_AS_PRINTED,
        algebra::plans::FOREVER,
    ],
    theorems: &["fictitious_equation", "fictitious_equation_as_printed"],
};

pub(super) static FICTITIOUS_POLICY: Claim = Claim {
    id: "fictitious-policy",
    location: "Section 3.2",
    title: "the optimal policy when every request pays the fee",
    statement: "If every request pays the fee, the optimal policy is the line \
                (x + ψ − b̄∞/2)/(1 + ā∞). Its cost J′ makes pJ′(x) + (1 − p)x² equal to \
                ā∞x² + b̄∞x plus a constant. In the true problem, with J′ taken as the later \
                cost, the best policy π̃ is 0 up to θ(ā∞, b̄∞) and follows that line above it.",
    formulas: &[
        r"x > \theta(\bar a_\infty, \bar b_\infty) \implies {}",
        r"\tilde\pi(x) = \frac{x + \psi - \bar b_\infty/2}{1 + \bar a_\infty}",
    ],
    functions: &[
        "formulas::optimal::optimal_limit",
        "formulas::optimal::threshold",
    ],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| Ok(vec![("J′(0)", fictitious_cost(t)?.value(&Real::int(0)))])),
    checks: &[
        SOLVES_THE_EQUATION,
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, with J′ as the later cost, the best action is that of π̃ \
                   at every state.",
            run: |t| {
                Ok(Finding::Exact(
                    t.model.bellman_operator(&fictitious_cost(t)?).policy
                        == t.paper.fictitious_control(t.model),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Figures,
            text: "Value iteration on the problem in which every request pays the fee gives that \
                   line to 2 grid steps, at each of 1,281 nodes.",
            run: |t| {
                let grid = Grid::solve(&without_fee(t)?.to_f64(), |_| 0.0)?;
                Ok(compare_actions(
                    &grid,
                    &t.paper.always(t.model),
                    ONLY_THAT_ACTION,
                    false,
                ))
            },
        },
    ],
    algebra: &[algebra::plans::FOREVER],
    theorems: &["fictitious_policy"],
};

/// The heuristic's rule before any clamp, for a request of `size`. The model's ψ is the mean size.
fn unclamped(t: &Trial, size: &Real, x: &Real) -> Real {
    let rule = (t.paper.optimal_limit)(t.model).rule(t.model);
    t.stated(rule.at(&(x + size - t.psi)))
}

pub(super) static HEURISTIC_RANGE: Claim = Claim {
    id: "heuristic-range",
    location: "Section 3, \"More general models\"",
    title: "the heuristic's action for several demand sizes",
    statement: "Let requests have the sizes ψᵢ, with the mean ψ and the total probability p. Under \
                the paper's heuristic, a request of size ψᵢ that finds x in [0, ψᵢ] defers \
                min(ψᵢ, (x + ψᵢ − b̄∞/2)/(1 + ā∞)).",
    formulas: &[
        r"u = \min\left(\psi_i, \frac{x + \psi_i - \bar b_\infty/2}{1 + \bar a_\infty}\right)",
    ],
    functions: &["solve::heuristic::heuristic"],
    hypothesis: Hypothesis {
        text: "ψ > √(d(1 + ā∞))/ā∞.",
        is_met: |t| t.paper.always_defers(t.model),
    },
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "it can defer a negative amount, and is not defined at every state",
        correction: "The action is clamped to [0, ψᵢ], and x ranges up to the largest size.",
        formulas: &[r"\max(0, u)", r"\text{for } 0 \le x \le \max_i \psi_i"],
        explanation: "Take the sizes ψ/10 and 19ψ/10, equally likely. A small request that finds \
                      an empty system defers a negative amount. A large one defers more than the \
                      small size, so a small request after it finds a state at which the \
                      heuristic is not defined.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let (small, zero) = (t.psi / 10, Real::int(0));
            let (low, high) = (
                unclamped(t, &small, &zero),
                unclamped(t, &(t.psi * 19 / 10), &zero),
            );
            Ok((low < zero && high > small).then(|| {
                vec![
                    ("small size", small),
                    ("it defers", low),
                    ("the large one defers", high),
                ]
            }))
        },
    }),
    checks: &[
        Check {
            method: BellmanArgmin,
            over: Points::Probabilities,
            text: "For those two sizes and 17 states up to the larger, the clamped action \
                   minimises (x + ψᵢ − u)² + ā∞u² + b̄∞u over [0, ψᵢ], to 1e-6·ψ.",
            run: |t| {
                let limit = (t.paper.optimal_limit)(t.model);
                let (a, b) = (limit.a.to_f64(), limit.b.to_f64());
                let (mut readings, psi) = (Vec::new(), t.float.demand());
                for size in [t.psi / 10, t.psi * 19 / 10] {
                    for x in t.states(16).map(|x| x * 19 / 10) {
                        let (load, cap) = ((&x + &size).to_f64(), size.to_f64());
                        let cost = |u: f64| (load - u).powi(2) + a * u * u + b * u;
                        let best = minimise(cost, 0.0, cap, FINEST)?;
                        let action = unclamped(t, &size, &x).to_f64().clamp(0.0, cap);
                        let is_cheaper = is_clearly_less(best.value, cost(action), 4.0 * psi * psi);
                        readings.push(((best.at - action) / psi, is_cheaper));
                    }
                }
                Ok(Finding::of(1e-6, readings))
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "For those sizes and states, our heuristic gives exactly the clamped action, or \
                   0 where the hypothesis fails.",
            run: |t| {
                let sizes = [t.psi / 10, t.psi * 19 / 10];
                // Either size may pass the limits on ψ.
                let Ok(mixture) =
                    Mixture::new(sizes.clone().map(|size| (size, t.p / 2)), t.d.clone())
                else {
                    return Ok(Finding::Skipped);
                };
                let same = mixture.heuristic().iter().zip(sizes).all(|(policy, size)| {
                    let cap = if t.paper.always_defers(t.model) {
                        size.clone()
                    } else {
                        Real::int(0)
                    };
                    t.states(16).map(|x| x * 19 / 10).all(|x| {
                        policy.action(&x)
                            == unclamped(t, &size, &x).clamp(Real::int(0), cap.clone())
                    })
                });
                Ok(Finding::Exact(same))
            },
        },
    ],
    algebra: &[
        algebra::optimal::HEURISTIC_AS_PRINTED,
        algebra::optimal::FIRST_ORDER,
    ],
    theorems: &["heuristic_range", "heuristic_range_as_printed"],
};
