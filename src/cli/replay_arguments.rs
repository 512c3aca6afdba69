//! The flags of `replay`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args};
use deferlab::trace::{DateOrder, DecimalMark, ReadOptions, TimeUnit};

use super::values::Waiting;

pub const READING: &str = "Reading the file";

#[derive(Args)]
#[command(group(ArgGroup::new("rate").required(true)))]
pub struct Replay {
    /// The log, with a time and a size for each request: CSV, TSV, JSON, JSON Lines, the Standard
    /// Workload Format or Slurm's sacct output, each also gzipped; or xlsx, xls or ods. - is standard input
    #[arg(default_value = "-")]
    pub file: PathBuf,

    /// The length of a time slot, such as 500ms, 1s, 30m or 1d. The requests in one slot count as one,
    /// and a slot costs the square of the work served in it
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true)]
    pub slot: String,

    /// The fee for deferring work to a later slot, charged as --waiting says. A fixed fee is in squared
    /// units of size: 0, or 1e-100 to 1e100
    #[arg(long, group = "rate", allow_hyphen_values = true)]
    pub d: Option<String>,

    /// In place of --d, a fee that needs no units, such as 0.1: deferring the mean work of a busy slot
    /// costs R times as much as serving it alone
    #[arg(long, value_name = "R", group = "rate", allow_hyphen_values = true)]
    pub relative_d: Option<String>,

    /// What a request pays for each slot after which some of its work still waits
    #[arg(long, value_enum, default_value_t = Waiting::Fixed)]
    pub waiting: Waiting,

    /// A request must be finished within this many slots, its own included: 1 to 256
    #[arg(
        long,
        value_name = "L",
        default_value = "2",
        allow_hyphen_values = true
    )]
    pub deadline: String,

    /// Also write what each policy does in each slot to this file
    #[arg(long, value_name = "F.csv")]
    pub schedule: Option<PathBuf>,

    /// Also draw the load under each policy in this file
    #[arg(long, value_name = "F.svg")]
    pub plot: Option<PathBuf>,

    /// The column of arrival times, by name or by number from 1; DATE+TIME joins two columns
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    time: Option<String>,

    /// The column with each request's amount of work, by name or by number from 1
    #[arg(long, value_name = "COLUMN", help_heading = READING)]
    size: Option<String>,

    /// Give every request the size 1
    #[arg(long, conflicts_with = "size", help_heading = READING)]
    unit_sizes: bool,

    /// The sheet of a workbook, or the key under which JSON has its records
    #[arg(long, value_name = "NAME", help_heading = READING)]
    sheet: Option<String>,

    /// The order of day, month and year in a date such as 01/02/2024
    #[arg(long, value_name = "ORDER", help_heading = READING, value_parser = one_of(ORDERS))]
    date_order: Option<DateOrder>,

    /// The decimal mark of the sizes: a point as in 1.5, or a comma as in 1,5
    #[arg(long, value_name = "MARK", help_heading = READING, value_parser = one_of(MARKS))]
    decimal: Option<DecimalMark>,

    /// The unit of times that are plain numbers: seconds or their fractions since 1970, or Excel's days
    #[arg(long, value_name = "UNIT", help_heading = READING, value_parser = one_of(UNITS))]
    time_unit: Option<TimeUnit>,

    /// Go on past rows that cannot be read, such as missing values and totals, and count them
    #[arg(long, help_heading = READING)]
    skip_bad_rows: bool,

    /// Swap day and month where the day is at most 12, to undo a spreadsheet's misreading
    #[arg(long, help_heading = READING)]
    swap_day_month: bool,

    /// Take a time as written where it names a zone, such as CET, without an offset
    #[arg(long, help_heading = READING)]
    ignore_zone_names: bool,
}

const ORDERS: &[(&str, DateOrder)] = &[
    ("dmy", DateOrder::Dmy),
    ("mdy", DateOrder::Mdy),
    ("ymd", DateOrder::Ymd),
];
pub const MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
const UNITS: &[(&str, TimeUnit)] = &[
    ("s", TimeUnit::Seconds),
    ("ms", TimeUnit::Milliseconds),
    ("us", TimeUnit::Microseconds),
    ("ns", TimeUnit::Nanoseconds),
    ("excel", TimeUnit::Excel),
];

pub fn one_of<T: Copy + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).map(move |given| {
        let choice = choices.iter().find(|(name, _)| *name == given);
        choice.expect("only these names are accepted").1
    })
}

impl Replay {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.time, options.size, options.sheet) =
            (self.time.clone(), self.size.clone(), self.sheet.clone());
        (options.unit_sizes, options.date_order) = (self.unit_sizes, self.date_order);
        (options.decimal, options.time_unit) = (self.decimal, self.time_unit);
        options.skip_bad_rows = self.skip_bad_rows;
        options.swap_day_and_month = self.swap_day_month;
        options.ignore_zone_names = self.ignore_zone_names;
        options
    }
}
