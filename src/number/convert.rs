//! Conversions between [`Real`] and the numbers of the standard library and of `rug`.
//!
//! `From` and `TryFrom` never round. The methods that do are named `to_…`.

use std::cmp::Ordering;

use rug::{Float, Integer, Rational};

use super::{Real, budget};
use crate::{Error, Result};

/// The work that deciding whether a number is a fraction may take: a few seconds.
const MOST_WORK: u64 = 4_000_000_000;

/// The finest precision of [`Real::to_float`], in bits.
const MOST_FLOAT_BITS: u32 = 1_000_000;

impl Real {
    /// The nearest float with `precision` bits; at a tie, the one whose last bit is 0.
    ///
    /// ```
    /// use deferlab::rug::Float;
    /// use deferlab::{Real, Scalar};
    ///
    /// let root = Real::from(2).sqrt().to_float(200)?;
    /// assert_eq!(root, Float::with_val(200, 2).sqrt());
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `precision` is not between 2 and 1,000,000.
    pub fn to_float(&self, precision: u32) -> Result<Float> {
        if !(2..=MOST_FLOAT_BITS).contains(&precision) {
            let accepts = format!("from 2 to {MOST_FLOAT_BITS} bits");
            return Err(Error::out_of_range("precision", accepts));
        }
        let value = self.expanded();
        let Some(enclosure) = value.enclose_within(precision + 16) else {
            return Ok(Float::new(precision));
        };
        // The ends are so close that they round to the same float, or to neighbours.
        let [low, high] =
            [&enclosure.low, &enclosure.high].map(|end| Float::with_val(precision, end));
        if low == high {
            return Ok(low);
        }
        let middle = Float::with_val(precision + 2, &low + &high) / 2_u32;
        Ok(match value.cmp(&Self::try_from(&middle)?) {
            Ordering::Less => low,
            Ordering::Equal => Float::with_val(precision, middle),
            Ordering::Greater => high,
        })
    }
}

impl From<Rational> for Real {
    fn from(value: Rational) -> Self {
        Self::rational(value)
    }
}

impl From<&Rational> for Real {
    fn from(value: &Rational) -> Self {
        Self::rational(value.clone())
    }
}

impl From<Integer> for Real {
    fn from(value: Integer) -> Self {
        Self::rational(value.into())
    }
}

impl From<&Integer> for Real {
    fn from(value: &Integer) -> Self {
        Self::rational(value.into())
    }
}

fn finite(value: Option<Rational>) -> Result<Real> {
    let refusal = || Error::out_of_range("value", "a finite number");
    value.map(Real::rational).ok_or_else(refusal)
}

/// The float's exact value, unless it is NaN or infinite. The float `0.1` is not one tenth: parse
/// `"0.1"` for that.
impl TryFrom<f64> for Real {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self> {
        finite(Rational::from_f64(value))
    }
}

/// The float's exact value, unless it is NaN or infinite.
impl TryFrom<f32> for Real {
    type Error = Error;

    fn try_from(value: f32) -> Result<Self> {
        finite(Rational::from_f32(value))
    }
}

/// The float's exact value, unless it is NaN or infinite.
impl TryFrom<&Float> for Real {
    type Error = Error;

    fn try_from(value: &Float) -> Result<Self> {
        finite(value.to_rational())
    }
}

/// The number as a fraction, however it was computed: √2·√8 gives 4. An irrational number gives
/// [`Error::Undefined`], and one that cannot be told from a fraction within a few seconds gives
/// [`Error::Limit`].
impl TryFrom<&Real> for Rational {
    type Error = Error;

    fn try_from(value: &Real) -> Result<Self> {
        let exact = value.expanded();
        match budget::within(MOST_WORK, || exact.node().exact_value()).flatten() {
            Some(surd) => surd.into_rational().ok_or_else(|| {
                Error::Undefined(format!(
                    "{value} is irrational; round it with to_float, to_f64 or to_decimal"
                ))
            }),
            None => Err(Error::Limit(
                "deciding whether this number is a fraction passes the limit on work; round it with \
                 to_float, to_f64 or to_decimal"
                    .into(),
            )),
        }
    }
}

/// The number, if it is a whole one. The other errors are those of the conversion to a fraction.
impl TryFrom<&Real> for Integer {
    type Error = Error;

    fn try_from(value: &Real) -> Result<Self> {
        match Rational::try_from(value)?.into_numer_denom() {
            (whole, one) if one == 1 => Ok(whole),
            _ => Err(Error::out_of_range("value", "a whole number")),
        }
    }
}

/// Implements for an owned value the conversion that a borrowed one has.
macro_rules! by_value {
    ($from:ty => $to:ty) => {
        /// As for a reference.
        impl TryFrom<$from> for $to {
            type Error = Error;

            fn try_from(value: $from) -> Result<Self> {
                Self::try_from(&value)
            }
        }
    };
}

by_value!(Float => Real);
by_value!(Real => Rational);
by_value!(Real => Integer);

macro_rules! primitive_integers {
    ($($integer:ty)*) => {$(
        impl From<$integer> for Real {
            fn from(value: $integer) -> Self {
                Self::rational(value.into())
            }
        }

        /// The number, if it is a whole one that the type can hold.
        impl TryFrom<&Real> for $integer {
            type Error = Error;

            fn try_from(value: &Real) -> Result<Self> {
                Self::try_from(Integer::try_from(value)?).map_err(|_| {
                    Error::out_of_range("value", format!("from {} to {}", Self::MIN, Self::MAX))
                })
            }
        }

        by_value!(Real => $integer);
    )*};
}

primitive_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);
