//! The deadlines of a sweep: a list of values and ranges.

use super::range::Range;
use crate::{Deadline, Error, Result};

/// The most deadlines in one sweep.
const MOST_DEADLINES: usize = 1000;

/// Reads text such as `3`, `2,3,none` or `1:10:10,none`.
pub(super) fn parse(text: &str) -> Result<Vec<Deadline>> {
    let mut deadlines = Vec::new();
    for item in text.split(',') {
        if item.contains(':') {
            let range = Range::parse("deadline", item)?;
            for index in (0..range.count).take(MOST_DEADLINES + 1) {
                deadlines.push(Deadline::from_number(&range.exact(index))?);
            }
        } else {
            deadlines.push(item.parse()?);
        }
        if deadlines.len() > MOST_DEADLINES {
            return Err(Error::out_of_range(
                "deadline",
                format!("at most {MOST_DEADLINES} values"),
            ));
        }
    }
    Ok(deadlines)
}
