//! Writing a certificate as JSON, with one piece on each line.

use std::path::Path;

use rug::Rational;

use super::checker::{Certificate, Waiting};
use super::limits::{MOST_BYTES, MOST_DIGITS};
use super::read::{FORMAT, VERSION};
use crate::staging::Staging;
use crate::{Error, Result};

fn row<const N: usize>(numbers: [&Rational; N]) -> String {
    format!("[\"{}\"]", numbers.map(Rational::to_string).join("\", \""))
}

/// A JSON list with each item on a line of its own.
fn list(indent: &str, items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    format!(
        "[\n{indent}  {}\n{indent}]",
        items.join(&format!(",\n{indent}  "))
    )
}

impl Certificate {
    /// The text of its file.
    pub fn to_json(&self) -> String {
        let problem = &self.problem;
        let sizes = problem.sizes.iter();
        let sizes =
            sizes.map(|(size, share)| format!(r#"{{"size": "{size}", "share": "{share}"}}"#));
        let waiting = match problem.waiting {
            Waiting::Fixed => "fixed",
            Waiting::Linear => "linear",
            Waiting::Quadratic => "quadratic",
        };
        let costs = self.costs.iter().map(|(context, pieces)| {
            let (after, recent) = (context.after_request, &context.recent);
            let pieces = list("    ", pieces.iter().map(|piece| row(piece.numbers())));
            format!(r#"{{"after_request": {after}, "recent": {recent:?}, "pieces": {pieces}}}"#)
        });
        let policy = self.policy.iter().map(|(occasion, pieces)| {
            let (arrival, recent) = (occasion.0[0], &occasion.0[1..]);
            let pieces = list("    ", pieces.iter().map(|piece| row(piece.numbers())));
            format!(r#"{{"arrival": {arrival}, "recent": {recent:?}, "pieces": {pieces}}}"#)
        });
        format!(
            r#"{{
  "format": "{FORMAT}",
  "version": {VERSION},
  "problem": {{
    "p_after_idle": "{}",
    "p_after_busy": "{}",
    "sizes": {},
    "deadline": {},
    "waiting": "{waiting}",
    "d": "{}"
  }},
  "average_cost_bounds": {:?},
  "busy_offsets": {},
  "costs": {},
  "policy": {}
}}
"#,
            problem.after_idle,
            problem.after_busy,
            list("    ", sizes),
            problem.deadline,
            problem.d,
            self.bounds(),
            row(self.busy_offsets.each_ref()),
            list("  ", costs),
            list("  ", policy),
        )
    }

    /// Writes its file, whole or not at all.
    ///
    /// # Errors
    ///
    /// If the file cannot be written, or would be past the limits that [`read`](Self::read) has.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<()> {
        let text = self.to_json();
        let mut strings = text.split('"').skip(1).step_by(2);
        if text.len() > MOST_BYTES || strings.any(|number| number.len() > MOST_DIGITS) {
            return Err(Error::Limit(format!(
                "the certificate would take more than {} MB, or have a number of more than \
                 {MOST_DIGITS} characters; use a coarser tolerance, or parameters with fewer digits",
                MOST_BYTES / 1_000_000
            )));
        }
        let mut staging = Staging::default();
        staging.add(path.as_ref(), &text)?;
        staging.commit()
    }
}
