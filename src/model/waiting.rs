//! The three ways of charging for deferred service.

use super::names;

/// What a request pays for deferring an amount u > 0.
///
/// ```
/// use deferlab::Waiting;
///
/// assert_eq!("linear".parse(), Ok(Waiting::Linear));
/// assert_eq!(Waiting::default().to_string(), "fixed");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Waiting {
    /// The fee d, however much is deferred.
    #[default]
    Fixed,
    /// d times the amount deferred.
    Linear,
    /// d times its square.
    Quadratic,
}

impl Waiting {
    pub(crate) const ALL: [Self; 3] = [Self::Fixed, Self::Linear, Self::Quadratic];
}

names!(Waiting, "a waiting cost", {
    Fixed = "fixed",
    Linear = "linear",
    Quadratic = "quadratic",
});
