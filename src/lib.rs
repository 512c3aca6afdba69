//! Exact solutions and checked claims for R. Burra, C. Singh and J. Kuri, "Service Scheduling for
//! Random Requests with Fixed Waiting Costs".
//!
//! In each slot a request of size ψ arrives with probability p. It finds x units pending from the
//! slot before, and may defer u of its own to the next. The slot costs (x + ψ − u)², plus a fee d
//! if u > 0. The least expected cost J of the rest of a run of arrivals solves
//!
//! ```text
//! J(x) = min over u in [0, ψ] of (ψ + x − u)² + d·[u > 0] + p·J(u) + (1 − p)u²
//! ```
//!
//! and the least average cost per slot is p(1 − p)·J(0).
//!
//! That is a [`Model`]. A [`Problem`] is more general: it can have any deadline, bursts of arrivals,
//! and several sizes. With [`Real`] numbers every result and every comparison is
//! exact; with `f64` the same code runs in floating point.
//!
//! ```
//! use deferlab::{Model, Real, Scalar};
//!
//! let model = Model::parse("0.85", "2", "1")?;
//! let policy = model.optimum().policy()?;
//! assert_eq!(policy.pieces()[0].to.to_decimal(21)?, "1.11421356237309504880");
//! assert_eq!(model.bellman_residual(&policy)?, Real::int(0));
//!
//! let fast = Model::new(0.85, 2.0, 1.0)?;
//! assert!((fast.price_of_anarchy() - 1.158393).abs() < 1e-6);
//! # Ok::<(), deferlab::Error>(())
//! ```
//!
//! The page `docs/library.md` lists the cargo features and the conversions, and describes the stored
//! format.
//!
//! | To get | Call |
//! | --- | --- |
//! | the optimal policy | [`Model::optimum`], [`Model::stage`] |
//! | the paper's approximation | [`Model::approximate_policy`], [`Model::excess_cost`] |
//! | an equilibrium | [`Model::equilibrium`], [`Model::price_of_anarchy`] |
//! | the costliest equilibrium that we can find | [`Model::worst_known_equilibrium`] |
//! | a test of your own policy | [`Policy::builder`], [`Model::average_cost`], [`Model::bellman_residual`], [`Model::nash_regret`] |
//! | the same for a table of states and actions | [`check`] |
//! | a linear or quadratic waiting cost | [`Model::with_waiting`] |
//! | another deadline, bursts, or several sizes | [`Problem::solve`], [`Problem::average_cost`] |
//! | a proof of the bounds on a cost | [`Problem::certify`], [`certificate`] |
//! | the paper's heuristic for several sizes | [`Mixture::heuristic`] |
//! | one step of value iteration | [`Problem::bellman_operator`] |
//! | a Monte Carlo estimate | [`Problem::simulate`], [`Model::simulate`] |
//! | costs over a grid of parameters | [`Sweep`] |
//! | verdicts on the paper | [`claims::verify`] |
//! | a problem, policy, solution or verdict in a file | `Serialize` and `Deserialize`, with the feature `serde` |
//! | policies on a request log | `trace::Log`, with the feature `logs` |
//! | figures and tables | `report::reproduce`, with the feature `report` |

// Some results are computed only for the report, for a replay or for a file.
#![cfg_attr(
    not(all(feature = "certificates", feature = "replay", feature = "serde")),
    allow(dead_code, unused_imports)
)]

pub mod certificate;
pub mod check;
pub mod claims;
mod crosscheck;
mod error;
pub mod formulas;
mod model;
mod number;
#[cfg(feature = "report")]
pub mod report;
mod solve;
#[cfg(any(feature = "certificates", feature = "logs", feature = "report"))]
mod staging;
#[cfg(feature = "serde")]
mod stored;
mod sweep;
mod symbolic;
#[cfg(feature = "logs")]
pub mod trace;

pub use crosscheck::simulation::{Estimate, MAX_SLOTS, Simulation};
pub use error::{Error, Result};
pub use model::{
    Affine, Atom, Bounds, CostFunction, Deadline, MAX_PIECES, MAX_SIZES, Mixture, Model,
    PendingLaw, Piece, Piecewise, Policy, PolicyBuilder, Problem, Quadratic, Rule, Strategy,
    Waiting,
};
#[doc(hidden)]
pub use number::Interrupt;
pub use number::{MAX_DIGITS, Number, Real, Scalar};
/// The crate whose integers, fractions and floats a [`Real`] converts to and from.
pub use rug;
pub use solve::{
    BellmanOperator, BellmanStep, DEFAULT_TOLERANCE, Equilibrium, EquilibriumKind, MAX_STAGES,
    MixedOptimum, Optimum, Progress, Regime, Search, Solution, Stage, WorstKnownEquilibrium,
};
pub use sweep::Sweep;

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

/// Runs the examples of the library's page as tests.
#[cfg(all(doctest, feature = "serde"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;
