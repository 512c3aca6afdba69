//! Section 4: best replies, the sequences ã and b̃, and the thresholds of the game.

use super::{Argument, amount, any_model, fraction, model_in_r, positive, with_root_of_fee};
use crate::formulas::borders::{fee_for_lone_threshold, fee_for_nash_threshold};
use crate::formulas::{corner, lone_threshold, nash_limit, nash_step, nash_threshold};
use crate::symbolic::{Goal, Range, Symbol};
use crate::{Affine, Model, Scalar};

/// What an agent pays before the fee, if it finds `x` and defers `u` to one who defers `next`.
fn service(model: &Model<Symbol>, x: &Symbol, u: &Symbol, next: Symbol) -> Symbol {
    let (p, psi, _) = model.p_psi_d();
    (&psi - u) * (&psi - u + x) + u * (u + p * (psi - next))
}

/// What deferring `u` to a successor who follows `rule` costs more than serving in full.
fn extra_cost(model: &Model<Symbol>, rule: &Affine<Symbol>, x: &Symbol, u: &Symbol) -> Symbol {
    service(model, x, u, rule.at(u)) + model.waiting_cost() - service(model, x, &0.into(), 0.into())
}

/// That extra cost for the best u, if the bounds on an action are ignored.
fn least_extra_cost(model: &Model<Symbol>, rule: &Affine<Symbol>, x: &Symbol) -> Symbol {
    extra_cost(model, rule, x, &nash_step(model, rule).at(x))
}

/// Any rule between zero and the limit, in both coefficients.
fn below_the_limit(model: &Model<Symbol>) -> Affine<Symbol> {
    let (limit, share) = (nash_limit(model), |name| {
        Symbol::variable(name, Range::between(0, 1).closed())
    });
    Affine::new(limit.slope * share("y"), limit.intercept * share("z"))
}

pub(in crate::claims) const A_TILDE: Argument = Argument::proof(
    "ã∞ is a fixed point of the recursion, has the printed form, and lies between 1/4 and 1/3. \
     From any a in [0, ã∞), the next term is larger, still below ã∞, and less than half as far \
     from it.",
    || {
        let model = model_in_r();
        let (p, limit) = (model.arrival_probability(), nash_limit(&model));
        let step = |a: &Symbol| nash_step(&model, &Affine::new(a.clone(), 0.into())).slope;
        let mut goals = vec![
            Goal::equal(step(&limit.slope), &limit.slope),
            Goal::equal(&limit.slope, 1 / p - (4 - 2 * p).sqrt() / (2 * p)),
            Goal::less(1, 4 * &limit.slope),
            Goal::less(3 * &limit.slope, 1),
        ];
        for a in [0.into(), &limit.slope * fraction("y")] {
            let next = step(&a);
            goals.extend([
                Goal::less(&next, &limit.slope),
                Goal::less(2 * (&limit.slope - next), &limit.slope - a),
            ]);
        }
        (model, goals)
    },
);

pub(in crate::claims) const B_TILDE: Argument = Argument::proof(
    "b̃∞ is a fixed point of the recursion. Start from (0, 0), or from any pair (a, b) strictly \
     between that and the limits. The next b is then in (0, b̃∞), and the distance \
     b̃∞ − b + 3ψ(ã∞ − a) is more than halved.",
    || {
        let model = model_in_r();
        let limit = nash_limit(&model);
        let distance = |rule: &Affine<Symbol>| {
            &limit.intercept - &rule.intercept + 3 * model.demand() * (&limit.slope - &rule.slope)
        };
        let mut goals = vec![Goal::equal(
            nash_step(&model, &limit).intercept,
            &limit.intercept,
        )];
        for rule in [
            Affine::zero(),
            Affine::new(
                &limit.slope * fraction("y"),
                &limit.intercept * fraction("z"),
            ),
        ] {
            let next = nash_step(&model, &rule);
            goals.extend([
                Goal::less(0, &next.intercept),
                Goal::less(&next.intercept, &limit.intercept),
                Goal::less(2 * distance(&next), distance(&rule)),
            ]);
        }
        (model, goals)
    },
);

pub(in crate::claims) const INSIDE: Argument = Argument::proof(
    "Both inequalities hold at every state, 0 and ψ included.",
    || {
        let model = model_in_r();
        let action = nash_limit(&model).at(&amount(&model, "x/ψ"));
        let goals = vec![Goal::less(0, &action), Goal::less(action, model.demand())];
        (model, goals)
    },
);

pub(in crate::claims) const FIRST_ORDER: Argument = Argument::proof(
    "Let the successor follow any line whose coefficients lie between 0 and those of ã∞u + b̃∞. If \
     the bounds on an action are ignored, the recursion's next line then gives the best deferral: \
     any other costs more, by a positive multiple of the square of their difference. Our formula \
     for an agent's cost agrees with the paper's.",
    || {
        let model = model_in_r();
        let (rule, x, u) = (
            below_the_limit(&model),
            &amount(&model, "x/ψ"),
            &amount(&model, "u/ψ"),
        );
        let (reply, paid) = (nash_step(&model, &rule), extra_cost(&model, &rule, x, u));
        let loss = (u - reply.at(x)).squared() / (2 * &reply.slope);
        let goals = vec![
            Goal::equal(&paid - least_extra_cost(&model, &rule, x), loss),
            Goal::less(0, reply.slope),
            Goal::equal(model.deferral_price(&rule).at(u) - x * u, paid),
        ];
        (model, goals)
    },
);

