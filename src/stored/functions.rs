//! Stored policies and cost functions.

use super::document::{Stored, require, with_serde};
use super::numbers::{Reader, Writer, is_exact};
use crate::model::{
    Affine, CostFunction, Cut, MAX_PIECES, Model, Piece, Piecewise, Policy, Quadratic,
};
use crate::number::Number;
use crate::{Error, Result};

pub(super) type PolicyForm = Vec<Piece<String, Affine<String>>>;
pub(super) type CostForm = Vec<Piece<String, Quadratic<String>>>;

fn write_pieces<S: Number, F, G>(
    function: &Piecewise<S, F>,
    to: &mut Writer,
    formula: impl Fn(&F, &mut Writer) -> Result<G>,
) -> Result<Vec<Piece<String, G>>> {
    let pieces = function.pieces().iter().map(|piece| {
        Ok(Piece {
            from: to.number(&piece.from)?,
            to: to.number(&piece.to)?,
            includes_from: piece.includes_from,
            includes_to: piece.includes_to,
            formula: formula(&piece.formula, to)?,
        })
    });
    pieces.collect()
}

/// Checks that the pieces cover an interval from 0, with each state in exactly one of them.
fn read_pieces<S: Number, F, G>(
    pieces: &[Piece<String, G>],
    from: &mut Reader,
    formula: impl Fn(&G, &mut Reader) -> Result<F>,
) -> Result<Piecewise<S, F>> {
    let (mut ends, mut last) = (Vec::with_capacity(pieces.len()), Cut::before(S::int(0)));
    for (number, piece) in (1..).zip(pieces) {
        let mut read = || {
            let start = Cut {
                at: from.number(&piece.from)?,
                after: !piece.includes_from,
            };
            let end = Cut {
                at: from.number(&piece.to)?,
                after: piece.includes_to,
            };
            require(
                start == last,
                "it must start at 0, or just where the piece before it ends",
            )?;
            require(end > start, "there is no state")?;
            Ok((end, formula(&piece.formula, from)?))
        };
        let in_piece = |why: Error| Error::Parse(format!("in piece {number}, {why}"));
        let (end, formula) = read().map_err(in_piece)?;
        ends.push((end.clone(), formula));
        last = end;
    }
    require(
        last.after,
        "there must be a last piece, and it must include its right end",
    )?;
    Ok(Piecewise::from_rising_ends(ends))
}

/// Reads affine pieces, whatever actions they give.
pub(super) fn read_rule<S: Number>(form: &PolicyForm, from: &mut Reader) -> Result<Policy<S>> {
    read_pieces(form, from, |rule, from| {
        Ok(Affine::new(
            from.number(&rule.slope)?,
            from.number(&rule.intercept)?,
        ))
    })
}

/// Reads quadratic pieces, however many there are.
pub(super) fn read_costs<S: Number>(form: &CostForm, from: &mut Reader) -> Result<CostFunction<S>> {
    read_pieces(form, from, |cost, from| {
        let [square, linear, constant] =
            [&cost.square, &cost.linear, &cost.constant].map(|text| from.number(text));
        Ok(Quadratic::new(square?, linear?, constant?))
    })
}

fn check_count(pieces: usize) -> Result<()> {
    require(
        pieces <= MAX_PIECES,
        &format!("it may have at most {MAX_PIECES} pieces"),
    )
}

/// Puts the pieces of `policy` through [`Policy::builder`].
fn rebuild<S: Number>(policy: &Policy<S>) -> Result<Policy<S>> {
    let model = Model::new(S::int(0), policy.psi().clone(), S::int(0))?;
    let (last, earlier) = policy.pieces().split_last().expect("a policy has a piece");
    let builder = earlier
        .iter()
        .fold(Policy::builder(&model), |builder, piece| {
            let (end, rule) = (piece.to.clone(), piece.formula.clone());
            match piece.includes_to {
                true => builder.through(end, rule),
                false => builder.below(end, rule),
            }
        });
    builder.rest(last.formula.clone())
}

/// Whether [`Policy::to_real`] gives this policy from one in `f64`. Such a policy is exact, yet its
/// actions can leave [0, ψ] by rounding.
fn comes_from_floats<S: Number>(policy: &Policy<S>) -> bool {
    let is_float = |value: &&S| S::from_finite(value.to_f64()).as_ref() == Some(value);
    let has_floats = |piece: &Piece<S, Affine<S>>| {
        [&piece.to, &piece.formula.slope, &piece.formula.intercept]
            .iter()
            .all(is_float)
    };
    let rounded = || policy.convert(S::to_f64, Affine::to_f64);
    is_exact::<S>() && policy.pieces().iter().all(has_floats) && rebuild(&rounded()).is_ok()
}

impl<S: Number> Stored for Policy<S> {
    const TYPE: &str = "policy";
    type Number = S;
    type Form = PolicyForm;

    fn write(&self, to: &mut Writer) -> Result<PolicyForm> {
        write_pieces(self, to, |rule, to| {
            Ok(Affine {
                slope: to.number(&rule.slope)?,
                intercept: to.number(&rule.intercept)?,
            })
        })
    }

    fn read(form: &PolicyForm, from: &mut Reader) -> Result<Self> {
        check_count(form.len())?;
        let policy = read_rule(form, from)?;
        match rebuild(&policy) {
            Err(why) if !comes_from_floats(&policy) => Err(why),
            _ => Ok(policy),
        }
    }
}

with_serde!(Policy<S>, S);

impl<S: Number> Stored for CostFunction<S> {
    const TYPE: &str = "cost-function";
    type Number = S;
    type Form = CostForm;

    fn write(&self, to: &mut Writer) -> Result<CostForm> {
        write_pieces(self, to, |cost, to| {
            Ok(Quadratic {
                square: to.number(&cost.square)?,
                linear: to.number(&cost.linear)?,
                constant: to.number(&cost.constant)?,
            })
        })
    }

    fn read(form: &CostForm, from: &mut Reader) -> Result<Self> {
        check_count(form.len())?;
        read_costs(form, from)
    }
}

with_serde!(CostFunction<S>, S);
