//! Polynomials in a few variables, with exact rational coefficients.

use std::collections::BTreeMap;

use rug::Rational;

pub(super) const MOST_VARIABLES: usize = 8;

/// The power of each variable. Arrays compare lexicographically, which orders the terms.
type Powers = [u32; MOST_VARIABLES];

/// No coefficient is zero, so equal polynomials have equal terms.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Polynomial(BTreeMap<Powers, Rational>);

impl Polynomial {
    fn term(powers: Powers, coefficient: Rational) -> Self {
        let mut term = Self::default();
        term.add_term(powers, coefficient);
        term
    }

    pub fn constant(value: impl Into<Rational>) -> Self {
        Self::term(Powers::default(), value.into())
    }

    pub fn variable(index: usize) -> Self {
        Self::term(std::array::from_fn(|i| u32::from(i == index)), 1.into())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn coefficients(&self) -> impl ExactSizeIterator<Item = &Rational> {
        self.0.values()
    }

    pub fn degree(&self, variable: usize) -> u32 {
        self.0
            .keys()
            .map(|powers| powers[variable])
            .max()
            .unwrap_or(0)
    }

    fn add_term(&mut self, powers: Powers, coefficient: Rational) {
        let sum = self.0.remove(&powers).unwrap_or_default() + coefficient;
        if !sum.is_zero() {
            self.0.insert(powers, sum);
        }
    }

    /// Adds `a`·`b`.
    fn add_product(&mut self, a: &Self, b: &Self) {
        for (left, x) in &a.0 {
            for (right, y) in &b.0 {
                self.add_term(std::array::from_fn(|i| left[i] + right[i]), (x * y).into());
            }
        }
    }

    pub fn plus(mut self, other: &Self) -> Self {
        self.add_product(other, &Self::constant(1));
        self
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::default();
        product.add_product(self, other);
        product
    }

    pub fn scaled(&self, factor: impl Into<Rational>) -> Self {
        self.times(&Self::constant(factor))
    }

    /// Replaces the k-th power of `variable` by `images[k]`.
    pub fn replace_powers(&self, variable: usize, images: &[Self]) -> Self {
        let mut result = Self::default();
        for (powers, coefficient) in &self.0 {
            let mut rest = *powers;
            let power = std::mem::take(&mut rest[variable]);
            result.add_product(
                &Self::term(rest, coefficient.clone()),
                &images[power as usize],
            );
        }
        result
    }

    /// The leading term divided by that of `divisor`, if that leaves no negative power.
    fn leading_ratio(&self, divisor: &Self) -> Option<Self> {
        let ((top, x), (bottom, y)) = (self.0.last_key_value()?, divisor.0.last_key_value()?);
        let divides = top.iter().zip(bottom).all(|(top, bottom)| top >= bottom);
        divides.then(|| Self::term(std::array::from_fn(|i| top[i] - bottom[i]), (x / y).into()))
    }

    /// The quotient, if nothing remains. Each step removes the leading term, so the loop ends.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let (mut quotient, mut rest) = (Self::default(), self.clone());
        while !rest.is_zero() {
            let term = rest.leading_ratio(divisor)?;
            rest.add_product(&term.scaled(-1), divisor);
            quotient = quotient.plus(&term);
        }
        Some(quotient)
    }

    /// A polynomial whose square is this one, if there is any. Throughout, rest = self − root².
    pub fn root(&self) -> Option<Self> {
        let Some((powers, coefficient)) = self.0.last_key_value() else {
            return Some(Self::default());
        };
        let [top, bottom] =
            [coefficient.numer(), coefficient.denom()].map(|n| n.clone().abs().sqrt());
        let mut root = Self::term(powers.map(|power| power / 2), (top, bottom).into());
        let mut rest = root.times(&root).scaled(-1).plus(self);
        if rest
            .0
            .last_key_value()
            .is_some_and(|(left, _)| left >= powers)
        {
            return None;
        }
        while !rest.is_zero() {
            let twice = root.scaled(2);
            let term = rest.leading_ratio(&twice)?;
            rest.add_product(&term.scaled(-1), &twice.plus(&term));
            root = root.plus(&term);
        }
        Some(root)
    }
}
