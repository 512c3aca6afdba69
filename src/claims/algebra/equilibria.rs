//! The steps of `docs/other-equilibria.md`, with ψ = 1: staircases, the worst equilibrium, and ties.

use super::{Argument, fraction, positive};
use crate::symbolic::{Goal, Range, Symbol};
use crate::{Affine, Model, Scalar};

fn model_with_unit_size() -> Model<Symbol> {
    Model::unchecked(fraction("p"), 1.into(), positive("d"))
}

/// What an agent saves before the fee, if it finds `x` and defers `u` to one who defers `next`.
fn saving(model: &Model<Symbol>, x: &Symbol, u: &Symbol, next: &Symbol) -> Symbol {
    x * u + model.waiting_cost() - model.deferral_price(&Affine::constant(next.clone())).at(u)
}

pub(in crate::claims) const COST_OF_A_RUN: Argument = Argument::proof(
    "Take ψ = 1. A request that finds a and defers b costs 1 + d − 2(b − a)(1 − b), plus a term \
     a² − pb² that cancels in the sum over a run. Now let a and b be the first two actions of a \
     run. The highest fee at which the first agent defers a exceeds 2(1 − p)a(1 − a) by \
     pa(1 + b − 2a).",
    || {
        let (model, a, b) = (model_with_unit_size(), &fraction("a"), &fraction("b"));
        let (p, _, d) = model.p_psi_d();
        let cost = model.stage_cost(&Affine::constant(b.clone()), true).at(a);
        let fee = saving(&model, &0.into(), a, b);
        let goals = vec![
            Goal::equal(cost, 1 + d - 2 * (b - a) * (1 - b) + a * a - &p * b * b),
            Goal::equal(fee - 2 * model.q() * a * (1 - a), p * a * (1 + b - 2 * a)),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const STAIRS: Argument = Argument::proof(
    "Take ψ = 1, and three successive states a, b and c of a run. An agent at a gains \
     pb(c − b) − (b − a)(a − (2 − p)(1 − b)) by deferring b in place of a. The energy that \
     docs/other-equilibria.md defines rises by that gain plus (b − a)²/2.",
    || {
        let (model, [a, b, c]) = (model_with_unit_size(), &["a", "b", "c"].map(fraction));
        let p = model.arrival_probability();
        let gain = saving(&model, a, b, c) - saving(&model, a, a, b);
        let energy = |y: &Symbol, next| saving(&model, &0.into(), y, next) + y * y / 2;
        let goals = vec![
            Goal::equal(&gain, p * b * (c - b) - (b - a) * (a - (2 - p) * (1 - b))),
            Goal::equal(&gain, energy(b, c) - energy(a, b) - (b - a).squared() / 2),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const REDUCTION: Argument = Argument::proof(
    "The upper bound uses three more facts, with ψ = 1. Where successive states a and b have \
     a + 2b ≥ 2, the bound on the next step is at least what it is at p = 1. If b > 2/3, \
     3a < 1 + b and p > 1/3, raising a by (1 − p)(1 − b) lowers a(1 + b − 2a) by less than \
     (1 − p)/3. With s = √(1 − p), 4s²/(1 + s) < 1 + s².",
    || {
        let model = Model::unchecked(
            Symbol::variable("p", Range::between((1, 3), 1)),
            1.into(),
            positive("d"),
        );
        let (p, q) = (model.arrival_probability(), model.q());
        let (b, s) = (
            &Symbol::variable("b", Range::between((2, 3), 1)),
            &fraction("t"),
        );
        let a = &((1 + b) / 3 * fraction("a"));
        let excess = |a: &Symbol| a * (1 + b - 2 * a);
        let ratio = |p: &Symbol| (a - (2 - p) * (1 - b)) / (p * b);
        let goals = vec![
            Goal::equal(ratio(p) - ratio(&1.into()), &q * (a + 2 * b - 2) / (p * b)),
            Goal::less(excess(a) - excess(&(a + &q * (1 - b))), q / 3),
            Goal::less(4 * s * s / (1 + s), 1 + s * s),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const TIES: Argument = Argument::proof(
    "The argument uses two identities, with ψ = 1 and m = 2 − p. First, deferring u to a successor \
     who also defers u saves (u − t)(x + m − m(u + t)) more than doing the same with t. Second, \
     let v = (t + m)/4. An agent at t saves ptv − 2(t − v)² more by deferring t to a successor \
     who defers v than by deferring v to one who serves in full.",
    || {
        let (model, [x, u, t]) = (model_with_unit_size(), &["x", "u", "t"].map(fraction));
        let p = model.arrival_probability();
        let m = &(2 - p);
        let v = &((t + m) / 4);
        let goals = vec![
            Goal::equal(
                saving(&model, x, u, u) - saving(&model, x, t, t),
                (u - t) * (x + m - m * (u + t)),
            ),
            Goal::equal(
                saving(&model, t, t, v) - saving(&model, t, v, &0.into()),
                p * t * v - 2 * (t - v).squared(),
            ),
        ];
        (model, goals)
    },
);
