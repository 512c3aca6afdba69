//! The arithmetic that every formula is generic over.

pub(crate) mod budget;
mod convert;
mod decimal;
mod expression;
mod interrupt;
mod interval;
mod ordered;
mod parse;
mod real;
mod recipe;
mod scalar;
#[cfg(feature = "serde")]
mod steps;
mod tower;
mod wide;

pub use decimal::MAX_DIGITS;
pub(crate) use decimal::float_to_decimal;
pub use interrupt::Interrupt;
pub(crate) use interval::Interval;
pub use ordered::Number;
pub(crate) use ordered::{abs, max, min};
pub use real::Real;
pub(crate) use recipe::on_demand;
pub use scalar::Scalar;
pub(crate) use scalar::{Sealed, power};
#[cfg(feature = "serde")]
pub(crate) use steps::{StepReader, StepWriter};
pub(crate) use wide::Wide;
