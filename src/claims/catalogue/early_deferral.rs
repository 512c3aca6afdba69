//! Lemma 4.3, and the three ways in which agents defer below x∞.

use super::equilibria::NO_NUMERICAL_REGRET;
use super::prelude::*;
use crate::Error;
use crate::claims::claim::Refutation;
use crate::crosscheck::game::best_response;
use crate::solve::{Staircase, Ties};

/// The most rounds of the k-stage games, and the most pieces in one of their strategies.
const MOST_ROUNDS: usize = 100_000;
const MOST_PIECES: usize = 2000;

/// The parameters at which the staircase is shown, and those at which the proof's iteration and the
/// `corner` equilibrium are.
const WITH_A_STAIRCASE: [&str; 3] = ["0.95", "2", "1.25"];
const WITH_A_CORNER: [&str; 3] = ["0.5", "2", "27/8"];

pub(super) static LEMMA_4_3: Claim = Claim {
    id: "lemma-4.3",
    location: "Lemma 4.3",
    title: "in equilibrium no agent defers at a state up to x∞",
    statement: "A symmetric equilibrium defers nothing at any state x ≤ x∞. Here x∞ is the state \
                above which deferring pays if the next agent always defers ã∞u + b̃∞. The paper \
                takes the equilibrium to be the limit of the games in which at most k agents can \
                follow.",
    formulas: &[r"x \le x_\infty \implies \pi'(x) = 0"],
    functions: &[
        "solve::staircase::certify",
        "solve::game::best_response",
        "formulas::game::corner",
    ],
    hypothesis: ANY,
    example: WITH_A_STAIRCASE,
    record: Record::Faulty(Fault {
        severity: Severity::Substance,
        summary: "agents can defer below x∞, even under the paper's rule for ties",
        correction: "The lemma holds for the equilibrium of Proposition 4.1, which applies where \
                     x∞ ≤ b̃∞/(1 − ã∞). At other parameters, our equilibrium defers nothing below \
                     min(t, √(8d) − (2 − p)ψ). Here t is the smaller root of \
                     (1 − p)t² − (2 − p)ψt + d, or ψ if d ≥ ψ². If you give your own parameters, \
                     only our equilibrium and the staircase equilibria are searched for a \
                     counterexample.",
        formulas: &[
            r"x < \min(t, \sqrt{8d} - (2 - p)\psi) \implies {}",
            r"\pi'(x) = 0",
        ],
        explanation: STAIRCASE,
        pointwise: true,
        others: &[ITERATION, CORNER],
        refute: |t| {
            staircase_deferring_at(t, &(t.paper.nash_threshold)(t.model).min(t.psi.clone()))
        },
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, no agent at any state gains by departing from our \
                   equilibrium, and it starts to defer at the state that the correction gives.",
            run: |t| {
                let policy = t.equilibrium()?;
                Ok(Finding::Exact(
                    policy.first_deferral() == t.paper.first_deferral(t.model)
                        && t.is_equilibrium(&policy)?,
                ))
            },
        },
        NO_NUMERICAL_REGRET,
        STAIRCASE_HAS_NO_NUMERICAL_REGRET,
        Check {
            method: BellmanArgmin,
            over: Points::Example,
            text: "At p = 0.5, ψ = 2, d = 3.375, the k-stage games also lead to our equilibrium, \
                   if ties go to deferring more. After 60 rounds, at the state midway between its \
                   threshold and x∞, the numerical best response is its action to 1e-6·ψ. This \
                   check has no error bound, so it cannot refute the claim.",
            run: |t| {
                let [p, psi, d] = WITH_A_CORNER;
                t.at(Model::parse(p, psi, d)?, |t| {
                    let policy = t.equilibrium()?;
                    let x = (policy.first_deferral() + (t.paper.nash_threshold)(t.model)) / 2;
                    let response = best_response(t.float, &game_stage(t, 60)?, x.to_f64())?;
                    let error = response.at - policy.action(&x).to_f64();
                    Ok(Finding::supporting(1e-6, [error / t.float.demand()]))
                })
            },
        },
    ],
    algebra: &[algebra::game::CORNER],
    theorems: &[
        "lemma_4_3_refuted_under_its_tie_rule",
        "lemma_4_3_refuted",
        "lemma_4_3_mended",
        "lemma_4_3_iteration_refuted",
    ],
};

pub(super) const STAIRCASE: &str = "This equilibrium is a staircase, with rising stairs y₁, y₂, \
    and so on. An agent who finds a state from yₖ up to yₖ₊₁ defers yₖ₊₁, unless that saves no \
    more than the fee. Below y₁ the action is y₁ or somewhat more, on the same condition. The \
    later stairs are placed so that an agent on one is indifferent between two positive amounts. \
    No agent defers when serving in full is as cheap, so the paper's rule for ties is kept. The \
    inequalities that make this an equilibrium at every state are checked exactly; \
    docs/other-equilibria.md derives them. An agent who finds the state x that is shown defers, \
    and strictly gains by it, though x is at most x∞.";

/// A staircase in which an agent who finds `state` defers. One whose first stairs are short
/// decimals is tried first, as a reader can check it by hand.
fn staircase(t: &Trial, state: &Real) -> Option<Staircase<Real>> {
    let plain = t.model.staircase_from(Staircase::plain_start(), state);
    plain.or_else(|| t.model.staircase_deferring_at(state))
}

