//! The values that flags take.

use std::fmt::Display;
use std::ops::RangeInclusive;

use clap::ValueEnum;
use deferlab::Real;
pub use deferlab::Waiting;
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
    /// The policy with the least average cost per slot
    Optimal,
    /// An equilibrium: each request minds only its own cost, and none gains by acting otherwise
    Nash,
    /// The paper's simpler stand-in for the optimal policy; with --demand, it plans for the mean size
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

/// Reads the value of a flag that counts something, such as `1000` or `1e3`. Every kind of bad value
/// gets the same message.
pub fn count<T: TryFrom<u64> + PartialOrd + Display>(
    flag: &str,
    text: &str,
    range: RangeInclusive<T>,
) -> Result<T, Refusal> {
    let exact = text.parse::<Real>().and_then(u64::try_from);
    let whole = exact.ok().and_then(|whole| T::try_from(whole).ok());
    let value = whole.filter(|value| range.contains(value));
    value.ok_or_else(|| {
        Refusal(format!(
            "--{flag} must be a whole number from {} to {}",
            range.start(),
            range.end()
        ))
    })
}
