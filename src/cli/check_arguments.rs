//! The flags of `check`.

use std::path::PathBuf;

use clap::Args;
use deferlab::check::{Between, TableOptions};
use deferlab::trace::DecimalMark;

use super::definition::Definition;
use super::replay_arguments::{MARKS, READING, one_of};
use super::values::Criterion;

pub const AFTER_HELP: &str = "\
The table has a row for each state, which is an amount of pending work. Its columns are:
  pending (or x)   the work left over from earlier slots, from 0 to the most that there can be
  deferred (or u)  the work that the policy leaves for later slots
  demand           with several sizes or a deadline above 2: the size that this slot brings, or 0
  recent           with a deadline L above 2: the sizes that the L - 2 slots before it brought,
                   oldest first, such as \"2 0\"

Exit status: 0 if the policy was graded, and is shown to be within any --max-error; 1 if it is not
shown to be; 2 for bad input.

Examples:
  deferlab check examples/grid-policy.csv --p 0.5 --psi 2 --d 1 --plot check.svg
  deferlab check examples/grid-policy.csv --p 0.5 --psi 2 --d 1 --between nearest --max-error 0.01";

const BETWEEN: &[(&str, Between)] = &[
    ("step", Between::Step),
    ("nearest", Between::Nearest),
    ("linear", Between::Linear),
];

#[derive(Args)]
pub struct Check {
    /// The policy: a table as CSV or other text, JSON, xlsx, xls or ods; or the output of `solve
    /// --format json`. - is standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,

    #[command(flatten)]
    pub definition: Definition,

    /// How much the policy defers between two rows: what the lower row does (step), what the nearest
    /// row does, or what the straight line through both gives
    #[arg(long, value_name = "HOW", default_value = "step", value_parser = one_of(BETWEEN))]
    pub between: Between,

    /// Exit with 1 unless the average cost is shown to exceed the optimal one by at most this share,
    /// such as 0.01 for 1%. With --criterion nash, it limits the cost that one request can save by
    /// leaving the policy
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    pub max_error: Option<String>,

    /// What the policy is meant to be. The approximate policy is judged as an optimal one
    #[arg(long, value_enum, default_value_t = Criterion::Optimal)]
    pub criterion: Criterion,

    /// Count a deferred amount that is nearer to 0 than this as 0. Any other pays the whole fixed fee
    #[arg(long, value_name = "U", allow_hyphen_values = true)]
    pub zero_below: Option<String>,

    /// Significant digits of the optimal cost in JSON, if it is exact. No result in the text gets more:
    /// 1 to 10000
    #[arg(
        long,
        value_name = "N",
        allow_hyphen_values = true,
        default_value = "20"
    )]
    pub digits: String,

    /// Also draw the policy over the optimal one in this file
    #[arg(long, value_name = "F.svg")]
    pub plot: Option<PathBuf>,

    /// The column of pending work, by name or by number from 1
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    pending: Option<String>,

    /// The column of deferred work, by name or by number from 1
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    deferred: Option<String>,

    /// The sheet of a workbook, or the key under which JSON has its records
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,

    /// The decimal mark of the numbers
    #[arg(long, value_name = "MARK", help_heading = READING, value_parser = one_of(MARKS))]
    decimal: Option<DecimalMark>,
}

impl Check {
    pub fn table_options(&self) -> TableOptions {
        let mut options = TableOptions::default();
        (options.pending, options.deferred) = (self.pending.clone(), self.deferred.clone());
        (options.sheet, options.decimal) = (self.sheet.clone(), self.decimal);
        options
    }
}
