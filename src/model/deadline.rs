//! How long a request may stay.

use std::fmt;
use std::str::FromStr;

use crate::number::{Number, Real};
use crate::{Error, Result};

/// The longest deadline that can be stated, in slots.
const MOST_SLOTS: usize = 1_000_000;

/// By when a request must be finished.
///
/// ```
/// use deferlab::Deadline;
///
/// assert_eq!("3".parse(), Ok(Deadline::Slots(3)));
/// assert_eq!("none".parse(), Ok(Deadline::None));
/// assert_eq!(Deadline::default(), Deadline::Slots(2));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Deadline {
    /// Within this many slots, of which the slot of its arrival is the first.
    Slots(usize),
    /// At any time. All work must still be served in the long run: the backlog may not grow in
    /// proportion to the time.
    None,
}

/// The paper's two slots.
impl Default for Deadline {
    fn default() -> Self {
        Self::Slots(2)
    }
}

fn refusal() -> Error {
    Error::out_of_range(
        "deadline",
        format!(
            "a whole number of slots from 1 to {MOST_SLOTS}, or none; 1 serves each request in \
             the slot of its arrival"
        ),
    )
}

impl Deadline {
    pub(crate) fn checked(self) -> Result<Self> {
        match self {
            Self::Slots(slots) if !(1..=MOST_SLOTS).contains(&slots) => Err(refusal()),
            _ => Ok(self),
        }
    }

    pub(crate) fn from_number(slots: &Real) -> Result<Self> {
        let whole = slots.to_f64().round() as u32;
        if *slots != Real::ratio(whole.into(), 1) {
            return Err(refusal());
        }
        Self::Slots(whole as usize).checked()
    }
}

/// A deadline of so many slots, if that is from 1 to a million.
impl TryFrom<usize> for Deadline {
    type Error = Error;

    fn try_from(slots: usize) -> Result<Self> {
        Self::Slots(slots).checked()
    }
}

/// Reads a number of slots, or `none`.
impl FromStr for Deadline {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text.trim().eq_ignore_ascii_case("none") {
            return Ok(Self::None);
        }
        Self::from_number(&text.parse().map_err(|_| refusal())?)
    }
}

/// Prints the number of slots, or `none`.
impl fmt::Display for Deadline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Slots(slots) => slots.fmt(f),
            Self::None => f.pad("none"),
        }
    }
}
