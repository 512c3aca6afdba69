//! The quadratic waiting cost of the draft, and the linear one.

use super::{
    Argument, amount, any_model, fraction, model_in_r, model_in_s, not_negative, positive,
};
use crate::formulas::plans::{Plan, cost_of_rule, drift, forever_rule, forever_saving};
use crate::formulas::{
    Continuation, nash_limit, nash_step, optimal_first, optimal_limit, optimal_step,
};
use crate::symbolic::{Goal, Symbol};
use crate::{Affine, Model, Quadratic, Scalar, Waiting};

fn with_d(model: &Model<Symbol>, d: Symbol, waiting: Waiting) -> Model<Symbol> {
    let (p, psi, _) = model.p_psi_d();
    Model::unchecked(p, psi, d).with_waiting(waiting)
}

/// The quadratic model with d = (a² − s²)/(1 + a), which takes every positive value as a passes s.
/// Then a∞ = a.
fn model_in_a() -> Model<Symbol> {
    let (model, a) = (model_in_s(), fraction("s") + positive("w"));
    with_d(&model, (&a * &a - model.q()) / (1 + a), Waiting::Quadratic)
}

/// The quadratic model with d = 1/(2a) + pa − 2, which takes every positive value as a falls from ã∞
/// to 0. Then a′∞ = a.
fn model_in_a_prime() -> Model<Symbol> {
    let model = model_in_r();
    let a = nash_limit(&model).slope * fraction("w");
    with_d(
        &model,
        1 / (2 * &a) + model.arrival_probability() * a - 2,
        Waiting::Quadratic,
    )
}

/// Takes any pair (a, b) whose a is above its limit. Gives the next pair of the recursion, and then
/// that pair itself.
fn from_above(model: &Model<Symbol>, b: Symbol) -> [Continuation<Symbol>; 2] {
    let pair = Continuation {
        a: optimal_limit(model).a + positive("y"),
        b,
    };
    [optimal_step(model, &pair), pair]
}

pub(in crate::claims) const RISES_AS_PRINTED: Argument =
    Argument::refutation("As printed, a*₀ < a*₁.", || {
        let model = any_model().with_waiting(Waiting::Quadratic);
        let first = optimal_first(&model);
        let goal = Goal::less(&first.a, optimal_step(&model, &first).a);
        (model, vec![goal])
    });

