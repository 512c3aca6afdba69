//! Proofs of bounds on the least average cost, which can be checked without trusting a solver.
//!
//! A [`Certificate`] holds a problem, a piecewise quadratic function J and a policy, all in
//! fractions. [`Certificate::check`] verifies two Bellman inequalities at every state. One shows that
//! no schedule costs less than the lower bound, and the other that the policy costs at most the upper.
//!
//! ```
//! use deferlab::{Mixture, Problem};
//!
//! let problem = Problem::from(Mixture::parse(&["1:0.2", "3:0.7"], "1")?);
//! let certificate = problem.certify(&problem.solve(1e-9)?, 1e-9)?;
//! assert_eq!(certificate.check(), Ok(()));
//! let [low, high] = certificate.bounds();
//! assert!(low.starts_with("6.4235420") && high.starts_with("6.4235420"));
//! # Ok::<(), deferlab::Error>(())
//! ```
//!
//! This module uses nothing of the solvers, not even their numbers or their piecewise functions.
//! `docs/certificate-format.md` has the format and the argument. With the feature `certificates`,
//! a certificate can be read from a file and written to one.

mod checker;
mod limits;
mod number;
#[cfg(feature = "certificates")]
mod read;
mod words;
#[cfg(feature = "certificates")]
mod write;

pub use checker::{Certificate, Flaw};
pub(crate) use checker::{Context, Line, Occasion, Parabola, Piece, Residuals, Terms, Waiting};
pub(crate) use limits::check_pieces;
