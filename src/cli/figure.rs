//! A number in a result. It keeps its value, so that JSON and text can each round it once.

use std::fmt;

use deferlab::{Bounds, Number, Real};
use serde::{Serialize, Serializer};

/// Enough to repeat in full what people type, so that a p just below 1 does not print as 1.000….
const GIVEN_DIGITS: usize = 50;

/// This many digits identify any `f64`.
const FLOAT_DIGITS: usize = 17;

#[derive(Clone)]
pub enum Figure {
    /// An exact result, and the digits that JSON gives it.
    Exact(Real, usize),
    /// A finite result in `f64`, and the most digits that JSON gives it.
    Float(f64, usize),
    /// A result of which only bounds are known.
    Bounded(Bounds<Real>),
    /// A parameter.
    Given(Real),
}

impl Figure {
    /// The value, or the middle of its bounds.
    pub fn value(&self) -> Real {
        match self {
            Self::Exact(value, _) | Self::Given(value) => value.clone(),
            Self::Float(value, _) => value.to_real().expect("results are finite"),
            Self::Bounded(bounds) => (&bounds.low + &bounds.high) / 2,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.value() == Real::default()
    }
}

/// `value` to so many digits, if they write it exactly.
pub fn exact_decimal(value: &Real, digits: usize) -> Option<String> {
    let text = format!("{value:.digits$}");
    (text.parse().as_ref() == Ok(value)).then_some(text)
}

/// A parameter as a decimal: in full, or to 20 digits if it has no short one.
pub fn given(value: &Real) -> String {
    exact_decimal(value, GIVEN_DIGITS).unwrap_or_else(|| value.to_string())
}

/// The number as JSON has it.
impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Float(value, FLOAT_DIGITS..) => {
                f.write_str(format!("{:?}", value + 0.0).trim_end_matches(".0"))
            }
            Self::Exact(_, digits) | Self::Float(_, digits) => {
                write!(f, "{:.digits$}", self.value())
            }
            Self::Bounded(bounds) => f.write_str(&bounds.shortest_decimal()),
            Self::Given(value) => f.write_str(&given(value)),
        }
    }
}

impl Serialize for Figure {
    fn serialize<W: Serializer>(&self, writer: W) -> Result<W::Ok, W::Error> {
        writer.collect_str(self)
    }
}
