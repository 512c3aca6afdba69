//! The arithmetic that every formula is generic over.

pub(crate) mod budget;
mod decimal;
mod expression;
mod interrupt;
mod interval;
mod ordered;
mod parse;
mod real;
mod scalar;
mod tower;
mod wide;

pub use decimal::MAX_DIGITS;
pub(crate) use decimal::float_to_decimal;
pub use interrupt::Interrupt;
pub(crate) use interval::Interval;
pub use ordered::Number;
pub(crate) use ordered::{abs, max, min};
pub use real::Real;
pub use scalar::Scalar;
pub(crate) use scalar::{Sealed, power};
pub(crate) use wide::Wide;
