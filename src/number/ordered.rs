//! Numbers that can be compared.

use super::real::Real;
use super::scalar::Scalar;

/// What a solver needs: a [`Scalar`] that can be compared. Either `f64` or [`Real`].
pub trait Number: Scalar + PartialOrd + Send + Sync + Widen + FromFloat {
    /// The relative error that a short computation may carry: zero for [`Real`].
    fn rounding() -> Self;

    /// The nearest value of this type.
    fn from_real(value: &Real) -> Self;

    /// The same value as a [`Real`], or `None` for NaN and the infinities.
    fn to_real(&self) -> Option<Real>;

    /// The value as an `f64`, within one unit in the last place.
    fn to_f64(&self) -> f64;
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

impl Number for Real {
    fn rounding() -> Self {
        Self::int(0)
    }

    fn from_real(value: &Real) -> Self {
        value.clone()
    }

    fn to_real(&self) -> Option<Real> {
        Some(self.clone())
    }

    fn to_f64(&self) -> f64 {
        self.expanded()
            .enclose_within(90)
            .map_or(0.0, |enclosure| enclosure.low.to_f64())
    }
}

/// The arithmetic in which a type of number does work that is badly conditioned.
pub trait Widen: Sized {
    /// That arithmetic: wide floats for `f64`, and the type itself if it is exact.
    type Wide: Number;

    /// `value`, with `extra_bits` beyond the least precision.
    fn widen(value: &Real, extra_bits: u32) -> Self::Wide;

    /// The nearest value of this type.
    fn narrow(value: &Self::Wide) -> Self;
}

impl Widen for Real {
    type Wide = Self;

    fn widen(value: &Real, _: u32) -> Self {
        value.clone()
    }

    fn narrow(value: &Self) -> Self {
        value.clone()
    }
}

/// Taking an `f64` exactly. Like [`Widen`], it is public in a private module, and so no part of the API.
pub trait FromFloat: Sized {
    /// The same value, unless it is NaN or infinite.
    fn from_finite(value: f64) -> Option<Self>;
}

impl FromFloat for f64 {
    fn from_finite(value: f64) -> Option<Self> {
        value.is_finite().then_some(value)
    }
}

impl FromFloat for Real {
    fn from_finite(value: f64) -> Option<Self> {
        value.to_real()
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

#[test]
fn a_tie_goes_to_the_first_number_and_a_power_takes_few_steps() {
    let first = [min(-0.0, 0.0), max(-0.0, 0.0), -abs(0.0_f64)];
    assert!(first.iter().all(|zero| zero.is_sign_negative()));
    assert_eq!(super::power(&-1.0, usize::MAX), -1.0);
}
