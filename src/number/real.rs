//! Exact real numbers: whatever the four operations and square roots make from fractions.

use std::cmp::Ordering;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::sync::Arc;

use rug::Rational;

use super::budget::Work;
use super::expression::{FIRST_BITS, Form, Node, Operator, Recipe, Source};
use super::interval::Interval;
use super::tower::{length, rational_root};
use super::{Scalar, Sealed};

/// Larger fractions are left as expressions, or a long recursion would take quadratic memory.
const MOST_FRACTION_BITS: u32 = 1024;

/// An exact real number.
///
/// It remembers how it was computed, and is evaluated on MPFR intervals with outward rounding,
/// at whatever precision a question needs. Comparisons are exact, equality included, and
/// [`to_decimal`](Self::to_decimal) rounds correctly. Cloning is cheap.
///
/// ```
/// use deferlab::{Real, Scalar};
///
/// let root = |n| Real::int(n).sqrt();
/// assert_eq!(root(2) * root(3), root(6));
/// assert_eq!("0.85".parse::<Real>()?, "17/20".parse()?);
/// assert_eq!(root(2).to_decimal(10)?, "1.414213562");
/// # Ok::<(), deferlab::Error>(())
/// ```
///
/// `From` and `TryFrom` convert to and from integers, and `rug`'s numbers, without rounding.
///
/// ```
/// use deferlab::rug::Rational;
/// use deferlab::{Real, Scalar};
///
/// let third = Real::from(Rational::from((1, 3)));
/// assert_eq!(Rational::try_from(third * Real::try_from(0.75)?)?, Rational::from((1, 4)));
/// assert_eq!(i32::try_from(Real::from(2).sqrt() * Real::from(8).sqrt())?, 4);
/// assert!(Rational::try_from(Real::from(2).sqrt()).is_err());
/// # Ok::<(), deferlab::Error>(())
/// ```
///
/// # Panics
///
/// Like an integer, it has no NaN: dividing by zero panics, and so does the root of a negative
/// number. The time to prove two numbers equal is exponential in their distinct square roots.
#[derive(Clone)]
pub struct Real(Arc<Node>);

impl Real {
    pub(crate) fn rational(value: Rational) -> Self {
        Self(Node::new(Form::Rational(value)))
    }

    pub(super) fn from_source(source: &Arc<Box<dyn Source>>, index: usize) -> Self {
        Self(Node::new(Form::Recipe(Recipe::new(source, index))))
    }

    pub(super) fn node(&self) -> &Arc<Node> {
        &self.0
    }

    /// The same number, with the full record of its computation if it is one that is computed on demand.
    /// Whatever is then learnt about it is dropped with the copy, so that printing a long list does not
    /// leave an enclosure in each of its numbers.
    pub(crate) fn expanded(&self) -> Self {
        match &self.0.form {
            Form::Recipe(recipe) => Self(recipe.graph()),
            _ => self.clone(),
        }
    }

    /// The fraction `numerator / denominator`.
    ///
    /// ```
    /// use deferlab::Real;
    ///
    /// assert_eq!(Real::ratio(27, 8).to_string(), "3.375");
    /// ```
    ///
    /// # Panics
    ///
    /// If the denominator is zero.
    pub fn ratio(numerator: i64, denominator: i64) -> Self {
        Self::rational((numerator, denominator).into())
    }

    /// The value, if it is held as a fraction. Other forms may be rational too.
    pub(crate) fn as_rational(&self) -> Option<&Rational> {
        match &self.0.form {
            Form::Rational(value) => Some(value),
            _ => None,
        }
    }

    /// The bits that the number takes as a fraction, if it is held as one.
    pub(crate) fn fraction_bits(&self) -> Option<usize> {
        self.as_rational().map(|value| length(value) as usize)
    }

    /// The e with 2ᵉ⁻¹ ≤ |self| < 2ᵉ, to within 1; `None` for zero.
    pub(crate) fn exponent(&self) -> Option<i32> {
        self.enclose_within(1)?.low.get_exp()
    }

    /// An enclosure with endpoints of exactly `bits` bits, whatever was computed before.
    pub(crate) fn to_interval(&self, bits: u32) -> Interval {
        let zero = Interval::int(0);
        self.enclose_within(bits)
            .as_deref()
            .unwrap_or(&zero)
            .sum(&zero, bits)
    }

    /// An enclosure whose width is at most about 2^−`bits` of the value; `None` for zero.
    pub(super) fn enclose_within(&self, bits: u32) -> Option<Arc<Interval>> {
        if self.0.sign().is_eq() {
            return None;
        }
        let mut working = (bits + 32).next_multiple_of(FIRST_BITS);
        loop {
            let enclosure = self.0.enclose(working);
            let width = rug::Float::with_val(32, &enclosure.high - &enclosure.low);
            if enclosure.sign().is_some() && (width << bits) <= *enclosure.low.as_abs() {
                return Some(enclosure);
            }
            working *= 2;
        }
    }

    fn apply(&self, operator: Operator, other: &Self) -> Self {
        let is = |x: &Self, n: i32| x.as_rational().is_some_and(|value| *value == n);
        match operator {
            Operator::Div if other.0.sign().is_eq() => panic!("a Real was divided by zero"),
            Operator::Add | Operator::Sub if is(other, 0) => return self.clone(),
            Operator::Mul | Operator::Div if is(other, 1) || is(self, 0) => return self.clone(),
            Operator::Add if is(self, 0) => return other.clone(),
            Operator::Mul if is(self, 1) || is(other, 0) => return other.clone(),
            Operator::Sub if Arc::ptr_eq(&self.0, &other.0) => return Self::int(0),
            _ => {}
        }
        if let (Some(a), Some(b)) = (self.as_small_fraction(), other.as_small_fraction()) {
            Work::Fraction(length(a) + length(b)).spend();
            return Self::rational(match operator {
                Operator::Add => (a + b).into(),
                Operator::Sub => (a - b).into(),
                Operator::Mul => (a * b).into(),
                Operator::Div => (a / b).into(),
            });
        }
        if matches!(operator, Operator::Div) {
            other.0.separate_from_zero();
        }
        let operands = [Arc::clone(&self.0), Arc::clone(&other.0)];
        Self(Node::new(Form::Binary(operator, operands)))
    }

