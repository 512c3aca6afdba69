//! What the text says of Figure 4: average costs and the price of anarchy.

use super::prelude::*;
use crate::crosscheck::linear::Chain;
use crate::crosscheck::value_iteration::Grid;

/// The p from which an empty system never defers, at ψ = 2 and d = 1.
fn true_border() -> Real {
    1 - ((1 + Real::int(17).sqrt()) / 8).squared()
}

pub(super) static FIGURE_4_BORDER: Claim = Claim {
    id: "figure-4-border",
    location: "Section 5, on Figure 4",
    title: "nothing is deferred for p ≥ 0.58",
    statement: "For p ≥ 0.58 the optimal policy defers nothing from an empty system, and its \
                average cost is pψ².",
    formulas: &[r"p \ge 0.58 \implies \pi^*(0) = 0"],
    functions: &["solve::optimum::deferred", "solve::optimum::average_cost"],
    hypothesis: Hypothesis {
        text: "ψ = 2, d = 1 and p ≥ 0.58.",
        is_met: |t| has_figure_psi_and_d(t) && *t.p >= Real::ratio(58, 100),
    },
    example: ["0.58", "2", "1"],
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "the border is p = 0.5899…, which rounds to 0.59",
        correction: "The statement is true exactly for p ≥ 1 − ((1 + √17)/8)².",
        formulas: &[r"p \ge 1 - \left(\frac{1 + \sqrt{17}}{8}\right)^2 \iff \pi^*(0) = 0"],
        explanation: "The optimal policy defers from an empty system, and costs less than pψ².",
        pointwise: true,
        others: &[],
        refute: |t| {
            let (optimum, never) = (t.model.optimum(), t.p * t.psi * t.psi);
            let (deferred, cost) = (optimum.deferred(&Real::int(0))?, optimum.average_cost());
            Ok((cost < never).then(|| {
                vec![
                    ("π*(0)", deferred),
                    ("average cost", cost),
                    ("pψ²", never),
                    ("border", true_border()),
                ]
            }))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "In exact arithmetic, π*(0) = 0 and the cost is pψ² if and only if p is at least \
                   the corrected border. This is tested for p = 0.01, 0.02, …, 1, at the border, \
                   and 1e-18 to each side of it.",
            run: |t| {
                let near = [-1, 0, 1]
                    .map(|side| t.stated(true_border()) + Real::ratio(side, 10_i64.pow(18)));
                let mut holds = true;
                for p in (1..=100)
                    .map(|percent| Real::ratio(percent, 100))
                    .chain(near)
                {
                    let (optimum, beyond) =
                        (t.with_p(p.clone())?.optimum(), p >= t.stated(true_border()));
                    holds &= (optimum.deferred(&Real::int(0))? == Real::int(0)) == beyond;
                    holds &= (optimum.average_cost() == p * t.psi * t.psi) == beyond;
                }
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "Value iteration defers from an empty system when p is 1e-4 below the border, and not \
                   when it is 1e-4 above.",
            run: |t| {
                let reading = |side: i64| -> Result<(f64, bool)> {
                    let p = t.stated(true_border()) + Real::ratio(side, 10_000);
                    let grid = Grid::solve(&t.with_p(p)?.to_f64(), |_| 0.0)?;
                    let [low, high] = if side < 0 {
                        [f64::MIN_POSITIVE, *t.float.demand()]
                    } else {
                        [0.0, 0.0]
                    };
                    let agrees = grid
                        .nodes()
                        .take(1)
                        .all(|(_, numerical)| (low..=high).contains(&numerical.at));
                    Ok((f64::from(!agrees), grid.rules_out(0.0, low, high)))
                };
                Ok(Finding::of(0.0, [reading(-1)?, reading(1)?]))
            },
        },
    ],
    algebra: &[
        algebra::optimal::BORDER_AS_PRINTED,
        algebra::optimal::BORDER,
    ],
    theorems: &["figure_4_border", "figure_4_border_as_printed"],
};

/// Both parameter sets of Figure 4, at this p.
fn figure_4_models(p: &str) -> Result<[Model<Real>; 2]> {
    Ok([Model::parse(p, "2", "1")?, Model::parse(p, "2.5", "1.5")?])
}

fn stated_ratio(t: &Trial, model: &Model<Real>) -> Real {
    t.stated(1 + model.waiting_cost() / model.demand().clone().squared())
}

pub(super) static FIGURE_4_ENDS: Claim = Claim {
    id: "figure-4-ends",
    location: "Section 5, on Figure 4",
    title: "Figure 4's price of anarchy runs from 1 to 1 + d/ψ²",
    statement: "At p = 1 the paper's equilibrium costs ψ² + d a slot. The ratio of its cost to the \
                optimal one tends to 1 as p → 0, and is 1 + d/ψ² at p = 1.",
    formulas: &[
        r"\text{ratio} \to 1 \text{ as } p \to 0",
        r"\text{ratio} = 1 + \frac{d}{\psi^2} \text{ at } p = 1",
    ],
    functions: &["solve::equilibrium::price_of_anarchy"],
    hypothesis: Hypothesis {
        text: "ψ = 2 and d = 1, or ψ = 2.5 and d = 1.5.",
        is_met: |t| {
            has_figure_psi_and_d(t) || has_psi_and_d(t, Real::ratio(5, 2), Real::ratio(3, 2))
        },
    },
    example: ["0.5", "2.5", "1.5"],
    record: Record::Holds(|t| {
        let ratio = |p| Ok(t.with_p(Real::int(p))?.price_of_anarchy());
        Ok(vec![
            ("ratio as p → 0", ratio(0)?),
            ("ratio here", t.model.price_of_anarchy()),
            ("ratio at p = 1", ratio(1)?),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "For both of the figure's pairs (ψ, d), the cost and the two ratios are exactly \
                   as stated.",
            run: |t| {
                let idle = figure_4_models("0")?
                    .iter()
                    .all(|model| model.price_of_anarchy() == Real::int(1));
                let busy = figure_4_models("1")?.iter().all(|model| {
                    let (_, psi, d) = model.p_psi_d();
                    model.price_of_anarchy() == stated_ratio(t, model)
                        && model.equilibrium().average_cost() == psi.squared() + d
                });
                Ok(Finding::Exact(idle && busy))
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::Example,
            text: "For both pairs, the ratio is computed from the stationary distributions at \
                   p = 1e-8 and p = 1 − 1e-8. It is within 1e-6 of the stated limit. This check \
                   has no error bound, so it cannot refute the claim.",
            run: |t| {
                let ratio = |model: &Model<Real>| -> Result<f64> {
                    let cost = |policy: Policy<Real>| {
                        Chain::new(&model.to_f64(), &policy.to_f64(), 0.0)?.average_cost()
                    };
                    Ok(cost((t.paper.equilibrium)(model)?)?
                        / cost((t.paper.optimal_policy)(model)?)?)
                };
                let mut errors = Vec::new();
                for (idle, busy) in figure_4_models("1e-8")?
                    .iter()
                    .zip(&figure_4_models("0.99999999")?)
                {
                    errors.extend([
                        ratio(idle)? - 1.0,
                        relative(ratio(busy)?, &stated_ratio(t, busy)),
                    ]);
                }
                Ok(Finding::supporting(1e-6, errors))
            },
        },
    ],
    algebra: &[],
    theorems: &["figure_4_ends"],
};
