//! The law of a renewal cycle, and its mean.

use super::{Argument, any_model, fraction, positive};
use crate::formulas::renewal_mean;
use crate::number::power;
use crate::symbolic::{Goal, Symbol};
use crate::{Model, Scalar};

/// The chance of a cycle of `j` slots. For n = 1, 2, …, it computes the chance that the next run starts
/// exactly n slots after a busy slot, and the same chance after an idle one.
fn chance(model: &Model<Symbol>, j: usize) -> Symbol {
    let (p, q) = (model.arrival_probability(), &model.q());
    let start = (Symbol::int(0), p.clone());
    (1..j)
        .fold(start, |(busy, idle), _| (p * busy + q * &idle, q * idle))
        .0
}

/// The goals that the sum over k of p^`exponent(j, k)`·(1 − p)ʲ⁻ᵏ is the chance of a cycle of j
/// slots.
fn law(exponent: fn(usize, usize) -> usize) -> super::Goals {
    let model = any_model();
    let (p, q) = (model.arrival_probability(), &model.q());
    let sum = |j| {
        (1..j).fold(Symbol::int(0), |sum, k| {
            sum + power(p, exponent(j, k)) * power(q, j - k)
        })
    };
    let goals = (2..=12)
        .map(|j| Goal::equal(sum(j), chance(&model, j)))
        .collect();
    (model, goals)
}

pub(in crate::claims) const MEAN: Argument = Argument::proof(
    "This sums the series for the mean, and m is the formula. Suppose that no new run starts in \
     the first n slots. Let b = pⁿ be the chance of that with slot n busy, and i the chance with \
     slot n idle. The first n terms of the series then add up to m minus b(n + m) + i(n + 1/p). \
     That holds at n = 0, and from each n to the next this remainder falls by exactly the next \
     term.",
    || {
        let model = any_model();
        let (p, q, mean) = (
            model.arrival_probability(),
            &model.q(),
            &renewal_mean(&model),
        );
        let (n, b, i) = (&positive("n"), &fraction("b"), &fraction("i"));
        let shortfall = |n: &Symbol, b: &Symbol, i: &Symbol| b * (n + mean) + i * (n + 1 / p);
        let step = shortfall(n, b, i) - shortfall(&(n + 1), &(p * b), &(q * (b + i)));
        let goals = vec![
            Goal::equal(shortfall(&0.into(), &1.into(), &0.into()), mean),
            Goal::equal(step, (n + 1) * p * i),
        ];
        (model, goals)
    },
);

pub(in crate::claims) const LAW_AS_PRINTED: Argument = Argument::refutation(
    "As printed, with pʲ, the sum is the chance of a cycle of j slots.",
    || law(|j, _| j),
);

pub(in crate::claims) const LAW: Argument = Argument::proof(
    "With pᵏ, the sum is the chance of a cycle of j slots, for each j up to 12.",
    || law(|_, k| k),
);

pub(in crate::claims) const SUM_AS_PRINTED: Argument = Argument::refutation(
    "As printed, the closed form is the chance of a cycle of 3 slots.",
    || {
        let model = any_model();
        let (p, q) = (model.arrival_probability(), &model.q());
        let goal = Goal::equal(p * q * (q * q - p * p) / (1 - 2 * p), chance(&model, 3));
        (model, vec![goal])
    },
);

pub(in crate::claims) const SUM: Argument = Argument::proof(
    "Multiplied through by 1 − 2p, the closed form is right at j = 2, and obeys the recursion \
     P(j + 1) = (1 − p)(P(j) + pʲ) for every j. At p = 1/2, the corrected form (j − 1)/2ʲ obeys \
     that recursion too.",
    || {
        let model = any_model();
        let (p, q) = (model.arrival_probability(), &model.q());
        // These stand for pʲ⁻¹, (1 − p)ʲ⁻¹ and j.
        let (b, i, j) = (&fraction("b"), &fraction("i"), &positive("j"));
        let scaled = |b: &Symbol, i: &Symbol| p * q * (i - b);
        let at_half = |j: &Symbol, b: &Symbol| (j - 1) * b / 2;
        let goals = vec![
            Goal::equal(scaled(p, q), (1 - 2 * p) * chance(&model, 2)),
            Goal::equal(
                scaled(&(p * b), &(q * i)),
                q * (scaled(b, i) + (1 - 2 * p) * p * b),
            ),
            Goal::equal(at_half(&(j + 1), &(b / 2)), (at_half(j, b) + b / 2) / 2),
        ];
        (model, goals)
    },
);
