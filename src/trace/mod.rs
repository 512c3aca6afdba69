//! Request logs: reading one, fitting the model to it, and replaying it under each policy.
//!
//! ```
//! use deferlab::Waiting;
//! use deferlab::trace::{Log, ReadOptions, parse_slot};
//!
//! let text = "time,size\n2026-01-05 09:10,4\n2026-01-05 09:20,2\n2026-01-05 11:00,1\n";
//! let log = Log::read(text.as_bytes(), parse_slot("30m")?, &ReadOptions::default())?;
//! let replay = log.replay(1.0, Waiting::Fixed)?;
//! let [never, .., clairvoyant] = replay.outcomes() else { unreachable!() };
//! assert_eq!((never.total_cost(), clairvoyant.total_cost()), (37.0, 20.0));
//! # Ok::<(), deferlab::Error>(())
//! ```

mod adaptive;
mod audit;
mod clairvoyant;
mod classics;
mod fit;
mod histogram;
mod log;
mod online;
mod outcome;
pub(crate) mod read;
mod replay;
mod rule;
mod schedule;
mod slot;
mod sum;
mod terms;
mod window;

pub use fit::Fit;
pub use log::{Log, MAX_REQUESTS, Skipped};
pub use outcome::Outcome;
pub use read::{DateOrder, DecimalMark, ReadOptions, TimeUnit};
pub use replay::{MAX_DEADLINE, Replay};
pub use rule::Step;
pub use slot::parse_slot;
