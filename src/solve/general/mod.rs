//! The solver for any problem. `docs/general-solver.md` has the method.

mod backlog;
mod cap;
mod certify;
mod decision;
mod evaluation;
mod extrapolation;
mod iteration;
mod lookahead;
mod operator;
mod pace;
mod prune;
mod queue;
mod solution;
mod solver;
mod stay;
mod threads;
mod two_slots;

pub(crate) use lookahead::Lookahead;
pub(crate) use operator::LARGEST_CAP;
pub use operator::{BellmanOperator, BellmanStep};
pub use pace::Progress;
pub(crate) use prune::prune;
pub use solution::{Search, Solution};
pub use solver::DEFAULT_TOLERANCE;
pub(crate) use solver::check_tolerance;
pub(crate) use stay::deadline_met;
pub(crate) use stay::deadline_met_within;
pub use two_slots::MixedOptimum;
