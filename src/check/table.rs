//! A policy as its owner hands it over.

use super::listed::Listed;
use super::rows::{Columns, MAX_ROWS, too_many_rows};
use crate::model::{Policy, Strategy};
use crate::number::Number;
use crate::{Error, Result};

/// A policy to [`grade`](super::grade): rows of states and actions, or the pieces that our own solvers
/// give. It is checked against the problem only when it is graded.
///
/// A row's state is the work that is pending at the start of a slot, and its action is the work that is
/// left at the end. The rows may come in any order.
#[derive(Clone, Debug)]
pub struct Table {
    pub(super) content: Content,
    /// What the reading of its file had to say.
    pub(super) notes: Vec<String>,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Content {
    Rows(Columns),
    Listed(Listed),
}

/// Refuses a column that has another length than `rows`, or a number that is not finite.
fn check_column<'a>(
    name: &str,
    rows: usize,
    cells: impl ExactSizeIterator<Item = &'a [f64]>,
) -> Result<()> {
    if cells.len() != rows {
        return Err(Error::InvalidPolicy(format!(
            "there are {rows} states, but {} values of '{name}'; give one for each state",
            cells.len()
        )));
    }
    for (number, cell) in (1..).zip(cells) {
        if let Some(value) = cell.iter().find(|value| !value.is_finite()) {
            return Err(Error::InvalidPolicy(format!(
                "row {number} has {value} in '{name}'; give a finite number"
            )));
        }
    }
    Ok(())
}

impl Table {
    pub(super) fn of(content: Content) -> Self {
        Self {
            content,
            notes: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The table with these states and actions. Errors count its rows from 1.
    ///
    /// # Errors
    ///
    /// If the two differ in length, a number is not finite, or there are more than [`MAX_ROWS`].
    pub fn new(pending: &[f64], deferred: &[f64]) -> Result<Self> {
        let rows = pending.len();
        if rows > MAX_ROWS {
            return Err(too_many_rows());
        }
        check_column("pending", rows, pending.chunks(1))?;
        check_column("deferred", rows, deferred.chunks(1))?;
        Ok(Self::of(Content::Rows(Columns {
            numbers: (1..=rows as u64).collect(),
            pending: pending.to_vec(),
            deferred: deferred.to_vec(),
            ..Columns::default()
        })))
    }

    /// Adds the size that each row's slot brings, or 0 for none. Several sizes need this, and so does
    /// a deadline of more than two slots.
    ///
    /// # Errors
    ///
    /// Unless there is one finite number for each row.
    pub fn with_demands(mut self, demands: &[f64]) -> Result<Self> {
        let columns = self.columns()?;
        check_column("demand", columns.numbers.len(), demands.chunks(1))?;
        columns.demands = Some(demands.to_vec());
        Ok(self)
    }

    /// Adds for each row the sizes that the slots before its own brought, oldest first and 0 for none.
    /// A deadline of L slots needs the last L − 2 of them.
    ///
    /// # Errors
    ///
    /// Unless there is one list of finite numbers for each row.
    pub fn with_recent(mut self, recent: &[Vec<f64>]) -> Result<Self> {
        let columns = self.columns()?;
        check_column(
            "recent",
            columns.numbers.len(),
            recent.iter().map(Vec::as_slice),
        )?;
        columns.recent = Some(recent.to_vec());
        Ok(self)
    }

    fn columns(&mut self) -> Result<&mut Columns> {
        match &mut self.content {
            Content::Rows(columns) => Ok(columns),
            Content::Listed(_) => Err(Error::InvalidPolicy(
                "it is a list of pieces, and has no rows to which a column could be added".into(),
            )),
        }
    }

    /// How many rows it has, or pieces if it [is a list of those](Self::has_pieces).
    pub fn rows(&self) -> usize {
        match &self.content {
            Content::Rows(columns) => columns.numbers.len(),
            Content::Listed(listed) => listed.rules.iter().map(|rule| rule.pieces.len()).sum(),
        }
    }

    /// Whether it lists pieces, which leave no states between them to be filled in.
    pub fn has_pieces(&self) -> bool {
        matches!(self.content, Content::Listed(_))
    }
}

/// The pieces of a policy for one size and two slots, rounded to `f64`.
impl<S: Number> From<&Policy<S>> for Table {
    fn from(policy: &Policy<S>) -> Self {
        Self::of(Content::Listed(Listed::of_policy(policy)))
    }
}

/// The pieces of each of its rules.
impl From<&Strategy> for Table {
    fn from(strategy: &Strategy) -> Self {
        Self::of(Content::Listed(Listed::of_strategy(strategy)))
    }
}
