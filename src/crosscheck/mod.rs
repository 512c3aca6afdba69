//! Independent numerical methods, in `f64`, that find the solvers' answers from the definition of
//! the problem alone.
//!
//! Nothing here may use `formulas` or `solve`, nor the closed-form costs in `model`.

pub(crate) mod brute_force;
pub(crate) mod discrete;
pub(crate) mod game;
pub(crate) mod linear;
pub(crate) mod minimise;
mod relative;
pub(crate) mod riccati;
pub(crate) mod simulation;
pub(crate) mod total_work;
pub(crate) mod value_iteration;
