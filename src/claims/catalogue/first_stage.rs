//! The one-stage policy π₁, as the proof of Proposition 3.1 derives it.

use super::prelude::*;
use crate::formulas::{Continuation, optimal_step};
use crate::number::min;

/// (a₁₀, b₁₀) and (a₁₁, b₁₁): the later cost if the next request serves in full, and if it defers.
fn later_costs(t: &Trial) -> [Continuation<Real>; 2] {
    let terminal = Continuation {
        a: Real::int(1),
        b: Real::int(0),
    };
    [
        (t.paper.optimal_terms)(t.model, 1).remove(0),
        optimal_step(t.model, &terminal),
    ]
}

/// Whether a last request that finds an empty system is served in full. The paper's proof treats
/// only that case.
fn starts_in_full(t: &Trial) -> bool {
    2 * t.d >= t.psi * t.psi
}

/// Where π₁ starts to defer, or ψ if it never does.
fn true_threshold(t: &Trial) -> Result<Real> {
    Ok(t.model.stage(1)?.policy.pieces()[0].to.clone())
}

fn corrected_threshold(t: &Trial) -> Real {
    let [full, deferring] = later_costs(t);
    let fee = t.d + t.p * (t.d - t.psi * t.psi / 2);
    let second = (fee * (1 + deferring.a)).sqrt() + deferring.b / 2 - t.psi;
    min(
        t.stated(min((t.paper.theta)(t.model, &full), second)),
        t.psi.clone(),
    )
}