    fn as_small_fraction(&self) -> Option<&Rational> {
        self.as_rational()
            .filter(|value| length(value) <= MOST_FRACTION_BITS)
    }
}

impl Sealed for Real {}

impl Scalar for Real {
    fn int(n: i32) -> Self {
        thread_local! {
            /// Formulas are full of these, and each copy would carry an enclosure of its own.
            static SMALL: [Real; 3] = [0, 1, 2].map(|n| Real::rational(n.into()));
        }
        let shared = SMALL.try_with(|small| small.get(usize::try_from(n).ok()?).cloned());
        shared
            .ok()
            .flatten()
            .unwrap_or_else(|| Self::rational(n.into()))
    }

    fn sqrt(self) -> Self {
        if let Some(root) = self.as_rational().and_then(rational_root) {
            return Self::rational(root);
        }
        match self.0.sign() {
            Ordering::Less => panic!("the square root of a negative Real was taken"),
            Ordering::Equal => Self::int(0),
            Ordering::Greater => {
                self.0.separate_from_zero();
                Self(Node::new(Form::Root([self.0])))
            }
        }
    }
}

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.as_rational(), other.as_rational()) {
            (Some(a), Some(b)) => a.cmp(b),
            _ => (self - other).0.sign(),
        }
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Real {}

impl Neg for Real {
    type Output = Self;

    fn neg(self) -> Self {
        Self::int(0) - self
    }
}

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        Real::int(0) - self
    }
}

/// Zero.
impl Default for Real {
    fn default() -> Self {
        Self::int(0)
    }
}

/// Implements an operator for owned and borrowed operands, and for an integer on either side.
macro_rules! operator {
    ($name:ident, $method:ident) => {
        operator!($name, $method, Real, Real);
        operator!($name, $method, Real, &Real);
        operator!($name, $method, &Real, Real);
        operator!($name, $method, &Real, &Real);
        operator!($name, $method, Real);
        operator!($name, $method, &Real);
    };
    ($name:ident, $method:ident, $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Real;

            fn $method(self, other: $right) -> Real {
                self.apply(Operator::$name, &other)
            }
        }
    };
    ($name:ident, $method:ident, $real:ty) => {
        impl $name<i32> for $real {
            type Output = Real;

            fn $method(self, other: i32) -> Real {
                self.apply(Operator::$name, &Real::int(other))
            }
        }

        impl $name<$real> for i32 {
            type Output = Real;

            fn $method(self, other: $real) -> Real {
                Real::int(self).apply(Operator::$name, &other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

/// Implements an operator such as `+=`, with an owned or borrowed number or an integer on the right.
macro_rules! assignment {
    ($name:ident, $method:ident, $operator:ident) => {
        assignment!($name, $method, $operator, Real, &Real, i32);
    };
    ($name:ident, $method:ident, $operator:ident, $($right:ty),+) => {$(
        impl $name<$right> for Real {
            fn $method(&mut self, other: $right) {
                *self = (&*self).$operator(other);
            }
        }
    )+};
}

assignment!(AddAssign, add_assign, add);
assignment!(SubAssign, sub_assign, sub);
assignment!(MulAssign, mul_assign, mul);
assignment!(DivAssign, div_assign, div);

/// Implements `Sum` or `Product`, for owned and borrowed numbers.
macro_rules! fold {
    ($name:ident, $method:ident, $start:literal, $operator:ident) => {
        impl $name for Real {
            fn $method<I: Iterator<Item = Self>>(numbers: I) -> Self {
                numbers.fold(Self::int($start), Self::$operator)
            }
        }

        impl<'a> $name<&'a Self> for Real {
            fn $method<I: Iterator<Item = &'a Self>>(numbers: I) -> Self {
                numbers.cloned().$method()
            }
        }
    };
}

fold!(Sum, sum, 0, add);
fold!(Product, product, 1, mul);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::{budget, power};

    #[test]
    fn zero_and_one_and_comparing_fractions_add_nothing_to_the_graph() {
        let (x, zero, one) = (&Real::int(2).sqrt(), &Real::int(0), &Real::int(1));
        for same in [x + zero, x - zero, zero + x, x * one, one * x, x / one] {
            assert!(Arc::ptr_eq(&same.0, &x.0));
        }
        for nothing in [x * zero, zero * x, zero / x, x - x.clone()] {
            assert!(Arc::ptr_eq(&nothing.0, &zero.0));
        }
        let (half, third) = (Real::ratio(1, 2), Real::ratio(1, 3));
        assert_eq!(budget::within(0, || third < half), Some(true));
    }

    #[test]
    fn the_precision_doubles_until_it_is_enough() {
        let root = || Real::int(2).sqrt();
        let tiny = power(&Real::ratio(1, 2), 100);
        let cancelling = root() + &tiny - root();
        assert_eq!(root().enclose_within(64).unwrap().bits(), 128);
        assert_eq!(cancelling.enclose_within(64).unwrap().bits(), 256);
        assert_eq!(
            [tiny * 3, Real::int(-12), Real::int(0)].map(|x| x.exponent()),
            [Some(-98), Some(4), None]
        );
    }
}
