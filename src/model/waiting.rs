//! The three ways of charging for deferred service.

use std::fmt;

/// What a request pays for deferring an amount u > 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Waiting {
    /// d, however much is deferred: the paper's model.
    #[default]
    Fixed,
    /// d·u.
    Linear,
    /// d·u².
    Quadratic,
}

impl Waiting {
    pub(crate) const ALL: [Self; 3] = [Self::Fixed, Self::Linear, Self::Quadratic];
}

/// Prints the name in lower case, as the command line has it.
impl fmt::Display for Waiting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Fixed => "fixed",
            Self::Linear => "linear",
            Self::Quadratic => "quadratic",
        })
    }
}
