//! Correctly rounded decimal text.

use std::cmp::Ordering;
use std::fmt::{self, Write};

use rug::float::Round;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use super::{Real, Scalar};
use crate::{Error, Result};

/// The most significant digits that [`Real::to_decimal`] gives.
pub const MAX_DIGITS: usize = 10_000;

impl Real {
    /// The number rounded to `digits` significant digits: to nearest, and to even at a tie.
    ///
    /// Trailing zeros are dropped only when the text is the exact value, so `2.8` is exact and
    /// `2.800` is rounded. Very large and very small numbers get an exponent, as in `1.5e-30`.
    ///
    /// ```
    /// use deferlab::Real;
    ///
    /// assert_eq!(Real::ratio(14, 5).to_decimal(4)?, "2.8");
    /// assert_eq!(Real::ratio(280_001, 100_000).to_decimal(4)?, "2.800");
    /// # Ok::<(), deferlab::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If `digits` is not between 1 and [`MAX_DIGITS`].
    pub fn to_decimal(&self, digits: usize) -> Result<String> {
        if !(1..=MAX_DIGITS).contains(&digits) {
            return Err(Error::out_of_range(
                "digits",
                format!("from 1 to {MAX_DIGITS}"),
            ));
        }
        Ok(self.expanded().rounded(digits))
    }

    fn rounded(&self, digits: usize) -> String {
        // Each digit takes under 10/3 bits. The extra bits make the two ends round to the same
        // decimal or to adjacent ones.
        let Some(enclosure) = self.enclose_within(digits as u32 * 10 / 3 + 16) else {
            return "0".into();
        };
        if enclosure.high.is_sign_negative() {
            return format!("-{}", (-self.clone()).rounded(digits));
        }
        let low = Decimal::nearest(&enclosure.low, digits);
        let high = Decimal::nearest(&enclosure.high, digits);
        let nearest = if low == high {
            low
        } else {
            match self.cmp(&(low.value() + high.value()).half()) {
                Ordering::Less => low,
                Ordering::Equal if low.digits.ends_with(['0', '2', '4', '6', '8']) => low,
                _ => high,
            }
        };
        // The enclosure nearly always shows that the text is not exact, and saves a costly comparison.
        let value = nearest.value();
        let is_enclosed = |value: &Rational| enclosure.low <= *value && enclosure.high >= *value;
        nearest.text(value.as_rational().is_none_or(is_enclosed) && *self == value)
    }
}

/// A finite `value` that is not negative, rounded to `digits` significant digits and laid out as a
/// [`Real`] is, but never with trailing zeros.
pub(crate) fn float_to_decimal(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    // Strings that grow as they are written make the threads of a sweep wait on the allocator.
    let mut text = String::with_capacity(digits + 8);
    write!(text, "{value:.0$e}", digits - 1).expect("a string can be written to");
    let mark = text.find('e').expect("the format has an exponent");
    let exponent: i32 = text[mark + 1..].parse().expect("an exponent is an integer");
    text.truncate(mark);
    text.retain(|character| character != '.');
    let decimal = Decimal {
        digits: text,
        point: exponent + 1,
    };
    decimal.text(true)
}

/// The positive number 0.`digits` × 10^`point`.
#[derive(PartialEq)]
struct Decimal {
    digits: String,
    point: i32,
}

impl Decimal {
    fn nearest(value: &Float, digits: usize) -> Self {
        let (_, digits, point) = value.to_sign_string_exp_round(10, Some(digits), Round::Nearest);
        let point = point.unwrap_or(0);
        Self { digits, point }
    }

    fn value(&self) -> Real {
        let digits: Integer = self.digits.parse().expect("MPFR writes decimal digits");
        Real::rational(digits * Rational::from(10).pow(self.point - self.digits.len() as i32))
    }

    fn text(&self, exact: bool) -> String {
        let digits = if exact {
            self.digits.trim_end_matches('0')
        } else {
            &self.digits
        };
        let (point, length) = (self.point, digits.len() as i32);
        let with_point_after = |count: usize| match digits.split_at(count) {
            (whole, "") => whole.to_owned(),
            (whole, fraction) => [whole, ".", fraction].concat(),
        };
        match point {
            -5..=0 => [&"0.00000"[..(2 - point) as usize], digits].concat(),
            1..=21 if point <= length => with_point_after(point as usize),
            1..=21 if exact => [digits, &"0".repeat((point - length) as usize)].concat(),
            _ => [with_point_after(1), (point - 1).to_string()].join("e"),
        }
    }
}

/// Prints 20 significant digits, or as many as the precision says: `{:.6}` gives six.
impl fmt::Display for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(20).clamp(1, MAX_DIGITS);
        let text = self.expanded().rounded(digits);
        let size = text.strip_prefix('-');
        f.pad_integral(size.is_none(), "", size.unwrap_or(&text))
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[test]
fn floats_and_numbers_beside_a_tie_are_rounded_to_nearest() {
    let texts = [0.0, 0.5, 1234.56, 2.5e-30].map(|value| float_to_decimal(value, 5));
    assert_eq!(texts, ["0", "0.5", "1234.6", "2.5e-30"]);
    let [tie, tiny]: [Real; 2] = ["0.15", "1e-200"].map(|text| text.parse().unwrap());
    assert_eq!(format!("{:.1?} {:.1}", &tie - &tiny, tie + tiny), "0.1 0.2");
    // Twenty digits need no more than the first precision.
    let root = Real::int(2).sqrt();
    root.to_decimal(20).unwrap();
    assert_eq!(root.enclose_within(1).unwrap().bits(), 128);
}
