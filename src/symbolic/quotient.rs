//! Quotients of polynomials, whose denominators are proved positive.

use std::cmp::Ordering;

use super::polynomial::Polynomial;
use super::sign::sign;
use super::symbol::Range;

/// `top` divided by the product of `bottom`. Each factor of `bottom` is positive throughout the
/// ranges, so the quotient is defined everywhere, and has the sign of `top`.
#[derive(Clone, Debug)]
pub(super) struct Quotient {
    pub top: Polynomial,
    bottom: Vec<Polynomial>,
}

fn product<'a>(first: &Polynomial, others: impl IntoIterator<Item = &'a Polynomial>) -> Polynomial {
    others
        .into_iter()
        .fold(first.clone(), |product, factor| product.times(factor))
}

impl Quotient {
    /// Cancels the factors that divide `top`. That only keeps the polynomials small.
    pub fn new(mut top: Polynomial, mut bottom: Vec<Polynomial>) -> Self {
        bottom.retain(|factor| {
            top.divided_by(factor)
                .map(|quotient| top = quotient)
                .is_none()
        });
        Self { top, bottom }
    }

    pub fn plus(&self, other: &Self) -> Self {
        // Factors that both have need not be multiplied in twice.
        let (mut only_mine, mut only_theirs) = (self.bottom.clone(), Vec::new());
        for factor in &other.bottom {
            match only_mine.iter().position(|mine| mine == factor) {
                Some(shared) => drop(only_mine.swap_remove(shared)),
                None => only_theirs.push(factor.clone()),
            }
        }
        let top = product(&self.top, &only_theirs).plus(&product(&other.top, &only_mine));
        Self::new(top, [self.bottom.clone(), only_theirs].concat())
    }

    pub fn negated(&self) -> Self {
        Self {
            top: self.top.scaled(-1),
            bottom: self.bottom.clone(),
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::new(
            self.top.times(&other.top),
            [self.bottom.clone(), other.bottom.clone()].concat(),
        )
    }

    /// The reciprocal, if this is proved never to be 0.
    pub fn inverse(&self, ranges: &[Range]) -> Option<Self> {
        let unit = strict_sign(&self.top, ranges)?;
        Some(Self::new(
            product(&unit, &self.bottom),
            vec![self.top.times(&unit)],
        ))
    }

    /// The square root, if top·bottom is the square of a polynomial that is proved never to vanish.
    pub fn root(&self, ranges: &[Range]) -> Option<Self> {
        let root = product(&self.top, &self.bottom).root()?;
        Some(Self::new(
            root.times(&strict_sign(&root, ranges)?),
            self.bottom.clone(),
        ))
    }
}

/// The constant 1 or −1, if `polynomial` is proved to have that sign throughout the ranges.
fn strict_sign(polynomial: &Polynomial, ranges: &[Range]) -> Option<Polynomial> {
    let sign = sign(polynomial, ranges).filter(|sign| *sign != Ordering::Equal)?;
    Some(Polynomial::constant(sign as i32))
}
