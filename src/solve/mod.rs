//! Exact optimal policies and equilibria, and exact tests of anybody's policy.

mod approximate;
mod bellman;
mod envelope;
mod equilibrium;
mod game;
mod optimum;
mod regime;
mod sizes;

pub use bellman::{MAX_STAGES, Stage};
pub use equilibrium::{Equilibrium, EquilibriumKind};
pub use optimum::Optimum;
pub use regime::Regime;
pub use sizes::MixedOptimum;
pub(crate) use sizes::prune;