/// The model with √(2ã∞d) as a variable.
fn model_in_root_of_fee() -> Model<Symbol> {
    with_root_of_fee(&model_in_r(), 2 * nash_limit(&model_in_r()).slope)
}

pub(in crate::claims) const INDIFFERENCE: Argument = Argument::proof(
    "Compared with serving in full, the best deferral saves x − x∞ times a factor that is positive \
     at every state. So it pays exactly above x∞.",
    || {
        let model = model_in_root_of_fee();
        let (rule, threshold, x) = (
            nash_limit(&model),
            nash_threshold(&model),
            &amount(&model, "x/ψ"),
        );
        let factor = (rule.at(x) + rule.at(&threshold)) / 2;
        let goals = vec![
            Goal::equal(
                least_extra_cost(&model, &rule, x),
                (&threshold - x) * &factor,
            ),
            Goal::less(0, factor),
            Goal::equal(
                fee_for_nash_threshold(&model, &threshold),
                model.waiting_cost(),
            ),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const CORNER: Argument = Argument::proof(
    "Our formula for t gives the state at which an agent is indifferent between serving in full \
     and deferring t to a successor who also defers t. At d = ψ² that state is ψ.",
    || {
        let (p, psi, _) = any_model().p_psi_d();
        let at = |t: &Symbol| {
            Model::unchecked(
                p.clone(),
                psi.clone(),
                (2 - &p) * &psi * t - (1 - &p) * t * t,
            )
        };
        let t = &(&psi * fraction("t/ψ"));
        let model = at(t);
        let goals = vec![
            Goal::equal(corner(&model), t),
            Goal::equal(extra_cost(&model, &Affine::constant(t.clone()), t, t), 0),
            Goal::equal(at(&psi).waiting_cost(), psi.clone().squared()),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const ALONE: Argument = Argument::proof(
    "Against a successor who never defers, deferring pays above the state √(8d) − (2 − p)ψ. That \
     state is ψ when 8d = (3 − p)²ψ².",
    || {
        let model = with_root_of_fee(&any_model(), 8.into());
        let ((p, psi, d), x) = (model.p_psi_d(), lone_threshold(&model));
        let goals = vec![
            Goal::equal(least_extra_cost(&model, &Affine::zero(), &x), 0),
            Goal::less(
                least_extra_cost(&model, &Affine::zero(), &(&x + positive("z"))),
                0,
            ),
            Goal::equal(fee_for_lone_threshold(&model, &x), d),
            Goal::equal(
                8 * fee_for_lone_threshold(&model, &psi),
                ((3 - p) * &psi).squared(),
            ),
        ];
        (model, goals)
    },
);

/// The goal that an agent's cost of serving in full is `stated`, a function of ψ and x.
fn in_full(stated: fn(&Symbol, &Symbol) -> Symbol) -> super::Goals {
    let model = any_model();
    let x = &amount(&model, "x/ψ");
    let goal = Goal::equal(
        stated(model.demand(), x),
        service(&model, x, &0.into(), amount(&model, "u/ψ")),
    );
    (model, vec![goal])
}

pub(in crate::claims) const CONDITION_AS_PRINTED: Argument = Argument::refutation(
    "As printed, an agent who serves in full pays (ψ + x)² + c. Here c is taken to be 0, the only \
     value that is right at x = 0.",
    || in_full(|psi, x| (psi + x).squared()),
);

pub(in crate::claims) const CONDITION: Argument = Argument::proof(
    "An agent who serves in full pays ψ(ψ + x), whatever its successor does.",
    || in_full(|psi, x| psi * (psi + x)),
);

/// The two costs in the equation for C₀, with the least value of the second.
fn first_stage(model: &Model<Symbol>, x: &Symbol) -> [Symbol; 2] {
    let (_, psi, d) = model.p_psi_d();
    let u = (x + 2 * &psi) / 4;
    [
        &psi * (&psi + x),
        (&psi - &u) * (psi - &u + x) + u.squared() + d,
    ]
}

pub(in crate::claims) const FIRST_STAGE_AS_PRINTED: Argument = Argument::refutation(
    "As printed, the product is an agent's least cost. If so, it would be below the cost of \
     serving in full plus any z > 0.",
    || {
        let model = any_model();
        let [in_full, deferring] = first_stage(&model, &amount(&model, "x/ψ"));
        (
            model,
            vec![Goal::less(&in_full * deferring, in_full + positive("z"))],
        )
    },
);

pub(in crate::claims) const FIRST_STAGE: Argument = Argument::proof(
    "The two costs are those of serving in full and of the best deferral, when no request follows.",
    || {
        let (_, psi, d) = any_model().p_psi_d();
        let last = Model::unchecked(0.into(), psi, d);
        let x = &amount(&last, "x/ψ");
        let [in_full, deferring] = first_stage(&last, x);
        let goals = vec![
            Goal::equal(&in_full, service(&last, x, &0.into(), 0.into())),
            Goal::equal(
                deferring - in_full,
                least_extra_cost(&last, &Affine::zero(), x),
            ),
        ];
        (any_model(), goals)
    },
);
