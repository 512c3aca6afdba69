//! The k-stage costs Jₖ.

use super::prelude::*;
use crate::CostFunction;
use crate::claims::numerical::value_readings;
use crate::claims::trial::unless_cut_short;
use crate::crosscheck::value_iteration::Grid;
use crate::number::power;

const NUMERICAL_STAGES: Check = Check {
    method: BellmanArgmin,
    over: Points::Figures,
    text: "For k up to 3, value iteration on a grid of 1,281 nodes agrees with the exact, \
           piecewise quadratic Jₖ to a relative 1e-6, and to within its own error bound.",
    run: |t| {
        let pairs = t.case.stages()?.iter().zip(t.model.stages());
        Ok(Finding::of(
            1e-6,
            pairs.flat_map(|(grid, stage)| {
                value_readings(grid, &stage.cost.times(&t.stated(Real::int(1))))
            }),
        ))
    },
};

pub(super) static RECURSION: Claim = Claim {
    id: "k-stage-recursion",
    location: "Section 3, the equation for Jₖ",
    title: "the recursion for the k-stage cost",
    statement: "Let Jₖ(x) be the least cost from the state x if at most k more requests can \
                follow. It is the lesser of (ψ + x)² + pJₖ₋₁(0), for serving in full, and the \
                minimum over u of (ψ + x − u)²·d + pJₖ₋₁(u) + (1 − p)u², for deferring. With \
                J₋₁(x) = x² this covers k = 0 too.",
    formulas: &[r"(\psi + x - u)^2 d + pJ_{k-1}(u) + (1 - p)u^2"],
    functions: &["solve::bellman::stage"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "a plus sign is missing before d",
        correction: "The fee is a term of the sum, so deferring u costs \
                     (ψ + x − u)² + d + pJₖ₋₁(u) + (1 − p)u².",
        formulas: &[r"(\psi + x - u)^2 + d + pJ_{k-1}(u) + (1 - p)u^2"],
        explanation: "Read as a product, the recursion at k = 0 disagrees with the paper's own \
                      equation for J₀.",
        pointwise: false,
        others: &[],
        refute: |t| {
            // d(ψ − u)² + u² is least at u = dψ/(1 + d).
            let printed = t.d * t.psi * t.psi / (1 + t.d);
            let actual = t.model.stage(0)?.cost.value(&Real::int(0));
            Ok((printed != actual)
                .then(|| vec![("J₀(0) as printed", printed), ("true J₀(0)", actual)]))
        },
    }),
    checks: &[NUMERICAL_STAGES],
    algebra: &[
        algebra::optimal::RECURSION_AS_PRINTED,
        algebra::optimal::RECURSION,
    ],
    theorems: &["k_stage_recursion", "k_stage_recursion_as_printed"],
};

pub(super) static QUADRATIC: Claim = Claim {
    id: "k-stage-quadratic",
    location: "Section 3, before Lemma 3.2",
    title: "each k-stage cost is a quadratic",
    statement: "For every k, the least cost Jₖ with at most k more requests is a quadratic \
                function of the state.",
    formulas: &[r"J_k(x) = Ax^2 + Bx + C"],
    functions: &["solve::bellman::stage"],
    hypothesis: ANY,
    example: ["0.5", "2", "4.5"],
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "Jₖ is only piecewise quadratic, which is how the appendix uses it",
        correction: "Jₖ is piecewise quadratic, and the policy πₖ that attains it is piecewise \
                     affine.",
        formulas: &[r"J_k(x) = \min_i (A_i x^2 + B_i x + C_i)"],
        explanation: "J₀ has two pieces, with different coefficients of x².",
        pointwise: false,
        others: &[],
        refute: |t| {
            Ok(match t.model.stage(0)?.cost.pieces() {
                [left, right]
                    if left.from < left.to && left.formula.square != right.formula.square =>
                {
                    Some(vec![
                        ("border", left.to.clone()),
                        ("coefficient below", left.formula.square.clone()),
                        ("coefficient above", right.formula.square.clone()),
                    ])
                }
                _ => None,
            })
        },
    }),
    checks: &[NUMERICAL_STAGES],
    algebra: &[
        algebra::optimal::QUADRATIC_AS_PRINTED,
        algebra::optimal::QUADRATIC,
    ],
    theorems: &["k_stage_quadratic", "k_stage_quadratic_as_printed"],
};

pub(super) static LIMIT: Claim = Claim {
    id: "k-stage-limit",
    location: "Sections 3 and 3.1",
    title: "the k-stage costs Jₖ rise to the optimal cost J",
    statement: "Let Jₖ be the least cost with at most k more requests. At every state \
                x² < J₀(x) < J₁(x) < …, and the limit is the optimal cost J. Value iteration has \
                the same limit from any other starting function that is bounded below.",
    formulas: &[r"x^2 < J_0(x) < J_1(x) < \cdots \nearrow J(x)"],
    functions: &["solve::bellman::stage", "solve::optimum::cost_function"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let zero = Real::int(0);
        let stage = |k| Ok(t.model.stage(k)?.cost.value(&zero));
        Ok(vec![
            ("J₀(0)", stage(0)?),
            ("J₁(0)", stage(1)?),
            ("J₈(0)", stage(8)?),
            ("J(0)", t.model.optimum().cost(&zero)?),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Optimal,
            text: "For k up to 8, in exact arithmetic and at every state, Jₖ₋₁ < Jₖ < J. Also \
                   J − Jₖ is at most pᵏ⁺¹ times the supremum of J(x) − x².",
            run: |t| {
                let limit = t.model.cost_function(&t.optimal_policy()?)?;
                let mut last = CostFunction::whole(t.psi, Affine::identity().squared());
                let first_gap = limit.minus(&last).supremum();
                let below = |a: &CostFunction<Real>, b: &CostFunction<Real>| {
                    a.minus(b).supremum() < Real::int(0)
                };
                for (k, stage) in t.model.stages().take(9).enumerate() {
                    let near =
                        limit.minus(&stage.cost).supremum() <= power(t.p, k + 1) * &first_gap;
                    if !(near && below(&last, &stage.cost) && below(&stage.cost, &limit)) {
                        return unless_cut_short(t.model, false).map(Finding::Exact);
                    }
                    last = stage.cost;
                }
                Ok(Finding::Exact(true))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Figures,
            text: "Value iteration is started from 0, and from a decreasing function far above J. \
                   Both times it reaches J to a relative 1e-6.",
            run: |t| {
                let (psi, cost) = (
                    t.float.demand(),
                    t.model.cost_function(&t.optimal_policy()?)?,
                );
                let from_above =
                    Grid::solve(t.float, |x| 50.0 * psi * (2.0 * psi - x) / t.float.q())?;
                Ok(Finding::of(
                    1e-6,
                    [t.case.grid()?, &from_above]
                        .into_iter()
                        .flat_map(|grid| value_readings(grid, &cost)),
                ))
            },
        },
    ],
    algebra: &[],
    theorems: &["k_stage_limit"],
};
