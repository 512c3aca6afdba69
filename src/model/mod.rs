//! The problem: its parameters, its policies, and what a given policy costs.

mod bounds;
mod cells;
mod deadline;
mod evaluation;
mod examination;
mod mixture;
mod names;
mod orbit;
mod parameters;
mod piecewise;
mod policy;
mod polynomial;
mod problem;
mod situation;
mod strategy;
mod waiting;

pub use bounds::Bounds;
pub use deadline::Deadline;
pub(crate) use evaluation::Evaluation;
pub(crate) use examination::Widened;
pub use mixture::{MAX_SIZES, Mixture};
pub(crate) use names::names;
pub use orbit::{Atom, PendingLaw};
pub use parameters::Model;
pub use piecewise::{CostFunction, MAX_PIECES, Piece, Piecewise};
pub(crate) use piecewise::{Cut, check_state};
pub(crate) use policy::feasible;
pub use policy::{Policy, PolicyBuilder};
pub use polynomial::{Affine, Quadratic};
pub use problem::Problem;
pub(crate) use situation::{Arrival, Situations};
pub(crate) use strategy::WHOLE_REQUESTS;
pub use strategy::{Rule, Strategy};
pub use waiting::Waiting;
