//! Whether the strategies of the k-stage games exist, and tend to an equilibrium.

use super::early_deferral::game_stage;
use super::prelude::*;
use crate::crosscheck::game::best_response;
use crate::solve::Ties;

pub(super) static GAME_LIMIT: Claim = Claim {
    id: "game-limit",
    location: "Section 4",
    title: "the k-stage games tend to an equilibrium",
    statement: "As k grows, the strategy of an agent with at most k successors tends to a \
                symmetric equilibrium.",
    formulas: &[r"\pi'_k \to \pi'"],
    functions: &["solve::game::best_response"],
    hypothesis: ANY,
    example: ["1/4", "3", "8"],
    record: Record::Faulty(Fault {
        severity: Severity::Slip,
        summary: "under the paper's rule for ties, an agent can have no best strategy",
        correction: "The strategies exist if ties may go either way. Where Proposition 4.1 applies \
                     they tend to its policy, except that the agent at x∞ defers, and that is an \
                     equilibrium. Elsewhere they need not converge at every state.",
        formulas: &[
            r"x_\infty \le \frac{\tilde b_\infty}{1 - \tilde a_\infty} \implies {}",
            r"\pi'_k(x) \to \pi'(x) \text{ for } x \ne x_\infty",
        ],
        explanation: "An agent with at most k successors who finds x would like to defer just more \
                      than u, since its successor then defers too. At u itself the successor has a \
                      tie, and serves in full. So the greatest gain is approached and never \
                      attained, and that agent has no best action.",
        pointwise: false,
        others: &[],
        refute: agent_with_no_best_action,
    }),
    checks: &[
        Check {
            method: BellmanArgmin,
            over: Points::Game,
            text: "After 60 + 60/ln(1/p) rounds, with ties going to deferring more, the strategy \
                   is its own numerical best response, to 1e-6·ψ, at those of 98 states that lie \
                   over 1e-6·ψ from a jump. This check has no error bound, so it cannot refute \
                   the claim.",
            run: |t| {
                after_many_rounds(t, |strategy, x| Ok(best_response(t.float, strategy, x)?.at))
            },
        },
        Check {
            method: Property,
            over: Points::Game,
            text: "Where Proposition 4.1 applies, the strategy is then its policy at those states, \
                   to 1e-6·ψ. Points at which its hypothesis holds by less than 1e-9·ψ are left \
                   out: rounding can carry them past the border, where the limit is different. \
                   This check, too, cannot refute the claim.",
            run: |t| {
                let (line, threshold) = (
                    (t.paper.nash_limit)(t.model),
                    (t.paper.nash_threshold)(t.model),
                );
                let margin = t.psi.clone() / Real::int(1_000_000_000);
                given(threshold.clone() + margin <= line.fixed_point(), || {
                    let limit = Policy::above(threshold, line, t.psi).to_f64();
                    after_many_rounds(t, |_, x| Ok(limit.action(&x)))
                })
            },
        },
    ],
    algebra: &[],
    theorems: &["game_limit", "game_limit_as_printed"],
};

/// Compares a late strategy with the `expected` action, away from its jumps.
fn after_many_rounds(
    t: &Trial,
    expected: impl Fn(&Policy<f64>, f64) -> Result<f64>,
) -> Result<Finding> {
    let (p, psi, _) = t.float.p_psi_d();
    let strategy = game_stage(t, (60.0 + 60.0 / p.ln().abs()) as usize)?;
    let is_clear = |x: &f64| {
        strategy
            .pieces()
            .iter()
            .all(|piece| (x - piece.from).abs() > 1e-6 * psi)
    };
    let states = t.float_states(97).filter(is_clear);
    let errors = states.map(|x| Ok((expected(&strategy, x)? - strategy.action(&x)) / psi));
    Ok(Finding::supporting(
        1e-6,
        errors.collect::<Result<Vec<_>>>()?,
    ))
}

/// Computes the first k-stage strategies exactly, with ties going to serving in full, and looks for
/// an agent with no best action. Where a best response is a constant u on an interval of states,
/// only actions at or near u can be best inside it. If the successor's policy changes just above u,
/// and the gain just above u is more than the gain at u, no action attains the greatest gain.
fn agent_with_no_best_action(t: &Trial) -> Result<Option<Values>> {
    let alone = t.with_p(Real::int(0))?;
    let mut successor = alone.best_response(&Policy::never_defer(&alone), Ties::DeferLess);
    for k in 1..=2 {
        let reply = t.model.best_response(&successor, Ties::DeferLess);
        let flat = |piece: &&crate::Piece<Real, Affine<Real>>| {
            piece.from < piece.to && piece.formula.slope == Real::int(0)
        };
        for piece in reply.pieces().iter().filter(flat) {
            let (x, u) = (piece.midpoint(), &piece.formula.intercept);
            let gain = |then: &Affine<Real>| &x * u - t.model.deferral_price(then).at(u);
            let above = successor
                .pieces()
                .iter()
                .find(|above| above.from == *u && !above.includes_from);
            if let Some(above) = above.filter(|_| *u > Real::int(0)) {
                let (approached, attained) = (gain(&above.formula), gain(successor.formula_at(u)));
                if approached > attained {
                    return Ok(Some(vec![
                        ("k", Real::int(k)),
                        ("x", x),
                        ("u", u.clone()),
                        ("gain that is approached just above u", approached),
                        ("gain at u", attained),
                    ]));
                }
            }
        }
        successor = reply;
    }
    Ok(None)
}
