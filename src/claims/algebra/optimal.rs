//! Section 3: one step against a quadratic, the sequences ā and b̄, and their limits.

use super::{
    Argument, amount, any_model, fraction, model_in_s, not_negative, positive, with_p,
    with_root_of_fee,
};
use crate::formulas::borders::probability_of_always_defer_border;
use crate::formulas::plans::forever_rule;
use crate::formulas::{
    Continuation, always_defer_border, always_defer_bound, limit_threshold, never_defer_border,
    never_defer_bound, optimal_first, optimal_limit, optimal_step, threshold, whole_threshold,
};
use crate::symbolic::{Goal, Range, Symbol};
use crate::{Model, Scalar};

/// Any later cost a·u² + b·u with a, b ≥ 0.
fn any_later() -> Continuation<Symbol> {
    Continuation {
        a: not_negative("a"),
        b: not_negative("b"),
    }
}

/// The later cost u² of the last request.
fn last_later_cost() -> Continuation<Symbol> {
    Continuation {
        a: 1.into(),
        b: 0.into(),
    }
}

/// What deferring `u` at `x` costs in excess of serving in full, fee included.
fn extra_cost(
    model: &Model<Symbol>,
    later: &Continuation<Symbol>,
    x: &Symbol,
    u: &Symbol,
) -> Symbol {
    let (_, psi, d) = model.p_psi_d();
    (&psi + x - u).squared() + d + &later.a * u * u + &later.b * u - (psi + x).squared()
}

/// That extra cost for the best u, if the bounds on an action are ignored.
fn least_extra_cost(model: &Model<Symbol>, later: &Continuation<Symbol>, x: &Symbol) -> Symbol {
    extra_cost(model, later, x, &later.rule(model).at(x))
}

pub(in crate::claims) const FIRST_ORDER: Argument = Argument::proof(
    "For any a, b ≥ 0, if the bounds on an action are ignored, (x + ψ − b/2)/(1 + a) is the best \
     deferral: any other costs more, by 1 + a times the square of their difference.",
    || {
        let (model, later) = (any_model(), any_later());
        let (x, u) = (&amount(&model, "x/ψ"), &amount(&model, "u/ψ"));
        let loss = (1 + &later.a) * (u - later.rule(&model).at(x)).squared();
        let goal = Goal::equal(
            extra_cost(&model, &later, x, u) - least_extra_cost(&model, &later, x),
            loss,
        );
        (model, vec![goal])
    },
);

