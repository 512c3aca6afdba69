//! Grading a policy that is given as a table: its cost beside the optimum's, and where it loses.
//!
//! Every result is a pair of bounds, so a table of any shape gets an answer. `docs/check.md` has the
//! definitions and the method.
//!
//! ```
//! use deferlab::check::{Between, Options, Table, Verdict, grade};
//! use deferlab::{Model, Problem};
//!
//! // Defer 1/2 from an empty system, and 1 when the system is full.
//! let table = Table::new(&[0.0, 2.0], &[0.5, 1.0])?;
//! let mut options = Options::default();
//! options.between = Between::Linear;
//! let found = grade(&Problem::from(Model::parse("1/2", "2", "1")?), &table, &options)?;
//! assert_eq!(found.cost_within(0.1), Verdict::Within);
//! assert_eq!(found.cost_within(0.01), Verdict::Beyond);
//! # Ok::<(), deferlab::Error>(())
//! ```

mod bound;
mod enclosure;
mod grade;
mod grading;
mod layout;
mod listed;
#[cfg(feature = "logs")]
mod read;
mod rows;
mod rules;
mod table;

pub use enclosure::Enclosure;
pub use grade::{Grade, Measure, State, Verdict, Worst};
pub use grading::{Options, grade, grade_with_progress};
pub use layout::{Situation, situations};
#[cfg(feature = "logs")]
pub use read::TableOptions;
pub use rows::{Between, MAX_ROWS};
pub use table::Table;

pub(crate) use rules::{Rule, Rules};