pub(in crate::claims) const FALLS: Argument = Argument::proof(
    "a∞ is a fixed point of the recursion, and is below a*₀. From any a above a∞, the next term is \
     still above it, and less than p times as far from it.",
    || {
        let model = model_in_a();
        let (limit, [next, last]) = (optimal_limit(&model), from_above(&model, 0.into()));
        let goals = vec![
            Goal::equal(optimal_step(&model, &limit).a, &limit.a),
            Goal::less(&limit.a, optimal_first(&model).a),
            Goal::less(&limit.a, &next.a),
            Goal::less(
                next.a - &limit.a,
                model.arrival_probability() * (last.a - limit.a),
            ),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const B_STAR: Argument = Argument::proof(
    "b∞ is a fixed point of the recursion, and is below 2ψ. Each step keeps b below 2ψ. It \
     multiplies b − b∞ by p/(1 + a), and adds a bounded multiple of a − a∞.",
    || {
        let model = model_in_a();
        let ((p, psi, _), limit) = (model.p_psi_d(), optimal_limit(&model));
        let [next, last] = from_above(&model, 2 * &psi - positive("z"));
        let push = (2 * &psi - &limit.b) * (&last.a - &limit.a) / (1 + &limit.a);
        let goals = vec![
            Goal::equal(optimal_step(&model, &limit).b, &limit.b),
            Goal::less(&limit.b, 2 * &psi),
            Goal::less(&next.b, 2 * psi),
            Goal::equal(
                next.b - &limit.b,
                p * (last.b - limit.b + push) / (1 + last.a),
            ),
        ];
        (model, goals)
    },
);

/// The goals that `rule` is strictly inside (0, ψ) at every state.
fn inside(model: &Model<Symbol>, rule: &Affine<Symbol>) -> [Goal; 2] {
    let action = rule.at(&amount(model, "x/ψ"));
    [Goal::less(0, &action), Goal::less(action, model.demand())]
}

/// Any rising line that is strictly inside (0, ψ) at both ends.
fn any_inside(model: &Model<Symbol>) -> Affine<Symbol> {
    let (low, rise) = (fraction("y"), fraction("z"));
    Affine::new((1 - &low) * rise, low * model.demand())
}

pub(in crate::claims) const INSIDE: Argument = Argument::proof(
    "The line for k = 0 lies strictly between 0 and ψ at every state. If any rising line does, so \
     does the next one of the recursion.",
    || {
        let model = any_model().with_waiting(Waiting::Quadratic);
        let rule = any_inside(&model);
        let last = Continuation {
            a: 1 / &rule.slope - 1,
            b: 2 * (model.demand() - &rule.intercept / &rule.slope),
        };
        let mut goals = vec![Goal::equal(
            last.rule(&model).at(&positive("x")),
            rule.at(&positive("x")),
        )];
        goals.extend(
            [optimal_first(&model), optimal_step(&model, &last)]
                .iter()
                .flat_map(|later| inside(&model, &later.rule(&model))),
        );
        (model, goals)
    },
);

/// The goal that against the later cost `later`, deferring u costs `cost` plus the squared distance
/// of u from `rule`, divided by the rule's slope. The waiting cost of u is `price`.
fn bellman_identity(
    model: &Model<Symbol>,
    price: Symbol,
    later: &Quadratic<Symbol>,
    rule: &Affine<Symbol>,
    cost: Symbol,
) -> Goal {
    let ((p, psi, _), x, u) = (
        model.p_psi_d(),
        &amount(model, "x/ψ"),
        &amount(model, "u/ψ"),
    );
    let paid =
        (&psi + x - u).squared() + price + model.q() * u * u + p * later.at(u) - psi.squared();
    Goal::equal(paid, cost + (u - rule.at(x)).squared() / &rule.slope)
}

/// The goals that the line of the plan that always defers solves the Bellman equation, with the
/// average cost that the solver gives.
fn forever(model: Model<Symbol>, price: fn(&Symbol, &Symbol) -> Symbol) -> super::Goals {
    let (rule, x, u) = (
        forever_rule(&model),
        &amount(&model, "x/ψ"),
        &amount(&model, "u/ψ"),
    );
    let cost = cost_of_rule(&model, &rule, -forever_saving(&model) / model.q());
    let goals = vec![
        bellman_identity(
            &model,
            price(model.waiting_cost(), u),
            &cost,
            &rule,
            cost.at(x),
        ),
        Goal::equal(optimal_limit(&model).rule(&model).at(x), rule.at(x)),
        Goal::less(0, rule.at(x)),
        Goal::less(rule.at(x), model.demand()),
    ];
    (model, goals)
}

pub(in crate::claims) const OPTIMUM: Argument = Argument::proof(
    "The line solves the Bellman equation. With a quadratic that has our average cost as the later \
     cost, the line gives the best action, and its cost is that quadratic again. The action is \
     strictly between 0 and ψ.",
    || forever(model_in_a(), |d, u| d * u * u),
);

/// The goals that the draft's two solutions, with `factor`·p under the square root, solve
/// a = 1 + d − p/(1 + a).
fn roots(model: Model<Symbol>, factor: i32) -> super::Goals {
    let (p, _, d) = model.p_psi_d();
    let root = ((&d + 2).squared() - factor * &p).sqrt();
    let goals = [(&d + &root) / 2, (&d - root) / 2]
        .map(|a| Goal::equal(&a * (1 + &a), (1 + &d) * (1 + a) - &p));
    (model, goals.into())
}

pub(in crate::claims) const ROOTS_AS_PRINTED: Argument =
    Argument::refutation("As printed, both numbers solve the equation.", || {
        roots(any_model(), 1)
    });

pub(in crate::claims) const ROOTS: Argument = Argument::proof(
    "With 4p under the root, both numbers solve the equation.",
    || roots(model_in_a(), 4),
);

pub(in crate::claims) const A_PRIME: Argument = Argument::proof(
    "a′∞ is a fixed point of the recursion, has the printed form, and is below (1 + d/2)/p. From \
     any a in [0, a′∞), the next term is still below a′∞, and less than half as far from it.",
    || {
        let model = model_in_a_prime();
        let ((p, _, d), a) = (model.p_psi_d(), &nash_limit(&model).slope);
        let step = |from: &Symbol| nash_step(&model, &Affine::new(from.clone(), 0.into())).slope;
        let mut goals = vec![
            Goal::equal(step(a), a),
            Goal::equal(
                a,
                (4 + 2 * &d) / (4 * &p) - ((2 + &d).squared() - 2 * &p).sqrt() / (2 * &p),
            ),
            Goal::less(a * p, 1 + d / 2),
        ];
        for from in [0.into(), a * fraction("y")] {
            goals.extend([
                Goal::less(step(&from), a),
                Goal::less(2 * (a - step(&from)), a - from),
            ]);
        }
        (model, goals)
    },
);

pub(in crate::claims) const B_PRIME: Argument = Argument::proof(
    "b′∞ is a fixed point of the recursion. Let a′ be the next slope. Each step multiplies b − b′∞ \
     by pa′, and adds (a′ − a′∞)b′∞/a′∞.",
    || {
        let model = model_in_a_prime();
        let limit = nash_limit(&model);
        let last = Affine::new(&limit.slope * fraction("y"), positive("b"));
        let next = nash_step(&model, &last);
        let shrunk =
            model.arrival_probability() * &next.slope * (last.intercept - &limit.intercept);
        let goals = vec![
            Goal::equal(nash_step(&model, &limit).intercept, &limit.intercept),
            Goal::equal(
                next.intercept - &limit.intercept,
                shrunk + (next.slope - &limit.slope) * limit.intercept / limit.slope,
            ),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const REPLIES_INSIDE: Argument = Argument::proof(
    "The best response to never deferring lies strictly between 0 and ψ at every state. So does \
     the best response to any rising line that does.",
    || {
        let model = any_model().with_waiting(Waiting::Quadratic);
        let goals = [Affine::zero(), any_inside(&model)]
            .iter()
            .flat_map(|rule| inside(&model, &nash_step(&model, rule)))
            .collect();
        (model, goals)
    },
);

/// The goals that the limit of the best responses lies inside (0, ψ), and is the best response to
/// itself.
fn own_best_reply(model: Model<Symbol>, price: fn(&Symbol, &Symbol) -> Symbol) -> super::Goals {
    let ((p, psi, d), rule, x) = (model.p_psi_d(), nash_limit(&model), &amount(&model, "x/ψ"));
    let cost = |u: &Symbol| {
        (&psi - u) * (&psi - u + x) + u * (u + &p * (&psi - rule.at(u))) + price(&d, u)
    };
    let (u, best) = (&amount(&model, "u/ψ"), &rule.at(x));
    let mut goals = vec![
        Goal::equal(
            cost(u) - cost(best),
            (u - best).squared() / (2 * &rule.slope),
        ),
        Goal::less(0, &rule.slope),
    ];
    goals.extend(inside(&model, &rule));
    (model, goals)
}

const OWN_BEST_REPLY: &str = "If the successor follows the line, the line gives the best action: \
    any other costs more, by a positive multiple of the square of their difference. The line lies \
    strictly between 0 and ψ.";

pub(in crate::claims) const EQUILIBRIUM: Argument = Argument::proof(OWN_BEST_REPLY, || {
    own_best_reply(model_in_a_prime(), |d, u| d * u * u)
});

pub(in crate::claims) const LINEAR_FOREVER: Argument = Argument::proof(
    "For d < 2(1 − p)ψ, the line solves the Bellman equation, and lies strictly between 0 and ψ.",
    || {
        forever(
            with_d(
                &model_in_s(),
                2 * model_in_s().q() * model_in_s().demand() * fraction("w"),
                Waiting::Linear,
            ),
            |d, u| d * u,
        )
    },
);

pub(in crate::claims) const LINEAR_PLANS: Argument = Argument::proof(
    "Plan n is the cheapest way for n requests in a row to defer. For every n, our formula for \
     plan n + 1 gives the best deferral if plan n follows, and gives its cost correctly. At the \
     state where one takes over from the other, the two have the same action and the same cost. \
     The formulas that join two plans into a longer one keep the relations among a plan's four \
     coefficients.",
    || {
        let model = any_model().with_waiting(Waiting::Linear);
        let q = &model.q();
        let plan = |d: Symbol, t: Symbol| {
            let g = &d * &d - 2 * &t - q * &t * &t;
            Plan {
                h: (&d - &g) / q,
                g,
                d,
                t,
            }
        };
        let (this, other) = (
            plan(not_negative("D"), not_negative("T")),
            plan(not_negative("D′"), not_negative("T′")),
        );
        let (next, joined) = (this.next(&model), this.then(&other, &model));
        let (x, u, epoch) = (
            &amount(&model, "x/ψ"),
            &amount(&model, "u/ψ"),
            &-(drift(&model) * next.next(&model).t),
        );
        let [before, after] = [&this, &next].map(|plan| plan.relative_cost(&model));
        let mut goals = vec![
            bellman_identity(
                &model,
                model.waiting_cost() * u,
                &before,
                &next.rule(&model),
                after.at(x),
            ),
            Goal::equal(this.rule(&model).at(epoch), next.rule(&model).at(epoch)),
            Goal::equal(before.at(epoch), after.at(epoch)),
        ];
        for Plan { d, t, g, h } in [next, joined] {
            let due = plan(d, t);
            goals.extend([Goal::equal(g, due.g), Goal::equal(h, due.h)]);
        }
        (model, goals)
    },
);

pub(in crate::claims) const LINEAR_EQUILIBRIUM: Argument = Argument::proof(
    "For d < (2 − p)ψ the line lies strictly between 0 and ψ, and is the only best response to \
     itself.",
    || {
        let (p, psi, _) = model_in_r().p_psi_d();
        own_best_reply(
            with_d(
                &model_in_r(),
                (2 - p) * psi * fraction("w"),
                Waiting::Linear,
            ),
            |d, u| d * u,
        )
    },
);
