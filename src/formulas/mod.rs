//! The paper's closed forms and recursions, each written once for every [`Scalar`](crate::Scalar).
//!
//! The letters are the paper's: ā and b̄ belong to the optimal policy, ã and b̃ to the equilibrium.
//! The formulas in the documentation are for the fixed waiting cost. Under the other two, the same
//! functions give the forms in `docs/waiting-costs.md`.

pub(crate) mod borders;
mod game;
mod optimal;
pub(crate) mod plans;

pub(crate) use game::{corner, lone_threshold, nash_step};
pub use game::{nash_limit, nash_sequence, nash_threshold};
pub use optimal::{Continuation, optimal_sequence, optimal_sequence_limit, threshold};
pub(crate) use optimal::{
    always_defer_border, always_defer_bound, limit_threshold, never_defer_border,
    never_defer_bound, optimal_first, optimal_limit, optimal_step, renewal_mean, whole_threshold,
};
