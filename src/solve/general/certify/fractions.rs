//! Converting problems, functions and rules to fractions. Rounding errors are repaired on the way,
//! so that the results meet the checker's conditions exactly.

use rug::float::Round;
use rug::{Float, Rational};

use crate::certificate::{self, Line, Occasion, Parabola, Piece, Terms};
use crate::model::{CostFunction, Piecewise, Policy, Problem, WHOLE_REQUESTS, Waiting};
use crate::number::{Number, Real};
use crate::{Error, Result};

fn exactly(value: &impl Number) -> Rational {
    let fraction = value
        .to_real()
        .and_then(|value| value.as_rational().cloned());
    fraction.expect("the limits on a problem keep its floats finite")
}

pub(super) fn rounded<S: Number>(value: &Rational) -> S {
    S::from_real(&Real::rational(value.clone()))
}

/// A short fraction that is a little nearer to 0 than `value`, within the rounding of `S`.
fn shortened<S: Number>(value: &Rational) -> Rational {
    let bits = exactly(&S::rounding()).denom().significant_bits() + 3;
    let float = Float::with_val_round(bits, value, Round::Zero).0;
    float.to_rational().expect("a rounded fraction is finite")
}

pub(super) fn terms(problem: &Problem<Real>, deadline: usize) -> Result<Terms> {
    let fraction = |value: &Real| {
        let why = "a certificate holds only fractions, and this problem has a square root in it; \
                   round its numbers to fractions";
        value
            .as_rational()
            .cloned()
            .ok_or_else(|| Error::Undefined(why.into()))
    };
    let sizes = problem
        .sizes()
        .map(|(size, share)| Ok((fraction(size)?, fraction(share)?)));
    Ok(Terms {
        after_idle: fraction(problem.after_idle())?,
        after_busy: fraction(problem.after_busy())?,
        sizes: sizes.collect::<Result<_>>()?,
        deadline,
        waiting: match problem.waiting() {
            Waiting::Fixed => certificate::Waiting::Fixed,
            Waiting::Linear => certificate::Waiting::Linear,
            Waiting::Quadratic => certificate::Waiting::Quadratic,
        },
        d: fraction(problem.waiting_cost())?,
    })
}

/// The pieces that are more than a point, with the last ending exactly at `top`.
fn stretches<'a, S: Number, F>(function: &'a Piecewise<S, F>, top: &Rational) -> Vec<Piece<&'a F>> {
    let pieces = function
        .pieces()
        .iter()
        .filter(|piece| piece.from < piece.to);
    let pieces = pieces.map(|piece| Piece {
        from: exactly(&piece.from),
        to: exactly(&piece.to),
        formula: &piece.formula,
    });
    let mut pieces: Vec<_> = pieces.take_while(|piece| piece.from < *top).collect();
    if let Some(last) = pieces.last_mut() {
        last.to = top.clone();
    }
    pieces
}

/// J up to `top`, which is 0 in the empty system.
pub(super) fn cost<S: Number>(
    cost: Option<&CostFunction<S>>,
    top: &Rational,
) -> Vec<Piece<Parabola>> {
    let pieces = cost.into_iter().flat_map(|cost| stretches(cost, top));
    let pieces = pieces.map(|Piece { from, to, formula }| {
        let [square, linear, constant] =
            [&formula.square, &formula.linear, &formula.constant].map(exactly);
        let formula = Parabola {
            square,
            linear,
            constant,
        };
        Piece { from, to, formula }
    });
    [Piece::at_zero(Parabola::default())]
        .into_iter()
        .chain(pieces)
        .collect()
}

/// The rule for the loads up to `top`. By rounding, `best` may fall a little, or leave slightly
/// more than the load, than the deadline allows, or than a whole number of requests. Each piece is
/// corrected where it does.
pub(super) fn rule<S: Number>(
    terms: &Terms,
    occasion: &Occasion,
    best: &Policy<S>,
    top: &Rational,
) -> Vec<Piece<Line>> {
    let (work, allowance) = (terms.work(occasion.0[0]), terms.allowance(occasion));
    let has_fee = terms.waiting == certificate::Waiting::Fixed && terms.d > 0;
    let borders = terms
        .waiting_cost(&allowance)
        .into_iter()
        .map(|piece| piece.to);
    let borders: Vec<_> = borders.filter(|_| has_fee).collect();
    let (mut pieces, mut left) = (vec![Piece::at_zero(Line::default())], Rational::new());
    for Piece { from, to, formula } in stretches(best, top) {
        let middle = formula.at(&rounded(&((from.clone() + &to) / 2))).to_f64();
        let ceiling = borders
            .iter()
            .find(|border| **border >= middle * (1.0 - WHOLE_REQUESTS));
        let ceiling = ceiling.unwrap_or(&allowance);
        let within = |action: Rational, load: &Rational, floor: &Rational| {
            action.min(ceiling.min(load).clone()).max(floor.clone())
        };
        // No load is below this slot's own work, so any rule will do there.
        let mut line = match to < work {
            true => Line::default(),
            false => Line::new(exactly(&formula.slope), exactly(&formula.intercept)),
        };
        let ends = [line.at(&from), line.at(&to)];
        let first = within(ends[0].clone(), &from, &left);
        let last = within(ends[1].clone(), &to, &first);
        if [&first, &last] != ends.each_ref() {
            // The slope is rounded towards 0, which keeps the end in range.
            let slope = shortened::<S>(&((last - &first) / (to.clone() - &from)));
            line = Line::new(&slope, first - slope.clone() * &from);
        }
        left = line.at(&to);
        match &mut pieces[..] {
            [_, .., before] if before.formula == line => before.to = to,
            _ => pieces.push(Piece {
                from,
                to,
                formula: line,
            }),
        }
    }
    pieces
}
