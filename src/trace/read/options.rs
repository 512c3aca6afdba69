//! Options for what cannot be found from the file itself.

/// How to read a log. By default everything is found from the file. What is unclear is an error, and
/// what is doubtful is a warning.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The column of times: its name, or its number from 1. `A+B` joins a date and a time of day.
    pub time: Option<String>,
    /// The column of sizes, named in the same way.
    pub size: Option<String>,
    /// Gives every request the size 1, and reads no sizes.
    pub unit_sizes: bool,
    /// The sheet of a workbook, or the key under which a JSON file has its records.
    pub sheet: Option<String>,
    /// The order of a date such as 01/02/2024.
    pub date_order: Option<DateOrder>,
    /// The decimal mark of the sizes.
    pub decimal: Option<DecimalMark>,
    /// What a time that is a plain number counts.
    pub time_unit: Option<TimeUnit>,
    /// Leaves out the rows that cannot be read. [`Log::skipped`](crate::trace::Log::skipped) counts them.
    pub skip_bad_rows: bool,
    /// Swaps the day and the month of each date whose day is at most 12. That undoes what a spreadsheet
    /// does to dates from a country with the other order.
    pub swap_day_and_month: bool,
    /// Takes a time as it is written, where it names a zone such as CET without an offset.
    pub ignore_zone_names: bool,
}

/// The order of the parts of a date.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

/// The mark between a number's whole part and its fraction. The other mark may then group
/// thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// What a time that is a plain number counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TimeUnit {
    /// Seconds since 1970.
    Seconds,
    /// Milliseconds since 1970.
    Milliseconds,
    /// Microseconds since 1970.
    Microseconds,
    /// Nanoseconds since 1970.
    Nanoseconds,
    /// Days since 1899-12-30, as in Excel.
    Excel,
}
