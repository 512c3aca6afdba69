//! The values that flags take.

use std::fmt::Display;
use std::ops::RangeInclusive;

use clap::ValueEnum;
use deferlab::Real;
use serde::Serialize;

use super::refusal::Refusal;

#[derive(Clone, Copy, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Criterion {
    /// The least average cost
    Optimal,
    /// A symmetric equilibrium of selfish agents
    Nash,
    /// The paper's approximation to the optimal policy; with --demand, its heuristic
    Approximate,
}

impl Criterion {
    pub fn title(self) -> &'static str {
        match self {
            Self::Optimal => "Optimal policy",
            Self::Nash => "Symmetric Nash equilibrium",
            Self::Approximate => "The paper's approximate policy",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Waiting {
    /// The fee d, however much is deferred
    Fixed,
    /// d times the amount deferred
    Linear,
    /// d times its square
    Quadratic,
}

impl From<Waiting> for deferlab::Waiting {
    fn from(waiting: Waiting) -> Self {
        match waiting {
            Waiting::Fixed => Self::Fixed,
            Waiting::Linear => Self::Linear,
            Waiting::Quadratic => Self::Quadratic,
        }
    }
}

/// Reads the value of a flag that counts something, such as `1000` or `1e3`. Every kind of bad value
/// gets the same message.
pub fn count<T: TryFrom<u64> + PartialOrd + Display>(
    flag: &str,
    text: &str,
    range: RangeInclusive<T>,
) -> Result<T, Refusal> {
    // With more digits than a `u64` has, only a whole number prints without a point.
    let exact = text
        .parse::<Real>()
        .ok()
        .map(|value| format!("{value:.21}"));
    let whole = exact.and_then(|digits| T::try_from(digits.parse().ok()?).ok());
    let value = whole.filter(|value| range.contains(value));
    value.ok_or_else(|| {
        Refusal(format!(
            "--{flag} must be a whole number from {} to {}",
            range.start(),
            range.end()
        ))
    })
}