/// The values that show a staircase to defer at or below `state`, if 0 ≤ `state` ≤ x∞.
pub(super) fn staircase_deferring_at(t: &Trial, state: &Real) -> Result<Option<Values>> {
    let (threshold, zero) = ((t.paper.nash_threshold)(t.model), Real::int(0));
    let found = (zero <= *state && *state <= threshold).then(|| staircase(t, state));
    Ok(found.flatten().and_then(|staircase| {
        let policy = staircase.policy(t.model)?;
        let first = policy.first_deferring_piece()?;
        let x = match first.includes_from {
            true => first.from.clone(),
            false => first.midpoint().min(state.clone()),
        };
        let [y1, y2] = staircase.first_stairs().map(|y| y * t.psi);
        // An agent at the second stair defers the third, unless the fee keeps it from deferring.
        let y3 = Some(policy.action(&y2)).filter(|y3| *y3 > y2);
        let mut values = vec![("y₁", y1), ("y₂", y2)];
        values.extend(y3.map(|y3| ("y₃", y3)));
        values.extend([
            ("x", x.clone()),
            ("π′(x)", policy.action(&x)),
            (
                "its gain, after the fee",
                t.model.gain_from_deferring(&policy, &x),
            ),
            ("x∞", threshold),
        ]);
        Some(values)
    }))
}

pub(super) const STAIRCASE_HAS_NO_NUMERICAL_REGRET: Check = Check {
    method: BellmanArgmin,
    over: Points::Example,
    text: "At the example's parameters, numerical best responses gain at most 1e-9·ψ² by departing \
           from the staircase. Only finitely many stairs are computed, so a further ψ times the \
           last step between them is allowed.",
    run: |t| staircase_regret(t, staircase(t, &Real::int(0)).as_ref()),
};

/// The regret of a staircase for this model, by numerical best responses.
pub(super) fn staircase_regret(t: &Trial, staircase: Option<&Staircase<Real>>) -> Result<Finding> {
    let missing = || Error::Limit("the search found no staircase".into());
    let staircase = staircase.ok_or_else(missing)?;
    let policy = staircase.policy(t.model).ok_or_else(missing)?.map(|piece| {
        Affine::new(
            piece.formula.slope.clone(),
            t.stated(piece.formula.intercept.clone()),
        )
    });
    t.numerical_regret(&policy.to_f64(), staircase.last_step().to_f64())
}

/// The iteration contradicts the lemma's proof, but not by itself the lemma. So it is shown only
/// where an equilibrium refutes the lemma too.
const ITERATION: Refutation = Refutation {
    example: WITH_A_CORNER,
    explanation: "The proof starts from the strategy π′₀, which defers above x∞. It lets π′ₖ₊₁ be \
                  the best response to π′ₖ, and asserts that none of these defers at a state up \
                  to x∞. In exact arithmetic, with ties going to serving in full as in the paper, \
                  π′₂ does defer at such states. Its agents gain by deferring slightly more than \
                  the state above which π′₁ defers, so that the next agent defers too.",
    refute: |t| {
        if (CORNER.refute)(t)?.is_none() {
            return Ok(None);
        }
        let [start, first, second] = t
            .model
            .appendix_iteration(t.paper.threshold_equilibrium(t.model))
            .map(|policy| policy.first_deferral());
        let threshold = (t.paper.nash_threshold)(t.model);
        Ok((second < start).then(|| {
            vec![
                ("π′₁ defers above", first),
                ("π′₂ defers above", second),
                ("x∞", threshold),
            ]
        }))
    },
};

const CORNER: Refutation = Refutation {
    example: WITH_A_CORNER,
    explanation: "In the equilibrium that `solve --criterion nash` prints, an agent who finds less \
                  than the state x that is shown defers nothing, and one who finds x or a little \
                  more defers exactly x. Its regret, the most that any agent gains by departing \
                  from it, is exactly 0. Yet x is at most x∞. This counterexample reverses the \
                  paper's rule for ties: the agent at x defers, though it gains nothing by it.",
    refute: |t| {
        let (policy, threshold) = (t.equilibrium()?, (t.paper.nash_threshold)(t.model));
        let x = policy.first_deferral();
        let deferred = policy.action(&x);
        if x > threshold || deferred == Real::int(0) {
            return Ok(None);
        }
        let regret = t.model.nash_regret(&policy)?;
        Ok((regret == Real::int(0)).then(|| {
            vec![
                ("x", x),
                ("π′(x)", deferred),
                ("π′(ψ)", policy.action(t.psi)),
                ("x∞", threshold),
                ("regret", regret),
            ]
        }))
    },
};

/// π′ₖ, the strategy of an agent with at most k successors, with ties going to deferring more.
pub(super) fn game_stage(t: &Trial, k: usize) -> Result<Policy<f64>> {
    let (alone, game) = (
        t.with_p(Real::int(0))?.to_f64(),
        t.with_p(t.stated(t.p.clone()))?.to_f64(),
    );
    let first = alone.best_response(&Policy::never_defer(&alone), Ties::DeferMore);
    (0..k).try_fold(first, |successor, _| {
        if k > MOST_ROUNDS || successor.pieces().len() > MOST_PIECES {
            return Err(Error::Limit(format!(
                "the k-stage games need over {MOST_ROUNDS} rounds or {MOST_PIECES} pieces; use a p \
                 further from 0 and 1"
            )));
        }
        Ok(game.best_response(&successor, Ties::DeferMore))
    })
}
