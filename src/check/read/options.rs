//! What a file leaves unsaid.

use crate::trace::DecimalMark;

/// How to read a table. By default everything is found from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The column of states: its name, or its number from 1.
    pub pending: Option<String>,
    /// The column of actions, named in the same way.
    pub deferred: Option<String>,
    /// The sheet of a workbook, or the key under which a JSON file has its records.
    pub sheet: Option<String>,
    /// The decimal mark of the numbers.
    pub decimal: Option<DecimalMark>,
}
