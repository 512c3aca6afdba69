//! Numbers with no order, which is all that a formula needs.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// It is public in a private module, so that only this crate can add a [`Scalar`].
pub trait Sealed {}

impl Sealed for f64 {}

/// What a formula needs: the four operations and square roots, but no order.
///
/// The trait is sealed, so that it can grow.
pub trait Scalar:
    Sealed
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

impl Scalar for f64 {
    fn int(n: i32) -> Self {
        n.into()
    }

    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
}

/// `base` to the power `exponent`, by repeated squaring.
pub(crate) fn power<S: Scalar>(base: &S, exponent: usize) -> S {
    match exponent {
        0 => S::int(1),
        n if n % 2 == 0 => power(base, n / 2).squared(),
        n => power(base, n - 1) * base,
    }
}
