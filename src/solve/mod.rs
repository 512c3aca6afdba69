//! Exact optimal policies and equilibria, and exact tests of anybody's policy.

mod anarchy;
mod approximate;
mod bellman;
mod envelope;
mod equilibrium;
mod game;
mod general;
mod heuristic;
mod minimiser;
mod optimum;
mod plan_table;
mod regime;
mod staircase;

pub(crate) use anarchy::WorstFee;
pub use anarchy::WorstKnownEquilibrium;
pub use bellman::{MAX_STAGES, Stage};
pub(crate) use envelope::Ties;
pub use equilibrium::{Equilibrium, EquilibriumKind};
pub use general::{
    BellmanOperator, BellmanStep, DEFAULT_TOLERANCE, MixedOptimum, Progress, Search, Solution,
};
pub(crate) use general::{
    LARGEST_CAP, Lookahead, check_tolerance, deadline_met, deadline_met_within, prune,
};
pub(crate) use minimiser::Minimiser;
pub use optimum::Optimum;
pub use regime::Regime;
pub(crate) use staircase::Staircase;
