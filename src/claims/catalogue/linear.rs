//! Our own solution of the problem with a linear waiting cost.

use super::prelude::*;

pub(super) const OURS: &str = "Our own result, which the paper does not have";

pub(super) const WITHIN_ITS_BOUND: &str = "Value iteration on a grid of 1,281 nodes agrees with \
    the policy's cost function, to within its own error bound.";

/// The regret is computed exactly only up to this many pieces. Each jump brings a new square root,
/// and each of those doubles the work.
const MOST_EXACT_PIECES: usize = 16;

/// Where each piece but the first starts, for at most the first three.
fn borders(policy: &Policy<Real>) -> Values {
    let starts = policy.pieces()[1..].iter().map(|piece| piece.from.clone());
    ["first border", "second border", "third border"]
        .into_iter()
        .zip(starts)
        .collect()
}

/// Whether an equilibrium for m < 0 has the two stated pieces, and then jumps if it goes on.
fn starts_as_stated(t: &Trial, policy: &Policy<Real>, m: &Real) -> bool {
    let jump = -m.clone() * (3 + (4 - t.p / 2).sqrt());
    let stated = [
        (-m.clone(), Affine::zero()),
        (jump.clone(), Affine::new(Real::ratio(1, 4), m / 4)),
    ];
    let mut pieces = policy.pieces().iter().zip(&stated);
    let jumps =
        |after: &crate::Piece<Real, Affine<Real>>| after.formula.at(&jump) > stated[1].1.at(&jump);
    pieces.all(|(piece, (end, rule))| {
        piece.to == end.clone().min(t.psi.clone()) && piece.formula == *rule
    }) && policy.pieces().get(2).is_none_or(jumps)
}

pub(super) static OPTIMUM: Claim = Claim {
    id: "linear-optimum",
    location: OURS,
    title: "under the waiting cost d·u, the optimum has no jump",
    statement: "Suppose that deferring u costs d·u. Let c = (1 − p)ψ − d/2 and s = √(1 − p). If \
                c ≥ 0, the optimal policy is (x + c/s)/(1 + s). Otherwise it is 0 up to the state \
                −c. Above that it follows one line on which only this request defers, then one on \
                which the next defers too, and so on. Its slope changes from each line to the \
                next, but it does not jump.",
    formulas: &[r"c \ge 0 \implies \pi^*(x) = \frac{x + c/s}{1 + s}"],
    functions: &["formulas::plans::drift", "solve::optimum::policy"],
    hypothesis: ANY,
    example: ["0.85", "2", "1"],
    record: Record::Holds(|t| {
        t.under(Waiting::Linear, |t| {
            Ok([
                borders(&t.optimal_policy()?),
                vec![("average cost", t.model.optimum().average_cost())],
            ]
            .concat())
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Linear,
            text: "In exact arithmetic, our policy starts as stated, is continuous, and has the \
                   average cost that we give. At no state does another action improve on it.",
            run: |t| {
                t.under(Waiting::Linear, |t| {
                    let (policy, c, s) = (
                        t.optimal_policy()?,
                        t.model.q() * t.psi - t.d / 2,
                        t.model.q().sqrt(),
                    );
                    let first = &policy.pieces()[0];
                    let starts = if c >= Real::int(0) {
                        first.to == *t.psi
                            && first.formula == Affine::new(1 / (1 + &s), c / &s / (1 + s))
                    } else {
                        first.to == (-c).min(t.psi.clone()) && first.formula == Affine::zero()
                    };
                    let joins = policy.pieces().windows(2).all(|pair| {
                        pair[0].formula.at(&pair[0].to) == pair[1].formula.at(&pair[0].to)
                    });
                    Ok(Finding::Exact(
                        starts && joins && t.is_the_optimum(&policy)?,
                    ))
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Linear,
            text: WITHIN_ITS_BOUND,
            run: |t| {
                t.under(Waiting::Linear, |t| {
                    t.compare_values_to_bound(&t.optimal_policy()?)
                })
            },
        },
    ],
    algebra: &[
        algebra::waiting::LINEAR_FOREVER,
        algebra::waiting::LINEAR_PLANS,
    ],
    theorems: &["linear_optimum", "linear_average_cost"],
};

pub(super) static EQUILIBRIUM: Claim = Claim {
    id: "linear-equilibrium",
    location: OURS,
    title: "an equilibrium under the waiting cost d·u",
    statement: "Suppose that deferring u costs d·u, and let m = (2 − p)ψ − d. If m ≥ 0, deferring \
                ã∞(x + m/(1 − ã∞p)) is a symmetric equilibrium. If m < 0, an equilibrium exists \
                too. Every equilibrium then defers nothing up to the state −m, and (x + m)/4 from \
                there up to −m(3 + √(4 − p/2)). It jumps at that state, if that is below ψ.",
    formulas: &[
        r"m \ge 0 \implies \pi'(x) = \tilde a_\infty\left(x + \frac{m}{1 - \tilde a_\infty p}\right)",
    ],
    functions: &["formulas::game::nash_limit", "solve::equilibrium::policy"],
    hypothesis: ANY,
    example: ["0.85", "2", "2.5"],
    record: Record::Holds(|t| {
        t.under(Waiting::Linear, |t| {
            Ok([
                borders(&t.equilibrium()?),
                vec![("average cost", t.model.equilibrium().average_cost())],
            ]
            .concat())
        })
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::Linear,
            text: "In exact arithmetic, our equilibrium starts as stated and has the average cost \
                   that we give. No agent at any state gains by departing from it. This is tested \
                   wherever it has at most 16 pieces.",
            run: |t| {
                t.under(Waiting::Linear, |t| {
                    let (policy, m, zero) =
                        (t.equilibrium()?, (2 - t.p) * t.psi - t.d, Real::int(0));
                    if policy.pieces().len() > MOST_EXACT_PIECES {
                        return Ok(Finding::Skipped);
                    }
                    let starts = if m >= zero {
                        let a = (t.paper.nash_limit)(&t.model.clone().with_waiting(Waiting::Fixed))
                            .slope;
                        most_apart(
                            &policy,
                            &Policy::whole(t.psi, Affine::new(a.clone(), &a * m / (1 - a * t.p))),
                        ) == zero
                    } else {
                        starts_as_stated(t, &policy, &m)
                    };
                    let costs =
                        t.model.average_cost(&policy)?.high == t.model.equilibrium().average_cost();
                    Ok(Finding::Exact(
                        starts && costs && t.is_equilibrium(&policy)?,
                    ))
                })
            },
        },
        Check {
            method: BellmanArgmin,
            over: Points::Linear,
            text: "Numerical best responses gain at most 1e-9·ψ² by departing from the \
                   equilibrium. They are tried at 65 evenly spaced states, and at the start and \
                   the middle of each piece.",
            run: |t| {
                t.under(Waiting::Linear, |t| {
                    t.numerical_regret(&t.equilibrium()?.to_f64(), 0.0)
                })
            },
        },
    ],
    algebra: &[algebra::waiting::LINEAR_EQUILIBRIUM],
    theorems: &["linear_equilibrium", "linear_equilibrium_without_jump"],
};
