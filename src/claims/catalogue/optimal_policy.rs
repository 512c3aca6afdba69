//! The form of the optimal policy, its two special cases, and Theorem 3.1.

use super::prelude::*;
use crate::Regime;
use crate::claims::numerical::ONLY_THAT_ACTION;
use crate::crosscheck::linear::{Chain, plan_deferrals, plan_error};

const VALUES: &str = "Value iteration on a grid of 1,281 nodes agrees with the policy's cost \
                      function to a relative 1e-6. It is also within its own error bound, \
                      (r + h²/2)/(1 − p), where h is the grid step and r is the change in the \
                      last sweep.";

const ACTIONS: &str = "The actions of value iteration are within 2 grid steps of the policy's, \
                       except where the two actions' costs differ by at most twice that error \
                       bound.";

pub(super) static PROP_3_1: Claim = Claim {
    id: "prop-3.1",
    location: "Proposition 3.1",
    title: "the optimal policy is a series of ever steeper lines",
    statement: "The optimal policy defers nothing up to some state x̄₀. On each interval (x̄ᵢ, \
                x̄ᵢ₊₁], for i = 0, 1, …, it defers (x + ψ − b̄ᵢ/2)/(1 + āᵢ), where ā and b̄ are \
                the sequences of Lemma 3.3. Beyond those intervals it uses the limits of the \
                sequences. Some intervals may be empty. The policy jumps from each line to the \
                next, and their slopes rise.",
    formulas: &[
        r"\pi^*(x) = \frac{x + \psi - \bar b_i/2}{1 + \bar a_i}",
        r"\text{for } \bar x_i < x \le \bar x_{i+1}",
    ],
    functions: &["solve::optimum::policy", "formulas::plans::epoch_to_next"],
    hypothesis: ANY,
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| {
        let policy = t.optimal_policy()?;
        let epochs = policy
            .pieces()
            .iter()
            .skip(1)
            .map(|piece| piece.from.clone());
        let count = ("pieces", Real::int(policy.pieces().len() as i32));
        Ok([count]
            .into_iter()
            .chain(
                ["first jump", "second jump", "third jump"]
                    .into_iter()
                    .zip(epochs),
            )
            .collect())
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "At no state does another action improve on our policy: its Bellman residual is \
                   exactly 0. Where it has infinitely many pieces, the list is cut short and the \
                   residual is below 1e-10·ψ². Its pieces are exactly the paper's lines in order, \
                   each steeper than the last and starting above it.",
            run: has_the_form,
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: VALUES,
            run: |t| t.compare_values(&t.optimal_policy()?),
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: ACTIONS,
            run: |t| t.compare_optimal_actions(&t.optimal_policy()?, ONLY_THAT_ACTION),
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: JUMPS,
            run: finds_the_jumps,
        },
        Check {
            method: LinearAlgebra,
            over: Points::All,
            text: "On piece n, it is best for n requests in a row to defer. In the middle of each \
                   piece, solving the first-order conditions for those n deferrals gives the \
                   policy's action to 1e-9·ψ.",
            run: |t| {
                let (policy, psi) = (t.optimal_policy()?, t.float.demand());
                let finite = policy.pieces().len() - usize::from(ends_with_forever(t));
                let errors =
                    policy.pieces()[..finite]
                        .iter()
                        .enumerate()
                        .skip(1)
                        .map(|(n, piece)| {
                            let x = piece.midpoint();
                            let found = plan_deferrals(t.float, n, x.to_f64())?[0];
                            Ok((found - piece.formula.at(&x).to_f64()) / psi)
                        });
                Ok(Finding::within(
                    1e-9,
                    plan_error(finite),
                    errors.collect::<Result<Vec<_>>>()?,
                ))
            },
        },
    ],
    algebra: &[algebra::plans::STEP],
    theorems: &["proposition_3_1", "lower_envelope", "jump_epochs"],
};

fn ends_with_forever(t: &Trial) -> bool {
    !matches!(
        t.model.optimum().regime(),
        Regime::FinitePlans | Regime::NeverDefer
    )
}

fn has_the_form(t: &Trial) -> Result<Finding> {
    let policy = t.optimal_policy()?;
    let pieces = policy.pieces();
    let terms = (t.paper.optimal_terms)(t.model, pieces.len() - 1);
    let mut lines: Vec<_> = [Affine::zero()]
        .into_iter()
        .chain(terms.iter().map(|term| term.rule(t.model)))
        .collect();
    if ends_with_forever(t) {
        lines[pieces.len() - 1] = (t.paper.optimal_limit)(t.model).rule(t.model);
    }
    let rises = pieces.windows(2).all(|pair| {
        let (x, left, right) = (&pair[0].to, &pair[0].formula, &pair[1].formula);
        pair[0].includes_to && left.slope < right.slope && left.at(x) < right.at(x)
    });
    Ok(Finding::Exact(
        pieces.iter().map(|piece| &piece.formula).eq(&lines) && rises && t.is_optimal(&policy)?,
    ))
}

