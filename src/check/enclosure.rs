//! Bounds on a result, and how to print them without saying too much.

use std::fmt;

use crate::model::Bounds;
use crate::number::{Number, Real, float_to_decimal};

/// A value is shown as one number if its bounds agree on at least this many digits, and with at most
/// this many.
const SHOWN_DIGITS: std::ops::RangeInclusive<usize> = 3..=12;

/// Two finite numbers between which a result lies.
///
/// It prints only digits that hold for all that lies between them, as in `1.91421356237`,
/// `at most 2.1e-13` or `12 to 17`. A precision, as in `{:.4}`, limits the digits.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enclosure {
    /// The result is at least this.
    pub low: f64,
    /// The result is at most this.
    pub high: f64,
}

fn exact(value: f64) -> Real {
    value
        .to_real()
        .expect("the ends of an enclosure are finite")
}

/// `value`, which is not negative, rounded up or down to so many digits.
fn rounded(value: f64, digits: usize, up: bool) -> String {
    let nearest = float_to_decimal(value, digits);
    let decimal: Real = nearest.parse().expect("a decimal was written");
    if decimal == exact(value) || (decimal > exact(value)) == up {
        return nearest;
    }
    let scientific = format!("{value:.17e}");
    let exponent = scientific
        .rsplit('e')
        .next()
        .and_then(|text| text.parse::<i32>().ok());
    let unit = format!("1e{}", exponent.unwrap_or(0) + 1 - digits as i32);
    let unit: Real = unit.parse().expect("a power of ten was written");
    let moved = if up { decimal + unit } else { decimal - unit };
    format!("{moved:.digits$}")
}

impl Enclosure {
    pub(crate) const ZERO: Self = Self::new(0.0, 0.0);

    pub(crate) const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    /// The nearest floats that enclose two exact numbers.
    pub(crate) fn around(low: &Real, high: &Real) -> Self {
        let [mut below, mut above] = [low, high].map(Real::to_f64);
        while below.to_real().is_some_and(|below| below > *low) {
            below = below.next_down();
        }
        while above.to_real().is_some_and(|above| above < *high) {
            above = above.next_up();
        }
        Self::new(below, above)
    }

    pub(crate) fn width(&self) -> f64 {
        self.high - self.low
    }

    pub(crate) fn is_finite(&self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    /// What both say of one result.
    pub(crate) fn meet(self, other: Self) -> Self {
        Self::new(self.low.max(other.low), self.high.min(other.high))
    }

    /// The same for a result that cannot be negative.
    pub(crate) fn not_negative(self) -> Self {
        Self::new(self.low.max(0.0) + 0.0, self.high.max(0.0) + 0.0)
    }

    /// The decimal with the fewest digits between the bounds.
    pub fn shortest_decimal(&self) -> String {
        if self.low <= 0.0 {
            return "0".into();
        }
        let (low, high) = (exact(self.low), exact(self.high));
        Bounds { low, high }.shortest_decimal()
    }

    /// The bounds as decimals of up to 17 digits, rounded outwards.
    pub fn to_decimals(&self) -> [String; 2] {
        [(self.low, false), (self.high, true)].map(|(end, up)| {
            let text = format!("{end:.16e}");
            let decimal: Real = text.parse().expect("a decimal was written");
            let is_outside = decimal == exact(end) || (decimal > exact(end)) == up;
            // Seventeen digits tell neighbouring floats apart, so the next one lies outside.
            let next = if up { end.next_up() } else { end.next_down() };
            float_to_decimal(if is_outside { end } else { next }.max(0.0), 17)
        })
    }
}

/// The nearest floats that enclose the bounds.
impl From<&Bounds<Real>> for Enclosure {
    fn from(bounds: &Bounds<Real>) -> Self {
        Self::around(&bounds.low, &bounds.high)
    }
}

impl fmt::Display for Enclosure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let most = f.precision().unwrap_or(*SHOWN_DIGITS.end()).clamp(1, 15);
        let agreed = (most.min(*SHOWN_DIGITS.start())..=most)
            .rev()
            .find_map(|digits| {
                let [low, high] = [self.low, self.high].map(|end| float_to_decimal(end, digits));
                // Zeros at the end are kept where they are all that shows how much is known.
                let is_padded = digits < most && self.low != self.high;
                (low == high).then(|| match is_padded {
                    true => format!("{:.digits$}", exact(self.high)),
                    false => low,
                })
            });
        match agreed {
            Some(text) => f.write_str(&text),
            None if self.low <= 0.0 => write!(f, "at most {}", rounded(self.high, 2, true)),
            None => {
                let digits = if self.high > 1.2 * self.low { 2 } else { 3 };
                let low = rounded(self.low, digits, false);
                write!(f, "{low} to {}", rounded(self.high, digits, true))
            }
        }
    }
}

#[test]
fn only_digits_that_the_bounds_support_are_printed() {
    let shown = |low, high| Enclosure::new(low, high).to_string();
    assert_eq!(shown(0.0, 0.0), "0");
    assert_eq!(shown(2.25 - 1e-15, 2.25 + 1e-15), "2.25");
    assert_eq!(shown(1.23451, 1.23459), "1.235");
    assert_eq!(shown(1.99999, 2.00001), "2.0000");
    assert_eq!(shown(12.9, 16.1), "12 to 17");
    assert_eq!(shown(0.9996, 1.004), "1.00");
    assert_eq!(shown(0.996, 1.012), "0.995 to 1.02");
    assert_eq!(shown(0.0, 2.01e-13), "at most 2.1e-13");
    assert_eq!(
        Enclosure::new(0.1, 0.1).to_decimals(),
        ["0.099999999999999992", "0.10000000000000001"]
    );
}
