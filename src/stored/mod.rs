//! `Serialize` and `Deserialize` for problems, policies, solutions and verdicts.
//!
//! Each type has a *form*: plain data in which every number is text. `document.rs` wraps a form with its
//! version, and the other files convert between the types and their forms. `docs/library.md` describes
//! the format. A form that was released must never change: a change needs a new version, and the old
//! one must still be read.

mod document;
mod functions;
mod numbers;
mod problems;
mod solutions;
mod strategies;
mod text;
mod verdicts;
mod wording;