pub(in crate::claims) const INDIFFERENCE: Argument = Argument::proof(
    "At x = θ(a, b) that action costs the same as serving in full, and at every larger x it costs \
     less. The lemma's other threshold plays the same part for the action ψ.",
    || {
        let later = any_later();
        let model = with_root_of_fee(&any_model(), 1 + &later.a);
        let (theta, whole, psi) = (
            threshold(&model, &later),
            whole_threshold(&model, &later),
            model.demand(),
        );
        let goals = vec![
            Goal::equal(least_extra_cost(&model, &later, &theta), 0),
            Goal::less(
                least_extra_cost(&model, &later, &(theta + positive("z"))),
                0,
            ),
            Goal::equal(extra_cost(&model, &later, &whole, psi), 0),
            Goal::less(extra_cost(&model, &later, &(whole + positive("z")), psi), 0),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const CAP: Argument = Argument::proof(
    "The formula can be written as ψ − (aψ + b/2 − x)/(1 + a), so it is at most ψ wherever \
     x ≤ aψ + b/2.",
    || {
        let (model, later) = (any_model(), any_later());
        let (psi, x) = (model.demand(), &amount(&model, "x/ψ"));
        let goal = Goal::equal(
            later.rule(&model).at(x),
            psi - (&later.a * psi + &later.b / 2 - x) / (1 + &later.a),
        );
        (model, vec![goal])
    },
);

/// Lemma 3.3 for the coefficient that `part` picks.
fn decreases_to_its_limit(part: fn(&Continuation<Symbol>) -> &Symbol) -> super::Goals {
    let model = model_in_s();
    let (first, limit) = (optimal_first(&model), optimal_limit(&model));
    let second = optimal_step(&model, &first);
    // Any two pairs, one above the other, with a ≥ 0 and b ≤ 2ψ.
    let low = Continuation {
        a: not_negative("a"),
        b: 2 * model.demand() - not_negative("c") - positive("z"),
    };
    let high = Continuation {
        a: &low.a + positive("y"),
        b: &low.b + positive("z"),
    };
    let (low, high) = (optimal_step(&model, &low), optimal_step(&model, &high));
    let goals = vec![
        Goal::equal(part(&optimal_step(&model, &limit)), part(&limit)),
        Goal::less(part(&limit), part(&second)),
        Goal::less(part(&second), part(&first)),
        Goal::less(&first.b, 2 * model.demand()),
        Goal::less(part(&low), part(&high)),
    ];
    (model, goals)
}

pub(in crate::claims) const A_BAR: Argument = Argument::proof(
    "ā∞ is a fixed point of the recursion, ā∞ < ā₁ < ā₀, and a larger term has a larger next term. \
     So by induction the terms fall, and stay above ā∞.",
    || decreases_to_its_limit(|later| &later.a),
);

pub(in crate::claims) const B_BAR: Argument = Argument::proof(
    "b̄∞ is a fixed point of the recursion, and b̄∞ < b̄₁ < b̄₀ < 2ψ. While b is at most 2ψ, a \
     pair (a, b) that is larger in both parts has a larger next b. So by induction the terms \
     fall, and stay above b̄∞.",
    || decreases_to_its_limit(|later| &later.b),
);

pub(in crate::claims) const CONTRACTION: Argument = Argument::proof(
    "Each step of the recursion multiplies 2ψ(a − ā∞) + b − b̄∞ by p/(1 + a), which is below 1. So \
     both a − ā∞ and b − b̄∞ tend to 0.",
    || {
        let (model, later) = (model_in_s(), any_later());
        let limit = optimal_limit(&model);
        let distance = |pair: &Continuation<Symbol>| {
            2 * model.demand() * (&pair.a - &limit.a) + &pair.b - &limit.b
        };
        let shrunk = distance(&later) * model.arrival_probability() / (1 + &later.a);
        let goal = Goal::equal(distance(&optimal_step(&model, &later)), shrunk);
        (model, vec![goal])
    },
);

pub(in crate::claims) const LIMIT_IDENTITY: Argument =
    Argument::proof("The two sides are equal.", || {
        let model = model_in_s();
        let limit = optimal_limit(&model);
        let goal = Goal::equal(limit.a * model.demand() + limit.b / 2, model.demand());
        (model, vec![goal])
    });

pub(in crate::claims) const NEVER: Argument = Argument::proof(
    "The hypothesis is equivalent to d being above (2 − p)²ψ²/2, the border that our solver uses. \
     For any such d, if later requests never defer, then no deferral pays at any state.",
    || {
        let rooted = with_root_of_fee(&any_model(), 2.into());
        let (p, psi, d) = rooted.p_psi_d();
        let on_the_bound = Model::unchecked(p.clone(), never_defer_bound(&rooted), d.clone());
        let model = Model::unchecked(p, psi, never_defer_border(&rooted) + positive("z"));
        let cheapest = least_extra_cost(&model, &optimal_first(&model), &amount(&model, "x/ψ"));
        (
            model,
            vec![
                Goal::equal(never_defer_border(&on_the_bound), d),
                Goal::less(0, cheapest),
            ],
        )
    },
);

pub(in crate::claims) const EQUIVALENCE: Argument = Argument::proof(
    "θ(ā∞, b̄∞) is ā∞ times the amount by which ψ falls short of the theorem's bound. So θ ≥ 0 \
     exactly in the second case. Our formulas for θ and for the fee at that bound agree with the \
     paper's.",
    || {
        let limit = optimal_limit(&model_in_s());
        let model = with_root_of_fee(&model_in_s(), 1 + &limit.a);
        let ((p, psi, d), theta, bound) = (
            model.p_psi_d(),
            threshold(&model, &limit),
            always_defer_bound(&model),
        );
        let goals = vec![
            Goal::equal(&theta, &limit.a * (&bound - psi)),
            Goal::less(0, limit.a),
            Goal::equal(limit_threshold(&model), theta),
            Goal::equal(
                always_defer_border(&Model::unchecked(p, bound, d.clone())),
                d,
            ),
        ];
        (model, goals)
    },
);

/// The goal that the cost of deferring in the recursion at k = 0 is that in the equation for J₀.
/// `join` combines the cost of service with the fee.
fn recursion(join: fn(Symbol, Symbol) -> Symbol) -> super::Goals {
    let model = any_model();
    let ((p, psi, d), x, u) = (
        model.p_psi_d(),
        &amount(&model, "x/ψ"),
        &amount(&model, "u/ψ"),
    );
    let inner = join((&psi + x - u).squared(), d) + p * u * u + model.q() * u * u;
    let goal = Goal::equal(
        inner,
        extra_cost(&model, &last_later_cost(), x, u) + (psi + x).squared(),
    );
    (model, vec![goal])
}

pub(in crate::claims) const RECURSION_AS_PRINTED: Argument = Argument::refutation(
    "As printed, the recursion at k = 0 is the paper's equation for J₀.",
    || recursion(|service, fee| service * fee),
);

pub(in crate::claims) const RECURSION: Argument = Argument::proof(
    "With the plus sign, the recursion at k = 0 is the paper's equation for J₀.",
    || recursion(|service, fee| service + fee),
);

pub(in crate::claims) const QUADRATIC_AS_PRINTED: Argument = Argument::refutation(
    "As printed, J₀ is one quadratic, so serving in full and the best deferral cost the same at \
     every state.",
    || {
        let model = any_model();
        let goal = Goal::equal(
            least_extra_cost(&model, &last_later_cost(), &amount(&model, "x/ψ")),
            0,
        );
        (model, vec![goal])
    },
);

pub(in crate::claims) const QUADRATIC: Argument = Argument::proof(
    "Each piece of the cost stays quadratic. If a request defers against the later cost au² + bu, \
     the request before it faces a later cost whose coefficients follow from (a, b) by the \
     recursion for ā and b̄. If it is served in full, they are (ā₀, b̄₀).",
    || {
        let (model, later) = (any_model(), any_later());
        let ((p, psi, _), x) = (model.p_psi_d(), &amount(&model, "x/ψ"));
        let in_full = &p * (x * x + 2 * psi * x) + model.q() * x * x;
        let deferring = &in_full
            + p * (least_extra_cost(&model, &later, x)
                - least_extra_cost(&model, &later, &0.into()));
        let at_x = |pair: Continuation<Symbol>| pair.a * x * x + pair.b * x;
        let goals = vec![
            Goal::equal(in_full, at_x(optimal_first(&model))),
            Goal::equal(deferring, at_x(optimal_step(&model, &later))),
        ];
        (model, goals)
    },
);

/// The goal that at x = θ(a₁₁, b₁₁), deferring to a request that defers too costs the same as
/// serving in full. θ is computed from one fee, and `true_fee` gives the model's actual fee from
/// the model with that one.
fn one_stage_threshold(true_fee: fn(&Model<Symbol>) -> Symbol) -> super::Goals {
    let later = optimal_step(&any_model(), &last_later_cost());
    let rooted = with_root_of_fee(&any_model(), 1 + &later.a);
    let (p, psi, _) = rooted.p_psi_d();
    let model = Model::unchecked(p.clone(), psi, true_fee(&rooted));
    let constant = p * least_extra_cost(&model, &last_later_cost(), &0.into());
    let goal = Goal::equal(
        least_extra_cost(&model, &later, &threshold(&rooted, &later)) + constant,
        0,
    );
    (model, vec![goal])
}

pub(in crate::claims) const ONE_STAGE_AS_PRINTED: Argument = Argument::refutation(
    "As printed, at x = θ(a₁₁, b₁₁) serving in full costs the same as deferring, if the next \
     request defers too.",
    || one_stage_threshold(|model| model.waiting_cost().clone()),
);

pub(in crate::claims) const ONE_STAGE: Argument = Argument::proof(
    "With d + p(d − ψ²/2) in place of d in θ, those two costs are equal.",
    || {
        one_stage_threshold(|mended| {
            let (p, psi, fee) = mended.p_psi_d();
            (fee + &p * psi.squared() / 2) / (1 + p)
        })
    },
);

pub(in crate::claims) const CAPS_AS_PRINTED: Argument =
    Argument::refutation("As printed, a₁₀ψ + b₁₀ = ψ.", || {
        let model = any_model();
        let first = optimal_first(&model);
        let goal = Goal::equal(first.a * model.demand() + first.b, model.demand());
        (model, vec![goal])
    });

pub(in crate::claims) const CAPS: Argument =
    Argument::proof("Both corrected relations hold.", || {
        let model = any_model();
        let psi = model.demand();
        let [first, second] = [
            optimal_first(&model),
            optimal_step(&model, &last_later_cost()),
        ]
        .map(|later| later.a * psi + later.b / 2);
        let goals = vec![Goal::less(psi, first), Goal::equal(second, psi)];
        (model, goals)
    });

pub(in crate::claims) const FICTITIOUS_AS_PRINTED: Argument = Argument::refutation(
    "As printed, with a constant in place of pJ′(u), the paper's policy minimises the right side \
     of the equation.",
    || {
        let model = model_in_s();
        let (later, x) = (
            Continuation {
                a: model.q(),
                b: 0.into(),
            },
            &amount(&model, "x/ψ"),
        );
        let goal = Goal::equal(later.rule(&model).at(x), forever_rule(&model).at(x));
        (model, vec![goal])
    },
);

pub(in crate::claims) const HEURISTIC_AS_PRINTED: Argument = Argument::refutation(
    "As printed, a request of under half the mean size defers a positive amount from an empty \
     system.",
    || {
        let model = model_in_s();
        let (p, psi, _) = model.p_psi_d();
        // A fee for which the heuristic's own hypothesis holds.
        let model = Model::unchecked(p.clone(), psi.clone(), always_defer_border(&model) / 2);
        let small = Model::unchecked(
            p,
            psi * Symbol::variable("ψᵢ/ψ", Range::between(0, (1, 2))),
            model.waiting_cost().clone(),
        );
        let goal = Goal::less(0, optimal_limit(&model).rule(&small).intercept);
        (model, vec![goal])
    },
);

pub(in crate::claims) const BORDER_AS_PRINTED: Argument = Argument::refutation(
    "As printed, at ψ = 2 and d = 1 always deferring does not pay for any p from 0.580096 up.",
    || {
        let s = Symbol::variable("s", Range::between(0, (648, 1000)));
        let model = Model::unchecked(1 - s.squared(), 2.into(), 1.into());
        let goal = Goal::less(always_defer_border(&model), 1);
        (model, vec![goal])
    },
);

pub(in crate::claims) const BORDER: Argument = Argument::proof(
    "The fee below which an empty system should defer falls as p rises. Our closed form for the \
     border in p is the inverse of that function.",
    || {
        let model = model_in_s();
        let (p, psi, _) = model.p_psi_d();
        let busier = with_p(1 - (fraction("s") * fraction("y")).squared());
        let on_the_border = Model::unchecked(p.clone(), psi, always_defer_border(&model));
        let goals = vec![
            Goal::less(always_defer_border(&busier), always_defer_border(&model)),
            Goal::equal(probability_of_always_defer_border(&on_the_border), p),
        ];
        (model, goals)
    },
);
