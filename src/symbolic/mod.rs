//! Exact algebra on formulas: deciding that two sides are equal, or ordered, for all values of their
//! variables.
//!
//! A formula that is run on [`Symbol`]s records its operations. [`decide`] turns the record into a
//! quotient of polynomials with rational coefficients. On the way it proves that no divisor
//! vanishes, and that each square root is that of a perfect square, of known sign. An identity then
//! holds if a numerator is the zero polynomial, and an inequality if its Bernstein coefficients
//! agree in sign. If that fails, a few points are tried in exact arithmetic, for a witness.

#[cfg(test)]
pub(crate) mod coq;
mod decide;
mod polynomial;
mod quotient;
mod sign;
mod symbol;
#[cfg(test)]
mod tests;

pub(crate) use decide::{Decision, Goal, Witness, decide};
pub(crate) use symbol::{Range, Symbol};
