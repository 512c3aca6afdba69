//! What the text says of Figures 1 to 4.

use super::optimal_policy::{JUMPS, finds_the_jumps};
use super::prelude::*;
use crate::crosscheck::game::best_response;
use crate::crosscheck::linear::Chain;
use crate::crosscheck::value_iteration::Grid;
use crate::number::{abs, power};

fn has(t: &Trial, psi: Real, d: Real) -> bool {
    *t.psi == psi && *t.d == d
}

fn is_usual(t: &Trial) -> bool {
    has(t, Real::int(2), Real::int(1))
}

fn p_is(t: &Trial, percent: i64) -> bool {
    *t.p == Real::ratio(percent, 100)
}

const PLOTTED: Hypothesis = Hypothesis {
    text: "ψ = 2, d = 1, and p = 0.5, 0.7 or 0.85.",
    is_met: |t| is_usual(t) && [50, 70, 85].into_iter().any(|percent| p_is(t, percent)),
};

pub(super) static DEFERRAL_FALLS: Claim = Claim {
    id: "deferral-falls-in-p",
    location: "Section 3.3, on Figure 1",
    title: "the optimal policy defers less as p rises",
    statement: "At a given state, the optimal amount deferred does not rise with p.",
    hypothesis: ANY,
    example: USUAL,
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
        text: "Exactly and at every state, the policy defers no more when 1 − p is smaller by 1%, 40% or 50%. Those \
               steps include the figure's, from 0.5 to 0.7 and from 0.7 to 0.85.",
        run: |t| {
            let policy = t.optimal_policy()?;
            let mut falls = true;
            for percent in [1, 40, 50] {
                let busier = t.with_p(t.p + t.model.q() * percent / 100)?;
                falls &= most_above(&(t.paper.optimal_policy)(&busier)?, &policy) <= Real::int(0);
            }
            Ok(Finding::Exact(falls))
        },
    }],
};

