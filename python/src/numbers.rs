//! Reading arguments from text, and writing numbers for the package.

use std::fmt::Display;
use std::ops::RangeInclusive;

use deferlab::check::Enclosure;
use deferlab::{Bounds, DEFAULT_TOLERANCE, MAX_DIGITS, Number, Real, Waiting};
use serde_json::{Value, json};

use crate::call::{Result, refuse};

/// Reads the argument `name` exactly.
pub fn real(name: &str, text: &str) -> Result<Real> {
    text.parse()
        .or_else(|why| refuse(format!("{name} cannot be read: {why}")))
}

/// Reads an argument that must be 0 or more, as a float.
pub fn amount(name: &str, text: &str) -> Result<f64> {
    match real(name, text)?.to_f64() {
        value @ 0.0..=f64::MAX => Ok(value),
        _ => refuse(format!("{name} must be a number from 0 to 1e308")),
    }
}

/// Reads an argument that counts something, such as `1000` or `1e3`.
pub fn count(name: &str, text: &str, range: RangeInclusive<u64>) -> Result<u64> {
    // With more digits than a `u64` has, only a whole number prints without a point.
    let digits = text.parse::<Real>().map(|value| format!("{value:.21}"));
    match digits.ok().and_then(|digits| digits.parse().ok()) {
        Some(whole) if range.contains(&whole) => Ok(whole),
        _ => refuse(format!(
            "{name} must be a whole number from {} to {}",
            range.start(),
            range.end()
        )),
    }
}

/// The choice that `text` names, for the argument `name`.
pub fn one_of<T: Copy>(name: &str, text: &str, choices: &[(impl Display, T)]) -> Result<T> {
    match choices.iter().find(|(known, _)| known.to_string() == text) {
        Some((_, choice)) => Ok(*choice),
        None => {
            let names = choices.iter().map(|(known, _)| format!("'{known}'"));
            let names = names.collect::<Vec<_>>().join(", ");
            refuse(format!("{name} must be one of {names}"))
        }
    }
}

pub fn waiting(text: &str) -> Result<Waiting> {
    let kinds = [Waiting::Fixed, Waiting::Linear, Waiting::Quadratic];
    one_of("waiting", text, &kinds.map(|kind| (kind, kind)))
}

pub fn tolerance(text: Option<&str>) -> Result<f64> {
    text.map_or(Ok(DEFAULT_TOLERANCE), |text| {
        Ok(real("tolerance", text)?.to_f64())
    })
}

/// How results are wanted: as floats, or as decimals of so many significant digits.
#[derive(Clone, Copy)]
pub struct Digits(pub Option<usize>);

impl Digits {
    pub fn read(text: Option<&str>) -> Result<Self> {
        let read = |text| count("digits", text, 1..=MAX_DIGITS as u64);
        Ok(Self(text.map(read).transpose()?.map(|n| n as usize)))
    }

    /// An exact number, rounded to nearest.
    pub fn number(self, value: &Real) -> Value {
        match self.0 {
            Some(digits) => decimal(format!("{value:.digits$}")),
            None => json!(value.to_f64() + 0.0),
        }
    }

    /// Bounds, rounded outwards.
    pub fn bounds(self, bounds: &Bounds<Real>) -> Value {
        let [low, high] = match self.0 {
            Some(digits) if bounds.low == bounds.high => bounds.to_decimals(digits).map(decimal),
            Some(_) => bounds.to_decimals(0).map(decimal),
            None => {
                let ends = Enclosure::from(bounds);
                [json!(ends.low + 0.0), json!(ends.high + 0.0)]
            }
        };
        json!([low, high])
    }

    /// The value between `bounds`: itself if they are equal, and otherwise their shortest decimal.
    pub fn within(self, bounds: &Bounds<Real>) -> Value {
        if bounds.low == bounds.high {
            return self.number(&bounds.low);
        }
        let text = bounds.shortest_decimal();
        match self.0 {
            Some(_) => decimal(text),
            None => json!(text.parse::<f64>().ok()),
        }
    }
}

/// The package reads this as a `Decimal`.
fn decimal(text: String) -> Value {
    json!({ "$decimal": text })
}
