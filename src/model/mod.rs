//! The problem: its parameters, its policies, and what a given policy costs.

mod cells;
mod evaluation;
mod examination;
mod mixture;
mod orbit;
mod parameters;
mod piecewise;
mod policy;
mod polynomial;
mod waiting;

pub(crate) use evaluation::Evaluation;
pub(crate) use examination::Widened;
pub use mixture::{MAX_SIZES, Mixture};
pub use orbit::{Atom, Bounds, PendingLaw};
pub use parameters::Model;
pub use piecewise::{CostFunction, MAX_PIECES, Piece, Piecewise};
pub(crate) use piecewise::{Cut, check_state};
pub(crate) use policy::feasible;
pub use policy::{Policy, PolicyBuilder};
pub use polynomial::{Affine, Quadratic};
pub use waiting::Waiting;