pub(super) const JUMPS: &str = "Value iteration finds the jumps without being told where they are. \
    Each jump of over 8 grid steps that it finds is within one step of an exact jump, and it \
    finds each exact jump of over 16 steps as closely. A miss counts against the claim only if \
    the error bound also rules out one of the policy's actions.";

pub(super) fn finds_the_jumps(t: &Trial) -> Result<Finding> {
    let (grid, exact) = (t.case.grid()?, t.optimal_policy()?);
    let policy = exact.to_f64();
    let (h, psi) = (grid.step(), *t.float.demand());
    let found = grid.jumps(8.0 * h)?;
    let (mut epochs, mut large) = (Vec::new(), Vec::new());
    for pair in policy.pieces().windows(2) {
        let x = pair[0].to;
        epochs.push(x);
        if pair[1].formula.at(&x) - pair[0].formula.at(&x) > 16.0 * h && (h..psi - h).contains(&x) {
            large.push(x);
        }
    }
    // An exact jump just outside [0, ψ] may be found just inside, so the two ends count as jumps
    // too.
    epochs.extend([0.0, psi]);
    let miss = |x: &f64, among: &[f64]| {
        among
            .iter()
            .map(|y| (x - y).abs() / h)
            .fold(psi / h, f64::min)
    };
    let spurious = found.iter().map(|x| miss(x, &epochs));
    let misses = spurious.chain(large.iter().map(|x| miss(x, &found)));
    // The error bound on costs grows as p nears 1, and a jump can then be found many steps away.
    let is_wrong = t.compare_optimal_actions(&exact, ONLY_THAT_ACTION)?.fails();
    Ok(Finding::of(
        1.0,
        misses.map(|miss| (miss, miss > 1.0 && is_wrong)),
    ))
}

