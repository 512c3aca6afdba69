//! Finding the header, and the columns of times and sizes, by their names and by what they hold.

mod header;
mod layout;
mod name;
mod profile;
mod sizes;
mod times;

pub(super) use header::{find, likeness};
pub(super) use layout::Layout;
