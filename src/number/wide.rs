//! Floats of many bits, for sums that would cancel in `f64`.

use std::ops::{Add, Div, Mul, Neg, Sub};

use rug::Float;

use super::budget::Work;
use super::ordered::{FromFloat, Widen};
use super::{Number, Real, Scalar, Sealed};

/// The least precision of a [`Wide`].
const LEAST_BITS: u32 = 256;

/// A float that works at the finer precision of its operands, and rounds to nearest.
#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub struct Wide(Float);

impl Widen for f64 {
    type Wide = Wide;

    fn widen(value: &Real, extra_bits: u32) -> Wide {
        let bits = LEAST_BITS + extra_bits;
        Wide(match value.as_rational() {
            Some(fraction) => Float::with_val(bits, fraction),
            // With bits to spare, a value that the precision can hold comes out exactly.
            None => Float::with_val(bits, value.to_interval(bits + 8).low),
        })
    }

    fn narrow(value: &Wide) -> Self {
        value.to_f64()
    }
}

impl Widen for Wide {
    type Wide = Self;

    fn widen(value: &Real, extra_bits: u32) -> Self {
        f64::widen(value, extra_bits)
    }

    fn narrow(value: &Self) -> Self {
        value.clone()
    }
}

impl FromFloat for Wide {
    fn from_finite(value: f64) -> Option<Self> {
        value.to_real().as_ref().map(Self::from_real)
    }
}

macro_rules! operator {
    ($name:ident, $method:ident) => {
        impl $name<&Self> for Wide {
            type Output = Self;

            fn $method(mut self, other: &Self) -> Self {
                if self.0.prec() < other.0.prec() {
                    self.0.set_prec(other.0.prec());
                }
                Work::Float(self.0.prec()).spend();
                Self(self.0.$method(&other.0))
            }
        }

        impl $name for Wide {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.$method(&other)
            }
        }
    };
}

operator!(Add, add);
operator!(Sub, sub);
operator!(Mul, mul);
operator!(Div, div);

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Sealed for Wide {}

impl Scalar for Wide {
    fn int(n: i32) -> Self {
        Self(Float::with_val(LEAST_BITS, n))
    }

    fn sqrt(self) -> Self {
        Self(self.0.sqrt())
    }
}

impl Number for Wide {
    /// Half of the least precision is left for errors to grow in.
    fn rounding() -> Self {
        Self(Self::int(1).0 >> (LEAST_BITS / 2))
    }

    fn from_real(value: &Real) -> Self {
        Self::widen(value, 0)
    }

    fn to_real(&self) -> Option<Real> {
        self.0.to_rational().map(Real::rational)
    }

    fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }
}

#[test]
fn a_wide_number_keeps_the_finer_precision_and_rounds_to_nearest() {
    let tiny = super::power(&Real::ratio(1, 2), 300);
    let survives = |extra_bits| {
        let (one, tiny) = (Wide::int(1), f64::widen(&tiny, extra_bits));
        (
            one.clone() + &tiny - &one == tiny,
            tiny.clone() + &one - one == tiny,
        )
    };
    assert_eq!([44, 45].map(survives), [(false, false), (true, true)]);
    let hidden_three = Real::int(3).sqrt().squared();
    assert_eq!(Wide::from_real(&hidden_three), Wide::int(3));
    assert_eq!(Wide::int(3).to_real(), Some(hidden_three));
    assert_eq!(f64::narrow(&-Wide::int(2).sqrt()), -2.0_f64.sqrt());
    assert_eq!(Wide::rounding().to_f64(), 0.5_f64.powi(128));
}
