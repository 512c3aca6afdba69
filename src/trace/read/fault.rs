//! What can be wrong with a row, and the count of the rows that are left out for it.

use crate::trace::log::Skipped;

/// Each text completes a sentence that starts with the cell, and has the form "what is wrong; how
/// to mend it".
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// This row is bad, and the others can be read without it.
    Row(&'static str),
    /// The whole column needs a flag. To leave out such rows would lose good ones.
    Column(&'static str),
}

impl Fault {
    pub fn text(self) -> &'static str {
        let (Self::Row(text) | Self::Column(text)) = self;
        text
    }
}

/// The bad rows so far, by their reasons.
#[derive(Default)]
pub(super) struct BadRows {
    /// The whole message about the first.
    pub first: Option<String>,
    pub reasons: Vec<Skipped>,
}

impl BadRows {
    /// Counts a row. `subject` is what `fault` is said of, and `message` is used for the first row.
    pub fn add(&mut self, row: u64, subject: &str, fault: Fault, message: impl FnOnce() -> String) {
        self.first.get_or_insert_with(message);
        let what = fault.text().split(';').next().unwrap_or_default();
        let reason = format!("{subject} {what}");
        match self.reasons.iter_mut().find(|known| known.reason == reason) {
            Some(known) => known.rows += 1,
            None => self.reasons.push(Skipped {
                reason,
                rows: 1,
                first_row: row,
            }),
        }
    }

    pub fn count(&self) -> usize {
        self.reasons.iter().map(|reason| reason.rows).sum()
    }

    /// Such as "the size is empty (2 rows, the first is row 5)", for each reason.
    pub fn summary(&self) -> String {
        let one = |Skipped {
                       reason,
                       rows,
                       first_row,
                   }: &Skipped| match rows {
            1 => format!("{reason} (row {first_row})"),
            _ => format!("{reason} ({rows} rows, the first is row {first_row})"),
        };
        self.reasons.iter().map(one).collect::<Vec<_>>().join("; ")
    }
}