pub(super) static PENDING_LAW: Claim = Claim {
    id: "pending-law",
    location: "Section 5, on Figure 3",
    title: "a share (1 − p)pᵏ of requests finds the k-th iterate of π",
    statement: "Under the optimal policy or the equilibrium, let y₀ = 0 and yₖ = π(yₖ₋₁). If π(0) > 0, a share (1 − p)pᵏ \
                of the requests finds yₖ pending, and no yₖ passes the fixed point of π.",
    hypothesis: Hypothesis {
        text: "The optimal policy or the equilibrium defers from an empty system.",
        is_met: |t| !deferring_policies(t).is_empty(),
    },
    example: USUAL,
    record: Record::Holds(|t| {
        let first = deferring_policies(t)
            .into_iter()
            .next()
            .unwrap_or_else(|| Policy::never_defer(t.model));
        let y = first.action(&Real::int(0));
        Ok(vec![
            ("y₁", y.clone()),
            ("y₂", first.action(&y)),
            ("fixed point", first.formula_at(&y).fixed_point()),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "Exactly: the first 12 values rise, stay below the fixed point, and have the stated shares in the \
                   library's law.",
            run: |t| {
                let mut finding = Finding::Skipped;
                for policy in deferring_policies(t) {
                    let (atoms, bound) = (
                        t.model.pending_law(&policy, 12)?.atoms,
                        policy.formula_at(t.psi).fixed_point(),
                    );
                    let stated = atoms.iter().enumerate().all(|(k, atom)| {
                        atom.probability == t.model.q() * power(t.p, k) && atom.pending < bound
                    });
                    finding = Finding::Exact(
                        !finding.fails()
                            && stated
                            && atoms.is_sorted_by(|a, b| a.pending < b.pending),
                    );
                }
                Ok(finding)
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::All,
            text: "The stationary law of the chain of pending service has those shares, to 1e-9.",
            run: |t| {
                let mut errors = Vec::new();
                for policy in deferring_policies(t) {
                    let mut law = Chain::new(t.float, &policy.to_f64(), 0.0)?.stationary_law()?;
                    // The last state stands for all later ones.
                    law.pop();
                    errors.extend(
                        (0..)
                            .zip(law)
                            .map(|(k, share)| share - t.float.q() * t.p.to_f64().powi(k)),
                    );
                }
                Ok(Finding::within(1e-9, errors))
            },
        },
        Check {
            method: Simulation,
            over: Points::Figures,
            text: "In 400,000 simulated slots of the equilibrium, requests find the mean of that law, within 5 standard errors.",
            run: |t| {
                let Some(policy) = deferring_policies(t).pop() else {
                    return Ok(Finding::Skipped);
                };
                // Σ (1 − p)pᵏyₖ, for yₖ = a·yₖ₋₁ + b.
                let rule = policy.formula_at(t.psi);
                t.simulated(
                    &policy,
                    |run| run.pending,
                    &(t.p * &rule.intercept / (1 - t.p * &rule.slope)),
                )
            },
        },
    ],
};

/// Those of the optimal policy and the equilibrium that defer from an empty system.
fn deferring_policies(t: &Trial) -> Vec<Policy<Real>> {
    let optimal = t
        .paper
        .always_defers(t.model)
        .then(|| t.paper.always(t.model));
    let selfish = ((t.paper.nash_threshold)(t.model) < Real::int(0))
        .then(|| t.paper.threshold_equilibrium(t.model));
    optimal.into_iter().chain(selfish).collect()
}

pub(super) static FIGURE_1: Claim = Claim {
    id: "figure-1-shapes",
    location: "Section 3.3, on Figure 1",
    title: "the shapes of the policies at p = 0.5, 0.7 and 0.85",
    statement: "At p = 0.5, Proposition 3.2(b) applies, and π* = π̄. At p = 0.7, π* has one jump, above θ(ā∞, b̄∞), and \
                equals π̄ beyond it. At p = 0.7 and 0.85, π* jumps, its slopes rise, and π̄ lies above it.",
    hypothesis: PLOTTED,
    example: ["0.7", "2", "1"],
    record: Record::Holds(|t| {
        Ok(vec![
            ("θ(ā∞, b̄∞)", t.paper.limit_theta(t.model)),
            (
                "end of π*'s first piece",
                t.optimal_policy()?.pieces()[0].to.clone(),
            ),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Figures,
            text: "Each part holds exactly, at every state.",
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
};

pub(super) static FIGURE_2: Claim = Claim {
    id: "figure-2-equilibria",
    location: "Sections 4.2 and 5, on Figure 2",
    title: "those equilibria have no jump, and react less to p",
    statement: "In all three cases x∞ < 0, so the equilibrium has no jump. At p = 0.85 and x = 1 the optimal policy \
                defers nothing, and the equilibrium more than 1. The equilibria change less with p than the optimal \
                policies do.",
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
            text: "Each part holds exactly. The change with p is the largest gap, over all states, to the policy at \
                   each other p of the figure.",
            run: |t| {
                let (optimal, selfish, one) = (t.optimal_policy()?, t.equilibrium()?, Real::int(1));
                let mut holds =
                    (t.paper.nash_threshold)(t.model) < Real::int(0) && selfish.pieces().len() == 1;
                holds &= !p_is(t, 85)
                    || optimal.action(&one) == Real::int(0) && selfish.action(&one) > one;
                let gap =
                    |a: &Policy<Real>, b: Policy<Real>| most_above(a, &b).max(most_above(&b, a));
                for percent in [50, 70, 85]
                    .into_iter()
                    .filter(|&percent| !p_is(t, percent))
                {
                    let other = t.with_p(Real::ratio(percent, 100))?;
                    holds &= gap(&selfish, (t.paper.equilibrium)(&other)?)
                        < gap(&optimal, (t.paper.optimal_policy)(&other)?);
                }
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Figures,
            text: "At 17 states the numerical best response to the equilibrium is ã∞x + b̃∞, to 1e-6.",
            run: |t| {
                let (policy, rule) = (
                    t.equilibrium()?.to_f64(),
                    (t.paper.nash_limit)(t.model).to_f64(),
                );
                let errors = t
                    .float_states(16)
                    .map(|x| Ok(best_response(t.float, &policy, x)?.at - rule.at(&x)));
                Ok(Finding::within(1e-6, errors.collect::<Result<Vec<_>>>()?))
            },
        },
    ],
};

/// y₈, y₉ and their limit, under the equilibrium.
fn late_states(t: &Trial) -> Result<[Real; 3]> {
    let policy = t.equilibrium()?;
    let y = |k| (0..k).fold(Real::int(0), |y, _| policy.action(&y));
    Ok([y(8), y(9), policy.formula_at(t.psi).fixed_point()])
}

pub(super) static FIGURE_3: Claim = Claim {
    id: "figure-3-values",
    location: "Section 5, on Figure 3",
    title: "at p = 0.85 the equilibrium has mass p⁹ at 1.2053",
    statement: "Under the optimal policy every request finds an empty system. Under the equilibrium the pending \
                service settles at the fixed point 1.2053, which has the mass p⁹ from y₉ on. We read this to the four \
                decimals given: the fixed point is never reached exactly.",
    hypothesis: Hypothesis {
        text: "p = 0.85, ψ = 2 and d = 1.",
        is_met: |t| is_usual(t) && p_is(t, 85),
    },
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| {
        Ok(["y₈", "y₉", "fixed point"]
            .into_iter()
            .zip(late_states(t)?)
            .chain([("p⁹", power(t.p, 9))])
            .collect())
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "Exactly: π*(0) = 0; y₉ and the fixed point round to 1.2053, and y₈ does not; the mass from y₉ on is p⁹.",
            run: |t| {
                let rounds = late_states(t)?
                    .map(|y| abs(y - Real::ratio(12_053, 10_000)) < Real::ratio(1, 20_000));
                let mass = t
                    .model
                    .pending_law(&t.equilibrium()?, 9)?
                    .remaining_probability;
                let empty = t.optimal_policy()?.action(&Real::int(0)) == Real::int(0);
                Ok(Finding::Exact(
                    empty && rounds == [false, true, true] && mass == power(t.p, 9),
                ))
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::Example,
            text: "In the stationary law, the states that round to 1.2053 have the mass p⁹, to 1e-9.",
            run: |t| {
                let chain = Chain::new(t.float, &t.equilibrium()?.to_f64(), 0.0)?;
                let law = chain.states.iter().zip(chain.stationary_law()?);
                let mass: f64 = law
                    .filter(|(y, _)| (*y - 1.2053).abs() < 5e-5)
                    .map(|(_, share)| share)
                    .sum();
                Ok(Finding::within(1e-9, [mass - power(t.p, 9).to_f64()]))
            },
        },
    ],
};

/// The p from which an empty system never defers, at ψ = 2 and d = 1.
fn true_border() -> Real {
    1 - ((1 + Real::int(17).sqrt()) / 8).squared()
}

pub(super) static FIGURE_4_BORDER: Claim = Claim {
    id: "figure-4-border",
    location: "Section 5, on Figure 4",
    title: "nothing is deferred for p ≥ 0.58",
    statement: "For p ≥ 0.58 the optimal policy defers nothing from an empty system, and its average cost is pψ².",
    hypothesis: Hypothesis {
        text: "ψ = 2, d = 1 and p ≥ 0.58.",
        is_met: |t| is_usual(t) && *t.p >= Real::ratio(58, 100),
    },
    example: ["0.58", "2", "1"],
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "the border is p = 0.5899…, which rounds to 0.59",
        correction: "That is so exactly for p ≥ 1 − ((1 + √17)/8)².",
        explanation: "The optimal policy defers from an empty system, and costs less than pψ².",
        pointwise: true,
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
            text: "For p = 0.01, 0.02, …, 1, at the border, and 1e-18 to each side: π*(0) = 0 and the cost is pψ² exactly \
                   when p is at least the border.",
            run: |t| {
                let near = [-1, 0, 1].map(|side| true_border() + Real::ratio(side, 10_i64.pow(18)));
                let mut holds = true;
                for p in (1..=100)
                    .map(|percent| Real::ratio(percent, 100))
                    .chain(near)
                {
                    let (optimum, beyond) = (t.with_p(p.clone())?.optimum(), p >= true_border());
                    holds &= (optimum.deferred(&Real::int(0))? == Real::int(0)) == beyond;
                    holds &= (optimum.average_cost() == p * t.psi * t.psi) == beyond;
                }
                Ok(Finding::Exact(holds))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "Value iteration defers from an empty system at p = 0.5898, and not at p = 0.59.",
            run: |t| {
                let defers = |p| -> Result<bool> {
                    let grid = Grid::solve(&t.with_p(Real::ratio(p, 10_000))?.to_f64(), |_| 0.0)?;
                    Ok(grid.nodes().next().is_some_and(|(_, blind)| blind.at > 0.0))
                };
                Ok(Finding::Exact(defers(5898)? && !defers(5900)?))
            },
        },
    ],
};

/// Both parameter sets of Figure 4, at this p.
fn figure_4_models(p: &str) -> Result<[Model<Real>; 2]> {
    Ok([Model::parse(p, "2", "1")?, Model::parse(p, "2.5", "1.5")?])
}

fn stated_ratio(model: &Model<Real>) -> Real {
    1 + model.waiting_cost() / model.demand().clone().squared()
}

pub(super) static FIGURE_4_ENDS: Claim = Claim {
    id: "figure-4-ends",
    location: "Section 5, on Figure 4",
    title: "the price of anarchy runs from 1 to 1 + d/ψ²",
    statement: "At p = 1 the equilibrium costs ψ² + d a slot. The ratio of its cost to the optimal one tends to 1 as \
                p → 0, and is 1 + d/ψ² at p = 1.",
    hypothesis: Hypothesis {
        text: "ψ = 2 and d = 1, or ψ = 2.5 and d = 1.5.",
        is_met: |t| is_usual(t) || has(t, Real::ratio(5, 2), Real::ratio(3, 2)),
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
            text: "For both parameter sets, the cost and the two limits are exactly as stated.",
            run: |_| {
                let idle = figure_4_models("0")?
                    .iter()
                    .all(|model| model.price_of_anarchy() == Real::int(1));
                let busy = figure_4_models("1")?.iter().all(|model| {
                    let (_, psi, d) = model.letters();
                    model.price_of_anarchy() == stated_ratio(model)
                        && model.equilibrium().average_cost() == psi.squared() + d
                });
                Ok(Finding::Exact(idle && busy))
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::Example,
            text: "For both sets, the ratio of the stationary costs at p = 1e-8 and p = 1 − 1e-8 is within 1e-6 of the limit.",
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
                        relative(ratio(busy)?, &stated_ratio(busy)),
                    ]);
                }
                Ok(Finding::within(1e-6, errors))
            },
        },
    ],
};
