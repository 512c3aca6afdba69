//! The arithmetic that every formula is generic over.

pub(crate) mod budget;
mod decimal;
mod expression;
mod interval;
mod parse;
mod real;
mod tower;
mod wide;

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

pub use decimal::MAX_DIGITS;
pub(crate) use decimal::float_to_decimal;
pub(crate) use interval::Interval;
pub use real::Real;
pub(crate) use sealed::Sealed;

mod sealed {
    pub trait Sealed {}
    impl Sealed for f64 {}
    impl Sealed for super::Interval {}
    impl Sealed for super::Real {}
    impl Sealed for super::wide::Wide {}
}

/// What a formula needs: the four operations and square roots, but no order.
///
/// The trait is sealed, so that it can grow.
pub trait Scalar:
    sealed::Sealed
    + Clone
    + Debug
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
{
    /// The integer `n`.
    fn int(n: i32) -> Self;

    /// The square root of a number that is not negative.
    fn sqrt(self) -> Self;

    /// The number times itself.
    fn squared(self) -> Self {
        self.clone() * self
    }

    /// The number divided by two.
    fn half(self) -> Self {
        self / Self::int(2)
    }
}

/// What a solver needs: a [`Scalar`] that can be compared. Either `f64` or [`Real`].
pub trait Number: Scalar + PartialOrd + Send + Sync + wide::Widen {
    /// The relative error that a short computation may carry: zero for [`Real`].
    fn rounding() -> Self;

    /// The nearest value of this type.
    fn from_real(value: &Real) -> Self;

    /// The same value as a [`Real`], or `None` for NaN and the infinities.
    fn to_real(&self) -> Option<Real>;

    /// The value as an `f64`, within one unit in the last place.
    fn to_f64(&self) -> f64;
}

impl Scalar for f64 {
    fn int(n: i32) -> Self {
        n.into()
    }

    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
}

impl Number for f64 {
    fn rounding() -> Self {
        8.0 * f64::EPSILON
    }

    fn from_real(value: &Real) -> Self {
        value.to_f64()
    }

    fn to_real(&self) -> Option<Real> {
        rug::Rational::from_f64(*self).map(Real::rational)
    }

    fn to_f64(&self) -> f64 {
        *self
    }
}

/// The lesser of two numbers; the first at a tie.
pub(crate) fn min<S: Number>(a: S, b: S) -> S {
    if b < a { b } else { a }
}

/// The greater of two numbers; the first at a tie.
pub(crate) fn max<S: Number>(a: S, b: S) -> S {
    if b > a { b } else { a }
}

/// The absolute value.
pub(crate) fn abs<S: Number>(a: S) -> S {
    if a < S::int(0) { -a } else { a }
}

/// `base` to the power `exponent`, by repeated squaring.
pub(crate) fn power<S: Scalar>(base: &S, exponent: usize) -> S {
    match exponent {
        0 => S::int(1),
        n if n % 2 == 0 => power(base, n / 2).squared(),
        n => power(base, n - 1) * base,
    }
}

#[test]
fn a_tie_goes_to_the_first_number_and_a_power_takes_few_steps() {
    let first = [min(-0.0, 0.0), max(-0.0, 0.0), -abs(0.0_f64)];
    assert!(first.iter().all(|zero| zero.is_sign_negative()));
    assert_eq!(power(&-1.0, usize::MAX), -1.0);
}
