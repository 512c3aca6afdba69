//! The checker of certificates. It uses only this folder, and `rug`'s fractions.
//!
//! Read `statement`, `pieces`, `decision` and `inequalities`, in that order.

mod decision;
mod inequalities;
mod pieces;
mod statement;

pub(super) use decision::RuleFault;
pub use inequalities::Flaw;
pub(crate) use inequalities::Residuals;
pub(super) use inequalities::{Fault, Side};
pub(crate) use pieces::{Line, Parabola, Piece};
pub use statement::Certificate;
pub(crate) use statement::{Context, Occasion, Terms, Waiting};