pub(super) static THRESHOLD: Claim = Claim {
    id: "one-stage-threshold",
    location: "Appendix, proof of Proposition 3.1",
    title: "where the one-stage policy starts to defer",
    statement: "Let π₁ be the optimal policy if at most one more request can follow. Its later \
                cost has the coefficients (a₁₀, b₁₀) if that request is served in full, and (a₁₁, \
                b₁₁) if it defers. Then π₁ defers exactly at the states above x̄₀ = min(θ(a₁₀, \
                b₁₀), θ(a₁₁, b₁₁)).",
    formulas: &[r"\bar x_0 = \min(\theta(a_{10}, b_{10}), \theta(a_{11}, b_{11}))"],
    functions: &["solve::bellman::stage", "formulas::optimal::threshold"],
    hypothesis: Hypothesis {
        text: "2d ≥ ψ², so that a last request that finds an empty system is served in full.",
        is_met: starts_in_full,
    },
    example: ["0.5", "2", "4.5"],
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "x̄₀ omits the costs' constant terms; Proposition 3.1 is not affected",
        correction: "The two later costs also have constant terms, c₁₀ and c₁₁. So in the second \
                     θ, d must be replaced by d + c₁₁ − c₁₀ = d + p(d − ψ²/2). The paper's proof \
                     of Proposition 3.3 does treat the constants in this way.",
        formulas: &[
            r"\theta(a_{11}, b_{11}) \text{ becomes}",
            r"\sqrt{(d + c_{11} - c_{10})(1 + a_{11})} + \frac{b_{11}}{2} - \psi",
        ],
        explanation: "Between the two thresholds the printed policy defers, and the true π₁ does \
                      not.",
        pointwise: true,
        others: &[],
        refute: |t| {
            let [first, second] = later_costs(t).map(|later| (t.paper.theta)(t.model, &later));
            let (printed, actual) = (min(first, second), true_threshold(t)?);
            Ok((printed < actual).then(|| vec![("printed x̄₀", printed), ("true x̄₀", actual)]))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, π₁ starts to defer at the corrected threshold.",
            run: |t| {
                given(starts_in_full(t), || {
                    Ok(Finding::Exact(corrected_threshold(t) == true_threshold(t)?))
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "At the example's parameters, two sweeps of value iteration give a policy that \
                   starts to defer within 2 grid steps of the corrected threshold.",
            run: |t| {
                let grid = &t.case.stages()?[1];
                let first = grid
                    .nodes()
                    .find(|(_, numerical)| numerical.at > 0.0)
                    .map_or(*t.float.demand(), |(x, _)| x);
                // The gain from deferring u rises with the state at the rate 2u, and u ≥ √(d/2).
                let shift = grid.error_bound / (t.d.to_f64() / 2.0).sqrt();
                Ok(Finding::within(
                    2.0,
                    1.0 + shift / grid.step(),
                    [(first - corrected_threshold(t).to_f64()) / grid.step()],
                ))
            },
        },
    ],
    algebra: &[
        algebra::optimal::ONE_STAGE_AS_PRINTED,
        algebra::optimal::ONE_STAGE,
    ],
    theorems: &["one_stage_threshold", "one_stage_threshold_as_printed"],
};

pub(super) static CAPS: Claim = Claim {
    id: "one-stage-caps",
    location: "Appendix, proof of Proposition 3.1",
    title: "Remark 3.1 applies to both cases of the one-stage problem",
    statement: "With at most one more request, the later cost has the coefficients (a₁₀, b₁₀) if \
                that request is served in full, and (a₁₁, b₁₁) if it defers. These satisfy \
                a₁₀ψ + b₁₀ = ψ and a₁₁ψ + b₁₁ = ψ.",
    formulas: &[r"a_{10}\psi + b_{10} = \psi", r"a_{11}\psi + b_{11} = \psi"],
    functions: &["formulas::optimal::optimal_step"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Faulty(Fault {
        severity: Severity::Misprint,
        summary: "aψ + b = ψ should be aψ + b/2 ≥ ψ",
        correction: "a₁₀ψ + b₁₀/2 > ψ and a₁₁ψ + b₁₁/2 = ψ, which is what Remark 3.1 asks.",
        formulas: &[
            r"a_{10}\psi + \frac{b_{10}}{2} > \psi",
            r"a_{11}\psi + \frac{b_{11}}{2} = \psi",
        ],
        explanation: "Neither of the two printed sums equals ψ.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let [first, second] = later_costs(t).map(|later| later.a * t.psi + later.b);
            Ok((first != *t.psi && second != *t.psi)
                .then(|| vec![("a₁₀ψ + b₁₀", first), ("a₁₁ψ + b₁₁", second)]))
        },
    }),
    checks: &[Check {
        method: HighPrecision,
        over: Points::Probabilities,
        text: "In exact arithmetic, both corrected relations hold.",
        run: |t| {
            let [first, second] = later_costs(t).map(|later| later.a * t.psi + later.b / 2);
            Ok(Finding::Exact(
                first > *t.psi && second == t.stated(t.psi.clone()),
            ))
        },
    }],
    algebra: &[algebra::optimal::CAPS_AS_PRINTED, algebra::optimal::CAPS],
    theorems: &["one_stage_caps", "one_stage_caps_as_printed"],
};

/// The point at which the best deferrals against the two later costs cross.
fn crossing(t: &Trial) -> (Real, Real) {
    let [first, second] = later_costs(t).map(|later| later.rule(t.model));
    let x = (&first.intercept - second.intercept) / (second.slope - &first.slope);
    (x.clone(), first.at(&x))
}

pub(super) static FIGURE_5: Claim = Claim {
    id: "figure-5-lines",
    location: "Appendix, Figure 5",
    title: "the one-stage policy jumps to a steeper line",
    statement: "With at most one more request, the best deferral follows one line if that request \
                will be served in full, and another if it will defer. These lines, for (a₁₀, b₁₀) \
                and (a₁₁, b₁₁), cross at a point with both coordinates negative. As x rises, the \
                best action given that the fee is paid follows the first line and then the \
                second. Either part may be empty.",
    formulas: &[
        r"\frac{x + \psi - b_{10}/2}{1 + a_{10}} = \frac{x + \psi - b_{11}/2}{1 + a_{11}}",
        r"{} \implies x < 0",
    ],
    functions: &["solve::bellman::stage", "formulas::optimal::rule"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let (x, u) = crossing(t);
        Ok(vec![("the lines cross at x", x), ("and the action", u)])
    }),
    checks: &[Check {
        method: HighPrecision,
        over: Points::All,
        text: "In exact arithmetic, both coordinates are negative. Each piece of that best action, \
               and of the one-stage policy π₁, is 0, the first line or the second, and they come \
               in that order.",
        run: |t| {
            let ((x, u), [first, second]) =
                (crossing(t), later_costs(t).map(|later| later.rule(t.model)));
            let fee_paid = Model::new(t.p.clone(), t.psi.clone(), Real::int(0))?
                .bellman_operator(&t.model.stage(0)?.cost);
            let in_order = [fee_paid, t.model.stage(1)?].iter().all(|stage| {
                let mut rules = [Affine::zero(), first.clone(), second.clone()].into_iter();
                stage
                    .policy
                    .pieces()
                    .iter()
                    .all(|piece| rules.any(|rule| rule == piece.formula))
            });
            Ok(Finding::Exact(
                x < Real::int(0) && u < Real::int(0) && in_order,
            ))
        },
    }],
    algebra: &[],
    theorems: &["figure_5_lines"],
};