pub(super) static PROP_3_2A: Claim = Claim {
    id: "prop-3.2a",
    location: "Proposition 3.2(a)",
    title: "a high fee makes it optimal never to defer",
    statement: "The optimal policy defers nothing at any state.",
    formulas: &[r"\psi < \frac{\sqrt{2d}}{2 - p} \implies \pi^*(x) = 0"],
    functions: &["formulas::optimal::never_defer_border"],
    hypothesis: Hypothesis {
        text: "ψ < √(2d)/(2 − p).",
        is_met: |t| t.paper.never_defers(t.model),
    },
    example: ["0.5", "2", "5"],
    record: Record::Holds(|t| Ok(vec![("√(2d)/(2 − p)", (t.paper.never_bound)(t.model))])),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "Never deferring has a Bellman residual of exactly 0, and so is optimal, when ψ \
                   is at most the bound in the hypothesis. For a larger ψ the residual is \
                   positive, so the bound cannot be improved.",
            run: |t| {
                Ok(Finding::Exact(
                    t.is_optimal(&Policy::never_defer(t.model))?
                        == (*t.psi <= (t.paper.never_bound)(t.model)),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: VALUES,
            run: |t| {
                given(t.paper.never_defers(t.model), || {
                    t.compare_values(&Policy::never_defer(t.model))
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: ACTIONS,
            run: |t| {
                given(t.paper.never_defers(t.model), || {
                    t.compare_optimal_actions(&Policy::never_defer(t.model), ONLY_THAT_ACTION)
                })
            },
        },
    ],
    algebra: &[algebra::optimal::NEVER],
    theorems: &["proposition_3_2a"],
};

pub(super) static PROP_3_2B: Claim = Claim {
    id: "prop-3.2b",
    location: "Proposition 3.2(b)",
    title: "a low fee makes it optimal always to defer",
    statement: "At every state x, the optimal policy defers (x + ψ − b̄∞/2)/(1 + ā∞), where ā∞ and \
                b̄∞ are the limits of Lemma 3.3.",
    formulas: &[
        r"\psi > \frac{\sqrt{d(1 + \bar a_\infty)}}{\bar a_\infty} \implies {}",
        r"\pi^*(x) = \frac{x + \psi - \bar b_\infty/2}{1 + \bar a_\infty}",
    ],
    functions: &[
        "formulas::optimal::always_defer_border",
        "formulas::plans::forever_rule",
    ],
    hypothesis: Hypothesis {
        text: "ψ > √(d(1 + ā∞))/ā∞.",
        is_met: |t| t.paper.always_defers(t.model),
    },
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let rule = (t.paper.optimal_limit)(t.model).rule(t.model);
        Ok(vec![
            ("√(d(1 + ā∞))/ā∞", (t.paper.always_bound)(t.model)),
            ("slope", rule.slope),
            ("intercept", rule.intercept),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "This policy has a Bellman residual of exactly 0, and so is optimal, when ψ is \
                   at least the bound in the hypothesis. For a smaller ψ the residual is \
                   positive, so the bound cannot be improved.",
            run: |t| {
                Ok(Finding::Exact(
                    t.is_optimal(&t.paper.always(t.model))?
                        == (*t.psi >= (t.paper.always_bound)(t.model)),
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: VALUES,
            run: |t| {
                given(t.paper.always_defers(t.model), || {
                    t.compare_values(&t.paper.always(t.model))
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: ACTIONS,
            run: |t| {
                given(t.paper.always_defers(t.model), || {
                    t.compare_optimal_actions(&t.paper.always(t.model), ONLY_THAT_ACTION)
                })
            },
        },
    ],
    algebra: &[algebra::plans::FOREVER, algebra::plans::ALWAYS],
    theorems: &["proposition_3_2b"],
};

pub(super) static THEOREM_3_1: Claim = Claim {
    id: "theorem-3.1",
    location: "Theorem 3.1",
    title: "the optimal actions from an empty system",
    statement: "Start with an empty system. If ψ > √(d(1 + ā∞))/ā∞, every request optimally defers \
                as in Proposition 3.2(b). Otherwise π*(0) = 0, so the system stays empty and no \
                request is ever deferred.",
    formulas: &[r"\pi^*(0) > 0 \iff \psi > \frac{\sqrt{d(1 + \bar a_\infty)}}{\bar a_\infty}"],
    functions: &["solve::optimum::deferred", "solve::optimum::average_cost"],
    hypothesis: ANY,
    example: FIGURE_PARAMETERS,
    record: Record::Holds(|t| {
        let optimum = t.model.optimum();
        Ok(vec![
            ("π*(0)", optimum.deferred(&Real::int(0))?),
            ("average cost", optimum.average_cost()),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, our policy is optimal and acts as stated. As the proof \
                   says, θ(ā∞, b̄∞) ≥ 0 in the second case and only there.",
            run: |t| {
                let (policy, always, zero) = (
                    t.optimal_policy()?,
                    t.paper.always_defers(t.model),
                    Real::int(0),
                );
                let acts = if always {
                    policy == t.paper.always(t.model)
                } else {
                    policy.action(&zero) == zero
                };
                Ok(Finding::Exact(
                    acts && always == (t.paper.limit_theta(t.model) < zero)
                        && t.is_optimal(&policy)?,
                ))
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Optimal,
            text: "From an empty system, a run under the stated actions costs the J(0) that value \
                   iteration finds, to a relative 1e-6.",
            run: |t| {
                let stated = t.model.cost_per_request(&stated_policy(t))?.low / t.model.q();
                let grid = t.case.grid()?;
                Ok(Finding::within(
                    1e-6,
                    grid.error_bound / stated.to_f64(),
                    [relative(grid.cost(0.0), &stated)],
                ))
            },
        },
        Check {
            method: LinearAlgebra,
            over: Points::All,
            text: "The costs of never deferring, of always deferring and of the stated actions are \
                   each found from a linear system. The last is the lesser of the other two, to a \
                   relative 1e-9.",
            run: |t| {
                let chain = |policy: Policy<Real>| Chain::new(t.float, &policy.to_f64(), 0.0);
                let [never, always, stated] = [
                    chain(Policy::never_defer(t.model))?,
                    chain(t.paper.always(t.model))?,
                    chain(stated_policy(t))?,
                ];
                let least = never.run_cost()?.min(always.run_cost()?);
                let bound = never.cost_error() + always.cost_error() + stated.cost_error();
                Ok(Finding::within(
                    1e-9,
                    bound,
                    [stated.run_cost()? / least - 1.0],
                ))
            },
        },
        Check {
            method: Simulation,
            over: Points::Optimal,
            text: "In 400,000 simulated slots the stated actions cost the optimal average, within \
                   5 standard errors.",
            run: |t| {
                t.simulated(
                    &stated_policy(t),
                    |run| run.average_cost,
                    &t.model.optimum().average_cost(),
                )
            },
        },
    ],
    algebra: &[algebra::optimal::EQUIVALENCE],
    theorems: &["theorem_3_1"],
};

/// A policy that acts from an empty system as Theorem 3.1 says.
fn stated_policy(t: &Trial) -> Policy<Real> {
    if t.paper.always_defers(t.model) {
        t.paper.always(t.model)
    } else {
        Policy::never_defer(t.model)
    }
}
