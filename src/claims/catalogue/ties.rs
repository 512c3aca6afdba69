//! Which equilibria keep the paper's rule that an agent who is indifferent serves in full.

use super::linear::OURS;
use super::prelude::*;
use crate::EquilibriumKind;
use crate::formulas::lone_threshold;

pub(super) static RULE: Claim = Claim {
    id: "equilibrium-ties",
    location: OURS,
    title: "the paper's rule for ties can leave no equilibrium",
    statement: "The paper's rule for ties lets an agent defer only if that is strictly cheaper \
                than serving in full. Our equilibrium keeps that rule unless its kind is `corner` \
                or `cascade`. At p = 1/4, ψ = 3, d = 8, no symmetric equilibrium in pure \
                strategies keeps it.",
    formulas: &[r"\pi'(x) > 0 \implies \text{cost of deferring} < \psi(\psi + x)"],
    functions: &[
        "solve::equilibrium::policy",
        "solve::game::gain_from_deferring",
    ],
    hypothesis: ANY,
    example: ["1/4", "3", "8"],
    record: Record::Holds(|t| {
        let policy = t.equilibrium()?;
        let x = policy.first_deferral();
        Ok(vec![
            ("our equilibrium defers nothing below x", x.clone()),
            ("π′(x)", policy.action(&x)),
            (
                "its gain, after the fee",
                t.model.gain_from_deferring(&policy, &x),
            ),
        ])
    }),
    checks: &[
        Check {
            method: HighPrecision,
            over: Points::All,
            text: "In exact arithmetic, no agent gains by departing from our equilibrium. It has \
                   an agent who defers without gaining by it if and only if it is of one of those \
                   two kinds.",
            run: |t| {
                // The gain rises with the state, so only the first state that defers can be tied.
                let (policy, zero) = (t.equilibrium()?, Real::int(0));
                let x = policy.first_deferral();
                let tied =
                    policy.action(&x) > zero && t.model.gain_from_deferring(&policy, &x) == zero;
                let kind = t.model.equilibrium().kind();
                let named = matches!(kind, EquilibriumKind::Corner | EquilibriumKind::Cascade);
                Ok(Finding::Exact(tied == named && t.is_equilibrium(&policy)?))
            },
        },
        Check {
            method: HighPrecision,
            over: Points::Example,
            text: "At p = 1/4, ψ = 3, d = 8, four inequalities hold in exact arithmetic. By the \
                   argument in docs/other-equilibria.md, they rule out an equilibrium that keeps \
                   the rule.",
            run: |t| {
                let model = Model::new(t.p.clone(), t.psi.clone(), t.stated(t.d.clone()))?;
                Ok(Finding::Exact(has_no_equilibrium_under_the_rule(&model)))
            },
        },
    ],
    algebra: &[algebra::equilibria::TIES],
    theorems: &["equilibrium_ties_none", "equilibrium_ties"],
};

/// Sufficient conditions, in the order of `docs/other-equilibria.md`.
fn has_no_equilibrium_under_the_rule(model: &Model<Real>) -> bool {
    let (p, psi, d) = model.p_psi_d();
    let m = (2 - &p) * &psi;
    let ceiling = &m / (3 - 2 * &p);
    let (threshold, action) = (lone_threshold(model), (&d / 2).sqrt());
    &ceiling * (&m - model.q() * &ceiling) < d
        && m * &psi < 2 * d
        && threshold < psi
        && p * &threshold * &action > 2 * (&threshold - &action).squared()
}
