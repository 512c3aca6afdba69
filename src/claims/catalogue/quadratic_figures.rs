//! What the draft says of its figures for one size.

use super::prelude::*;
use super::quadratic_optimum::DRAFT;
use crate::crosscheck::linear::Chain;
use crate::number::abs;

const PLOTTED: Hypothesis = Hypothesis {
    text: "ψ = 2 and d = 1.",
    is_met: has_figure_psi_and_d,
};

fn figure_model(p: &str) -> Result<Model<Real>> {
    Ok(Model::parse(p, "2", "1")?.with_waiting(Waiting::Quadratic))
}

fn is_near(value: &Real, ten_thousandths: i64) -> bool {
    abs(value - Real::ratio(ten_thousandths, 10_000)) < Real::ratio(1, 20_000)
}

pub(super) static STEADY_STATE: Claim = Claim {
    id: "quadratic-steady-state",
    location: DRAFT,
    title: "at p = 1 the equilibrium's pending work settles at 0.5231",
    statement: "Under the quadratic waiting cost at p = 1, the pending work in equilibrium settles \
                at a value that the draft gives once as 0.5231 and once as 0.5232. The optimal \
                policy then costs ψ² a slot, and the equilibrium costs 1.0684 times as much.",
    formulas: &[r"\frac{b'_\infty}{1 - a'_\infty} \approx 0.5231"],
    functions: &[
        "formulas::game::nash_limit",
        "solve::equilibrium::price_of_anarchy",
    ],
    hypothesis: PLOTTED,
    example: ["1", "2", "1"],
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "the value is 0.52316…, which rounds to 0.5232 and not to 0.5231",
        correction: "The pending work settles at 0.5232, to four decimals. The rest is as stated.",
        formulas: &[r"\frac{b'_\infty}{1 - a'_\infty} \approx 0.5232"],
        explanation: "At p = 1 the pending work settles at the fixed point of the equilibrium, \
                      which does not round to 0.5231.",
        pointwise: false,
        others: &[],
        refute: |t| {
            let busy = figure_model("1")?;
            let point = (t.paper.nash_limit)(&busy).fixed_point();
            Ok((!is_near(&point, 5231))
                .then(|| vec![("fixed point", point), ("ratio", busy.price_of_anarchy())]))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "In exact arithmetic, the fixed point y rounds to 0.5232, the costs are ψ² and \
                   ψ² + y², and their ratio rounds to 1.0684.",
            run: |t| {
                let busy = figure_model("1")?;
                let point = (t.paper.nash_limit)(&busy).fixed_point();
                let costs = busy.optimum().average_cost() == Real::int(4)
                    && busy.equilibrium().average_cost() == 4 + &point * &point;
                Ok(Finding::Exact(
                    costs && is_near(&point, 5232) && is_near(&busy.price_of_anarchy(), 10_684),
                ))
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::Example,
            text: "The equilibrium's cost under its stationary distribution at p = 1 agrees to a \
                   relative 1e-9.",
            run: |t| {
                let busy = figure_model("1")?;
                let chain =
                    Chain::new(&busy.to_f64(), &(t.paper.equilibrium)(&busy)?.to_f64(), 0.0)?;
                Ok(Finding::within(
                    1e-9,
                    chain.cost_error(),
                    [relative(
                        chain.average_cost()?,
                        &busy.equilibrium().average_cost(),
                    )],
                ))
            },
        },
    ],
    algebra: &[],
    theorems: &[
        "quadratic_steady_state",
        "quadratic_steady_state_as_printed",
    ],
};

pub(super) static SHAPES: Claim = Claim {
    id: "quadratic-figures",
    location: DRAFT,
    title: "how the draft's policies change with x and with p",
    statement: "Under the quadratic waiting cost, the optimal policy defers less as p rises \
                through 0.5, 0.85 and 1. At p = 1 it defers nothing from an empty system. It is \
                steeper than the equilibrium, and changes more with p. The ratio of their costs \
                tends to 1 as p → 0.",
    formulas: &[r"\frac{1}{1 + a_\infty} > a'_\infty"],
    functions: &["solve::optimum::policy", "solve::equilibrium::policy"],
    hypothesis: PLOTTED,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        t.under(Waiting::Quadratic, |t| {
            let slope = |policy: Policy<Real>| policy.pieces()[0].formula.slope.clone();
            Ok(vec![
                ("slope of π*", slope(t.optimal_policy()?)),
                ("slope of π′", slope(t.equilibrium()?)),
            ])
        })
    }),
    checks: &[Check {
        method: HighPrecision,
        over: Points::Example,
        text: "In exact arithmetic, each part of the statement holds at every state. How much a \
               policy changes with p is measured by the largest difference over all states.",
        run: |t| {
            let both = |p| {
                Ok([
                    (t.paper.optimal_policy)(&figure_model(p)?)?,
                    (t.paper.equilibrium)(&figure_model(p)?)?,
                ])
            };
            let all: [[Policy<Real>; 2]; 3] = [both("0.5")?, both("0.85")?, both("1")?];
            let steeper = all.iter().all(|[optimal, selfish]| {
                optimal.pieces()[0].formula.slope > selfish.pieces()[0].formula.slope
            });
            let with_p = all.windows(2).all(|pair| {
                most_above(&pair[1][0], &pair[0][0]) < Real::int(0)
                    && most_apart(&pair[0][0], &pair[1][0]) > most_apart(&pair[0][1], &pair[1][1])
            });
            let ends = all[2][0].action(&Real::int(0)) == Real::int(0)
                && figure_model("0")?.price_of_anarchy() == Real::int(1);
            Ok(Finding::Exact(steeper && with_p && ends))
        },
    }],
    algebra: &[],
    theorems: &["quadratic_figures"],
};
