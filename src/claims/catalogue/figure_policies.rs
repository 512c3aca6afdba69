//! What the text says of Figures 1 and 2: the policies.

use super::optimal_policy::{JUMPS, finds_the_jumps};
use super::prelude::*;
use crate::claims::trial::unless_cut_short;

const PLOTTED: Hypothesis = Hypothesis {
    text: "ψ = 2, d = 1, and p = 0.5, 0.7 or 0.85.",
    is_met: |t| has_figure_psi_and_d(t) && [50, 70, 85].into_iter().any(|percent| p_is(t, percent)),
};

pub(super) static DEFERRAL_FALLS: Claim = Claim {
    id: "deferral-falls-in-p",
    location: "Section 3.3, on Figure 1",
    title: "the optimal policy defers less as p rises",
    statement: "At a given state, the optimal amount deferred does not rise with p.",
    formulas: &[r"p_1 < p_2 \implies \pi^*_{p_2}(x) \le \pi^*_{p_1}(x)"],
    functions: &["solve::optimum::policy"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let at_zero = |model: &Model<Real>| model.optimum().deferred(&Real::int(0));
        Ok(vec![
            ("π*(0)", at_zero(t.model)?),
            (
                "with 1 − p smaller by 1%",
                at_zero(&t.with_p(t.p + t.model.q() / 100)?)?,
            ),
        ])
    }),
    checks: &[Check {
        method: HighPrecision,
        over: Points::Optimal,
        text: "In exact arithmetic and at every state, the policy defers no more after p is raised \
               so that 1 − p falls by 1%, 40% or 50%. Those changes include the figure's, from \
               0.5 to 0.7 and from 0.7 to 0.85.",
        run: |t| {
            let policy = t.optimal_policy()?;
            let mut falls = true;
            for percent in [1, 40, 50] {
                let busier = t.with_p(t.p + t.model.q() * percent / 100)?;
                let gap = most_above(&(t.paper.optimal_policy)(&busier)?, &policy);
                falls &= unless_cut_short(&busier, gap <= Real::int(0))?;
            }
            Ok(Finding::Exact(falls))
        },
    }],
    algebra: &[],
    theorems: &["deferral_falls_in_p"],
};

pub(super) static FIGURE_1: Claim = Claim {
    id: "figure-1-shapes",
    location: "Section 3.3, on Figure 1",
    title: "the shapes of the policies in Figure 1",
    statement: "At p = 0.5, Proposition 3.2(b) applies, and the optimal policy π* equals the \
                approximate policy π̄. At p = 0.7, π* has one jump, at a state above θ(ā∞, b̄∞), \
                and equals π̄ beyond it. At both p = 0.7 and p = 0.85, π* jumps, its slopes rise, \
                and π̄ is nowhere below it.",
    formulas: &[r"p = 0.7 \implies \bar x_0 > \theta(\bar a_\infty, \bar b_\infty)"],
    functions: &[
        "solve::optimum::policy",
        "solve::approximate::approximate_policy",
    ],
    hypothesis: PLOTTED,
    example: ["0.7", "2", "1"],
    record: Record::Holds(super::approximation::thresholds),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Figures,
            text: "In exact arithmetic, each part of the statement holds at every state.",
            run: |t| {
                let (optimal, approximate) = (t.optimal_policy()?, t.paper.approximate(t.model));
                if p_is(t, 50) {
                    return Ok(Finding::Exact(
                        t.paper.always_defers(t.model) && optimal == approximate,
                    ));
                }
                let pieces = optimal.pieces();
                let rises = pieces.len() > 1
                    && pieces.is_sorted_by(|a, b| a.formula.slope < b.formula.slope);
                let joins = matches!(pieces, [first, last]
                    if first.to > t.paper.limit_theta(t.model) && last.formula == *approximate.formula_at(t.psi));
                Ok(Finding::Exact(
                    rises
                        && most_above(&optimal, &approximate) <= Real::int(0)
                        && joins == p_is(t, 70),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Figures,
            text: JUMPS,
            run: finds_the_jumps,
        },
    ],
    algebra: &[],
    theorems: &["figure_1_shapes"],
};

pub(super) static FIGURE_2: Claim = Claim {
    id: "figure-2-equilibria",
    location: "Sections 4.2 and 5, on Figure 2",
    title: "Figure 2's equilibria have no jump, and vary less with p",
    statement: "In all three cases of the figure x∞ < 0, so the equilibrium has no jump. At \
                p = 0.85 and x = 1 the optimal policy defers nothing, and the equilibrium more \
                than 1. The equilibria change less with p than the optimal policies do.",
    formulas: &[
        r"x_\infty < 0",
        r"p = 0.85 \implies \pi^*(1) = 0,\ \pi'(1) > 1",
    ],
    functions: &[
        "formulas::game::nash_threshold",
        "solve::equilibrium::policy",
    ],
    hypothesis: PLOTTED,
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| {
        let one = Real::int(1);
        Ok(vec![
            ("x∞", (t.paper.nash_threshold)(t.model)),
            ("π*(1)", t.optimal_policy()?.action(&one)),
            ("π′(1)", t.equilibrium()?.action(&one)),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Figures,
            text: "In exact arithmetic, each part of the statement holds. How much a policy \
                   changes with p is measured by its largest difference, over all states, from \
                   the policy at each other p of the figure.",
            run: |t| {
                let (optimal, selfish, one) = (t.optimal_policy()?, t.equilibrium()?, Real::int(1));
                let mut holds =
                    (t.paper.nash_threshold)(t.model) < Real::int(0) && selfish.pieces().len() == 1;
                holds &= !p_is(t, 85)
                    || optimal.action(&one) == Real::int(0) && selfish.action(&one) > one;
                for percent in [50, 70, 85]
                    .into_iter()
                    .filter(|&percent| !p_is(t, percent))
                {
                    let other = t.with_p(Real::ratio(percent, 100))?;
                    holds &= most_apart(&selfish, &(t.paper.equilibrium)(&other)?)
                        < most_apart(&optimal, &(t.paper.optimal_policy)(&other)?);
                }
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Figures,
            text: "At 17 states the numerical best response to the equilibrium is ã∞x + b̃∞, to \
                   5e-7·ψ.",
            run: |t| {
                let (policy, rule) = (
                    t.equilibrium()?.to_f64(),
                    (t.paper.nash_limit)(t.model).to_f64(),
                );
                let readings = t
                    .float_states(16)
                    .map(|x| t.response_reading(&policy, x, rule.at(&x)));
                Ok(Finding::of(5e-7, readings.collect::<Result<Vec<_>>>()?))
            },
        },
    ],
    algebra: &[],
    theorems: &["figure_2_equilibria"],
};
