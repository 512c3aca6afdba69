//! Exact optimal policies and equilibria, and exact tests of anybody's policy.

mod anarchy;
mod approximate;
mod bellman;
mod envelope;
mod equilibrium;
mod game;
mod optimum;
mod regime;
mod sizes;
mod staircase;

pub(crate) use anarchy::WorstFee;
pub use anarchy::WorstKnownEquilibrium;
pub use bellman::{MAX_STAGES, Stage};
pub(crate) use envelope::Ties;
pub use equilibrium::{Equilibrium, EquilibriumKind};
pub use optimum::Optimum;
pub use regime::Regime;
pub use sizes::MixedOptimum;
pub(crate) use sizes::prune;
pub(crate) use staircase::Staircase;
