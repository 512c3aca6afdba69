//! The Bellman identities of the plans that make up the optimal policy.

use super::{Argument, amount, any_model, model_in_s, not_negative, positive};
use crate::formulas::plans::{Plan, forever_relative_cost, forever_rule};
use crate::formulas::{Continuation, always_defer_border, optimal_limit, optimal_step};
use crate::symbolic::{Goal, Symbol};
use crate::{Affine, Model, Quadratic, Scalar};

/// The right side of the Bellman equation for deferring `u`. Like `later`, it is measured from
/// ψ²/(1 − p), the cost of never deferring from an empty system.
fn deferring(model: &Model<Symbol>, later: &Quadratic<Symbol>, x: &Symbol, u: &Symbol) -> Symbol {
    let (p, psi, d) = model.p_psi_d();
    (&psi + x - u).squared() + d + model.q() * u * u + p * later.at(u) - psi.squared()
}

/// The goals that `rule` is the best deferral against the later cost `later`, and costs `cost`.
/// They say that any action costs that much, plus its squared distance from `rule` divided by the
/// rule's slope, which is positive.
fn completes_the_square(
    model: &Model<Symbol>,
    later: &Quadratic<Symbol>,
    rule: &Affine<Symbol>,
    cost: &Quadratic<Symbol>,
) -> [Goal; 2] {
    let (x, u) = (&amount(model, "x/ψ"), &amount(model, "u/ψ"));
    let loss = (u - rule.at(x)).squared() / &rule.slope;
    [
        Goal::equal(deferring(model, later, x, u), cost.at(x) + loss),
        Goal::less(0, &rule.slope),
    ]
}

pub(in crate::claims) const FOREVER: Argument = Argument::proof(
    "Our formula for J′ solves the Bellman equation in which every request pays the fee: with J′ \
     as the later cost, the best action is the paper's line, and its cost is J′ again. In \
     pJ′(x) + (1 − p)x², the coefficients of x² and x are ā∞ and b̄∞.",
    || {
        let model = model_in_s();
        let (p, limit) = (model.arrival_probability(), optimal_limit(&model));
        let (rule, cost, x) = (
            forever_rule(&model),
            forever_relative_cost(&model),
            &amount(&model, "x/ψ"),
        );
        let mut goals = Vec::from(completes_the_square(&model, &cost, &rule, &cost));
        goals.extend([
            Goal::equal(rule.at(x), limit.rule(&model).at(x)),
            Goal::equal(p * cost.square + model.q(), limit.a),
            Goal::equal(p * cost.linear, limit.b),
        ]);
        (model, goals)
    },
);

pub(in crate::claims) const ALWAYS: Argument = Argument::proof(
    "For any d that meets the hypothesis, serving in full with J′ as the later cost costs more \
     than J′, at every state.",
    || {
        let (p, psi, _) = model_in_s().p_psi_d();
        let model = Model::unchecked(
            p.clone(),
            psi.clone(),
            always_defer_border(&model_in_s()) / (1 + positive("z")),
        );
        let (cost, x) = (forever_relative_cost(&model), &amount(&model, "x/ψ"));
        let goal = Goal::less(cost.at(x), x * x + 2 * psi * x + p * &cost.constant);
        (model, vec![goal])
    },
);

pub(in crate::claims) const STEP: Argument = Argument::proof(
    "Plan n is the cheapest way for n requests in a row to defer. For every n, our formula for \
     plan n + 1 gives the best deferral if plan n follows, and gives its cost correctly. From one \
     plan to the next, the line of the first deferral follows the recursion for ā and b̄. Its \
     slope rises by pⁿ/(DₙDₙ₊₁), for positive numbers Dₙ that docs/optimal-policy.md defines.",
    || {
        let model = any_model();
        let (p, psi, _) = model.p_psi_d();
        // Every plan has G = D² − 2T − (1 − p)T²: the first plan does, and a goal below shows that
        // each step preserves it.
        let invariant = |d: &Symbol, t: &Symbol| d * d - 2 * t - model.q() * t * t;
        let (d, t) = (not_negative("D"), not_negative("T"));
        let plan = Plan {
            g: invariant(&d, &t),
            h: (&d - invariant(&d, &t)) / model.q(),
            d,
            t,
        };
        let next = plan.next(&model);
        let after = next.next(&model);
        let (cost, rule, x) = (
            next.relative_cost(&model),
            next.rule(&model),
            &amount(&model, "x/ψ"),
        );
        let later = Continuation {
            a: 1 / &rule.slope - 1,
            b: 2 * (psi - &rule.intercept / &rule.slope),
        };
        let mut goals = Vec::from(completes_the_square(
            &model,
            &plan.relative_cost(&model),
            &rule,
            &cost,
        ));
        goals.extend([
            Goal::equal(&next.g, invariant(&next.d, &next.t)),
            Goal::equal(
                after.rule(&model).at(x),
                optimal_step(&model, &later).rule(&model).at(x),
            ),
            // 1 − (1 − p)G is pⁿ.
            Goal::equal(1 - model.q() * &next.g, p * (1 - model.q() * &plan.g)),
            Goal::equal(
                rule.slope - plan.rule(&model).slope,
                (1 - model.q() * plan.g) / (next.d * after.d),
            ),
        ]);
        (model, goals)
    },
);
